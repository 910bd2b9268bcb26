"""Lists the courses that the student can still plan, each with its sizes and its advice."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cache
from itertools import groupby, pairwise
from operator import attrgetter

from studyplanner.curriculum.defaults import Default, Register
from studyplanner.curriculum.encoding.conditions import Conditions
from studyplanner.curriculum.encoding.constraints import EVERY_TERM
from studyplanner.curriculum.encoding.facts import RequestFacts
from studyplanner.curriculum.encoding.instance import (
    EXTRA_CREDIT_PENALTY,
    LOAD_STEP,
    SCALE,
    OpenDefault,
    Option,
    scaled,
    spread_over_terms,
)
from studyplanner.curriculum.encoding.passes import retakable_families
from studyplanner.curriculum.encoding.windows import open_terms
from studyplanner.curriculum.programme import Course


class Options:
    def __init__(
        self, facts: RequestFacts, defaults: Sequence[Default], choice_penalty: Callable[[str], int]
    ) -> None:
        self._student, self._running = facts.student, facts.running
        self._families, self._record = facts.families, facts.record
        self._study_terms = list(map(facts.calendar.study_term, facts.terms))
        self._usual_term_penalty = cache(self._distances)
        self._spread, self._choice_penalty = cache(spread_over_terms), choice_penalty
        self._highest_cap = max(map(facts.calendar.cap, facts.terms), default=Decimal(0))
        self._carried = self._term_ranges(facts.carried)
        starts = open_terms(facts)
        self.by_id: dict[int, Option] = {}
        to_improve = retakable_families(facts)
        for course in (course for course in facts.programme.courses if starts[course.code]):
            if runs := self._record.runs_left(course):
                self._add(course, runs, earns=True)
            if self._families.family[course.code] in to_improve:
                self._add(course, 1, earns=False)
        self.starts = {number: starts[option.code] for number, option in self.by_id.items()}
        self.by_code: dict[str, list[Option]] = defaultdict(list)
        self.by_family: dict[str, list[Option]] = defaultdict(list)
        for option in self.by_id.values():
            self.by_code[option.code].append(option)
            self.by_family[option.family].append(option)
        self.conditions = Conditions(facts, self.by_family)
        by_course = attrgetter("course")
        for code, own in groupby(sorted(defaults, key=by_course), by_course):
            advice, charges = self._advice(list(own))
            for number in self.of_course(code):
                self.by_id[number].advice, self.by_id[number].charges = advice, charges

    def of_course(self, code: str) -> tuple[int, ...]:
        return tuple(option.id for option in self.by_code.get(code, ()))

    def of_courses(self, codes: Iterable[str]) -> tuple[int, ...]:
        return tuple(number for code in codes for number in self.of_course(code))

    def of_family(self, code: str) -> tuple[int, ...]:
        return tuple(option.id for option in self.by_family.get(self._families.family[code], ()))

    def _sizes(self, course: Course, *, earns: bool) -> list[int]:
        """Returns a variable course's sizes. A retake is as large as the pass it improves, if it can be."""
        assert course.credits_up_to is not None
        highest = math.floor(min(course.credits_up_to, self._highest_cap * course.duration))
        sizes = [
            scaled(course.credits),
            *(SCALE * n for n in range(math.floor(course.credits) + 1, highest + 1)),
        ]
        if earns:
            return sizes
        family = self._families.family[course.code]
        backed = self._record.passes[family][self._record.weakest(family)]
        return [
            size for size in sizes if size >= min(backed.credits, SCALE * math.floor(course.credits_up_to))
        ]

    def _add(self, course: Course, runs: int, *, earns: bool) -> None:
        """Adds an option for each size of the course."""
        code, duration = course.code, course.duration
        own_size = scaled(self._student.course_credits.get(code, course.credits))
        is_fixed = course.credits_up_to is None or code in self._student.course_credits
        family, hours = self._families.family[code], self._spread(course.hours, duration, 1)
        for credits in (own_size,) if is_fixed else self._sizes(course, earns=earns):
            loads, added = self._spread(credits, duration, LOAD_STEP), credits - own_size
            option = Option(len(self.by_id), code, family, credits, loads, hours, runs, earns, duration)
            option.usual_term_penalty, option.added = self._usual_term_penalty(course.usual_term), added
            option.choice_penalty = self._choice_penalty(code) + EXTRA_CREDIT_PENALTY * added
            self.by_id[option.id] = option

    def _advice(self, defaults: Sequence[Default]) -> tuple[tuple[OpenDefault, ...], tuple[int, ...]]:
        """Returns the defaults that depend on the plan, and each term's shortfall that no plan avoids."""
        charges = [0] * len(self._study_terms)
        relevance: Counter[tuple[Register, tuple[int, ...], int, int, range]] = Counter()
        for default in defaults:
            direction, target = default.delta, scaled(default.target)
            if default.other is None:
                for terms, earned in self._earned() if default.register == "credits" else self._carried:
                    relevance[default.register, (), direction, target - earned, terms] += default.rho
                continue
            without, with_it = (default.rho * max(0, direction * (target - value)) for value in (0, SCALE))
            others, unsettled = self._others(default.other, default.register)
            least = min(without, with_it) if others else without
            if least or with_it:
                for term in range(1, len(charges) + 1):
                    charges[term - 1] += least if any(term in terms for terms in unsettled) else with_it
            for terms in unsettled if others else ():
                key = (default.register, others, direction, int(direction > 0), terms)
                relevance[key] += abs(without - with_it)
        advice = tuple(
            OpenDefault(register, others, direction, weight, target, terms)
            for (register, others, direction, target, terms), weight in relevance.items()
            if weight
        )
        return advice, tuple(charges) if any(charges) else ()

    def _others(self, code: str, register: Register) -> tuple[tuple[int, ...], list[range]]:
        """Returns the options that raise the register, and the ranges of terms where the record does not."""
        if register == "alongside":
            members = self._families.members[self._families.family[code]]
            beside = self._term_ranges(
                lambda term: any(term in self._running.get(own, ()) for own in members)
            )
            return self.of_family(code), [terms for terms, is_beside in beside if not is_beside]
        accepted = sorted(self._families.accepted_for(code))
        settled = min(EVERY_TERM.stop, *map(self._record.since, accepted))
        others = tuple(number for family in accepted for number in self.of_family(family))
        return others, [range(1, int(settled))] if settled > 1 else []

    def _term_ranges(self, value: Callable[[int], int]) -> list[tuple[range, int]]:
        """Splits the terms into ranges of equal `value`, which may depend only on courses in progress."""
        terms = range(1, max((attempt.terms_left for attempt in self._student.running), default=0) + 2)
        firsts = [next(alike) for _, alike in groupby(terms, value)]
        return [(range(first, after), value(first)) for first, after in pairwise([*firsts, EVERY_TERM.stop])]

    def _earned(self) -> list[tuple[range, int]]:
        """Returns ranges of terms, each with the credits that the record and transfers give by then."""
        earned = [*self._record.transfer, *(one for passes in self._record.passes.values() for one in passes)]
        changes = sorted({1, EVERY_TERM.stop, *(one.since for one in earned)})
        return [
            (range(first, after), sum(one.credits for one in earned if one.since <= first))
            for first, after in pairwise(changes)
        ]

    def _distances(self, usual_term: int | None) -> tuple[int, ...]:
        return () if usual_term is None else tuple(SCALE * abs(at - usual_term) for at in self._study_terms)
