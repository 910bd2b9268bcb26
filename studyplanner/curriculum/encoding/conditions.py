"""Turns the rules of `requires` into conditions on planned runs, leaving out what the record settles."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import count
from typing import Literal

from studyplanner.curriculum.encoding.constraints import (
    ALWAYS,
    NEVER,
    Condition,
    Not,
    OptionPool,
    PoolReaches,
    Since,
    SomeOf,
    conjuncts,
)
from studyplanner.curriculum.encoding.facts import RequestFacts
from studyplanner.curriculum.encoding.families import pattern_regex
from studyplanner.curriculum.encoding.instance import Option, scaled
from studyplanner.curriculum.encoding.record import Earned
from studyplanner.curriculum.rules import (
    AtLeast,
    Average,
    Concurrent,
    CoursesPassed,
    CreditsPassed,
    FromTerm,
    InProgramme,
    NotPassed,
    Passed,
    Permission,
    Rule,
)


def since(term: float) -> Condition:
    if term == math.inf:
        return NEVER
    return ALWAYS if term <= 1 else Since(int(term))


class Conditions:
    def __init__(self, facts: RequestFacts, options: Mapping[str, Sequence[Option]]) -> None:
        """`options` holds the options of each family of equivalent courses."""
        self._calendar, self._families, self._record = facts.calendar, facts.families, facts.record
        self._options = options
        self._course, self._tally = cache(self._course_condition), cache(self._threshold_pool)
        self._named: dict[tuple[str, frozenset[int]], OptionPool] = {}

    def of(self, rule: Rule, *, assuming: bool = True) -> Condition:
        match rule:
            case Passed() | Concurrent():
                return self._course(rule)
            case NotPassed(course):
                return self._not_passed(self._families.family[course])
            case AtLeast(needed, rules):
                assuming &= rule.is_all
                return self.at_least(needed, [self.of(inner, assuming=assuming) for inner in rules])
            case Permission():
                return ALWAYS if assuming else NEVER
            case CreditsPassed(credits):
                return self._threshold(scaled(credits), rule)
            case CoursesPassed(needed):
                return self._threshold(needed, rule)
            case InProgramme(patterns):
                codes = [member.code for member in self._calendar.programme.members]
                matches = (pattern_regex(pattern).fullmatch(code) for pattern in patterns for code in codes)
                return ALWAYS if any(matches) else NEVER
            case FromTerm(first):
                return since(next(term for term in count(1) if self._calendar.study_term(term) >= first))
            case Average(grade):
                reached = self._record.averages.reaches(grade)
                if reached or (assuming and reached is None):
                    return ALWAYS
                return since(2) if assuming else NEVER

    def at_least(self, needed: int, conditions: Iterable[Condition]) -> Condition:
        given = list(conditions)
        parts = [part for part in given if part is not ALWAYS and part is not NEVER]
        needed -= sum(part is ALWAYS for part in given)
        if needed <= 0 or needed > len(parts):
            return ALWAYS if needed <= 0 else NEVER
        if needed == len(parts):
            parts = list(dict.fromkeys(inner for part in parts for inner in conjuncts(part)))
            needed = len(parts)
        elif needed == 1:
            parts = list(self._merged(parts))
        return parts[0] if len(parts) == 1 else SomeOf(needed, tuple(parts))

    def _merged(self, alternatives: Sequence[Condition]) -> Iterator[Condition]:
        """Merges alternatives that each name courses into one pool, which needs no helper action."""
        choices: dict[Literal["passed", "started"], list[int]] = {}
        for part in alternatives:
            if isinstance(part, PoolReaches) and part.pool.kind in ("passed", "started"):
                choices.setdefault(part.pool.kind, []).extend(part.pool.weights)
            else:
                yield part
        for kind, ids in choices.items():
            yield self.one_of(kind, ids)

    def _course_condition(self, rule: Passed | Concurrent) -> Condition:
        accepted = sorted(self._families.accepted_for(rule.course))
        if isinstance(rule, Concurrent) and not self._record.started.isdisjoint(accepted):
            return ALWAYS
        grade = rule.min_grade if isinstance(rule, Passed) else None
        ids = [option.id for family in accepted for option in self._options.get(family, ())]
        planned = self.one_of("passed" if isinstance(rule, Passed) else "started", ids)
        first = min(self._record.since(family, grade) for family in accepted)
        return planned if first == math.inf else self.at_least(1, [since(first), planned])

    def _not_passed(self, family: str) -> Condition:
        passed = since(self._record.since(family))
        if passed is ALWAYS:
            return NEVER
        planned = self.one_of("passed", [option.id for option in self._options.get(family, ())])
        parts = [Not(passed)] if isinstance(passed, Since) else []
        parts += [Not(planned.pool)] if isinstance(planned, PoolReaches) else []
        return self.at_least(len(parts), parts)

    def one_of(self, kind: Literal["passed", "started", "running"], ids: Sequence[int]) -> Condition:
        key = (kind, frozenset(ids))
        if key not in self._named:
            self._named[key] = OptionPool(kind, dict.fromkeys(ids, 1))
        return PoolReaches(self._named[key]) if ids else NEVER

    def _threshold(self, amount: int, rule: CreditsPassed | CoursesPassed) -> Condition:
        pool, earned = self._tally(rule.among, rule.excepted, isinstance(rule, CreditsPassed))
        # Whenever credit from the record arrives, less is left to plan, so each such term is an alternative.
        ways = []
        for term in sorted({1, *(one.since for one in earned)}):
            left = amount - sum(one.credits for one in earned if one.since <= term)
            ways.append(self.at_least(2, [since(term), PoolReaches(pool, left) if left > 0 else ALWAYS]))
        return self.at_least(1, ways)

    def _threshold_pool(
        self, among: tuple[str, ...] | None, excepted: tuple[str, ...], in_credits: bool
    ) -> tuple[OptionPool, list[Earned]]:
        """Returns the options that count toward a threshold, and what the record contributes to it."""
        families = self._families
        listed = families.accepted(families.listed(("*",) if among is None else among, excepted))
        weights = {
            option.id: option.credits if in_credits else 1
            for family, options in self._options.items()
            if family in listed
            for option in options
            if option.earns and (option.credits or not in_credits)
        }
        earned = [one for family, own in self._record.passes.items() if family in listed for one in own]
        if not in_credits:
            return OptionPool("courses", weights), [Earned(1, one.since) for one in earned]
        return OptionPool("credits", weights), earned + (self._record.transfer if among is None else [])
