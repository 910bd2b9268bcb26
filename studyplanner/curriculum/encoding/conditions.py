"""Turns the rules of `requires` into conditions on planned runs, leaving out what the record settles."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal

from studyplanner.curriculum.encoding.catalogue import Catalogue
from studyplanner.curriculum.encoding.record import Record
from studyplanner.curriculum.encoding.task import (
    ALWAYS,
    NEVER,
    Condition,
    Option,
    Pool,
    Reach,
    Several,
    conjuncts,
    scaled,
)
from studyplanner.curriculum.rules import AtLeast, Concurrent, CoursesPassed, CreditsPassed, Passed, Rule


class Conditions:
    def __init__(self, catalogue: Catalogue, record: Record, options: Mapping[str, Sequence[Option]]) -> None:
        """`options` are by family."""
        self._catalogue, self._record, self._options = catalogue, record, options
        self._named: dict[tuple[str, frozenset[int]], Pool] = {}
        self._thresholds: dict[tuple[bool, tuple[str, ...] | None], tuple[Pool, int]] = {}

    def of(self, rule: Rule) -> Condition:
        match rule:
            case Passed(course, min_grade):
                return self._course("passed", course, min_grade)
            case Concurrent(course):
                return self._course("started", course)
            case CreditsPassed(credits, among):
                return self._threshold(scaled(credits), among, in_credits=True)
            case CoursesPassed(count, among):
                return self._threshold(count, among, in_credits=False)
            case AtLeast(count, rules):
                return self.at_least(count, map(self.of, rules))

    def at_least(self, count: int, conditions: Iterable[Condition]) -> Condition:
        given = list(conditions)
        parts = [part for part in given if part is not ALWAYS and part is not NEVER]
        count -= sum(part is ALWAYS for part in given)
        if count <= 0 or count > len(parts):
            return ALWAYS if count <= 0 else NEVER
        if count == len(parts):
            parts = list(dict.fromkeys(inner for part in parts for inner in conjuncts(part)))
            count = len(parts)
        elif count == 1:
            parts = list(self._merged(parts))
        return parts[0] if len(parts) == 1 else Several(count, tuple(parts))

    def _merged(self, alternatives: Sequence[Condition]) -> Iterator[Condition]:
        """A choice of courses is one pool, which needs no helper action."""
        choices: dict[Literal["passed", "started"], list[int]] = {}
        for part in alternatives:
            if isinstance(part, Reach) and part.pool.kind in ("passed", "started"):
                choices.setdefault(part.pool.kind, []).extend(part.pool.weights)
            else:
                yield part
        for kind, ids in choices.items():
            yield self._one_of(kind, ids)

    def _course(
        self, kind: Literal["passed", "started"], code: str, min_grade: str | None = None
    ) -> Condition:
        family = self._catalogue.family[code]
        if self._record.has(family, min_grade):
            return ALWAYS
        return self._one_of(kind, [option.id for option in self._options.get(family, ())])

    def _one_of(self, kind: Literal["passed", "started"], ids: Sequence[int]) -> Condition:
        key = (kind, frozenset(ids))
        if key not in self._named:
            self._named[key] = Pool(kind, dict.fromkeys(ids, 1))
        return Reach(self._named[key]) if ids else NEVER

    def _threshold(self, amount: int, among: tuple[str, ...] | None, *, in_credits: bool) -> Condition:
        if (in_credits, among) not in self._thresholds:
            self._thresholds[in_credits, among] = self._tally(among, in_credits)
        pool, earned = self._thresholds[in_credits, among]
        return Reach(pool, amount - earned) if amount > earned else ALWAYS

    def _tally(self, among: tuple[str, ...] | None, in_credits: bool) -> tuple[Pool, int]:
        """The options that count toward a threshold, and how much of it the record has."""
        families = self._catalogue.members if among is None else self._catalogue.listed(among)
        weights = {
            option.id: option.credits if in_credits else 1
            for family, options in self._options.items()
            if family in families
            for option in options
            if option.earns and (option.credits or not in_credits)
        }
        passes = [own for family, own in self._record.passes.items() if family in families]
        transfer = self._record.transfer if in_credits and among is None else 0
        pool = Pool("credits" if in_credits else "courses", weights)
        return pool, transfer + sum(map(sum if in_credits else len, passes))


def minimum_grades(rule: Rule | None) -> Iterator[Passed]:
    if isinstance(rule, Passed) and rule.min_grade is not None:
        yield rule
    elif isinstance(rule, AtLeast):
        for inner in rule.rules:
            yield from minimum_grades(inner)
