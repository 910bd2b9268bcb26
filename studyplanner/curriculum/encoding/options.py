"""The courses that the student can still plan, each with its conditions and its advice."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise

from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.defaults import Default, Register
from studyplanner.curriculum.encoding.conditions import Conditions, since
from studyplanner.curriculum.encoding.families import Families
from studyplanner.curriculum.encoding.instance import (
    ALWAYS,
    EVERY_TERM,
    LOAD_STEP,
    SCALE,
    Condition,
    OpenDefault,
    Option,
    Pool,
    Reach,
    scaled,
    spread,
)
from studyplanner.curriculum.encoding.record import Record
from studyplanner.curriculum.encoding.running import Running, shares_in
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.requisites import simple_rules
from studyplanner.curriculum.rules import Passed


class Options:
    def __init__(
        self,
        request: Request,
        families: Families,
        record: Record,
        running: Running,
        starts: Callable[[Course], tuple[int, ...]],
        horizon: int,
        unlikely: Callable[[str], int],
    ) -> None:
        self._programme, self._student = request.programme, request.student
        self._families, self._record, self._unlikely = families, record, unlikely
        self._running = running
        self._ends = {attempt.course: attempt.terms_left for attempt in request.student.running}
        calendar = self._calendar = Calendar(request.programme, request.student)
        self._study_terms = [calendar.study_term(term) for term in range(1, horizon + 1)]
        self._away = cache(self._distances)
        self._exclusions = _both_ways({course.code: course.excludes for course in self._programme.courses})
        self._clashes = _both_ways({course.code: course.clashes for course in self._programme.courses})
        self._defaults: dict[str, list[Default]] = defaultdict(list)
        for default in request.defaults:
            self._defaults[default.course].append(default)
        self.starts: dict[int, tuple[int, ...]] = {}
        plain: list[Option] = []
        for course, runs, earns in self._ways():
            if terms := self._beside_running(course, starts(course)):
                self.starts[len(plain)] = terms
                plain.append(self._plain(len(plain), course, runs, earns))
        self._by_code: dict[str, list[Option]] = defaultdict(list)
        self._by_family: dict[str, list[Option]] = defaultdict(list)
        for option in plain:
            self._by_code[option.code].append(option)
            self._by_family[option.family].append(option)
        self._conditions = Conditions(calendar, families, record, self._by_family)
        self.by_id = {option.id: self._linked(option) for option in plain}

    def of_course(self, code: str) -> tuple[int, ...]:
        return tuple(option.id for option in self._by_code.get(code, ()))

    def of_family(self, code: str) -> tuple[int, ...]:
        return tuple(option.id for option in self._by_family.get(self._families.family[code], ()))

    def _ways(self) -> Iterator[tuple[Course, int, bool]]:
        """Each course that is open, how often, and whether it then earns."""
        record, family = self._record, self._families.family
        closed = {*self._student.banned, *record.transferred}
        closed.update(other for code in record.passed for other in self._exclusions.get(code, ()))
        to_improve = {
            family[rule.course]
            for course in (self._programme.courses if record.passes else ())
            for rule in simple_rules(course.requires)
            if isinstance(rule, Passed) and rule.min_grade is not None
            if record.since(family[rule.course], rule.min_grade) == math.inf
        }
        for course in self._programme.courses:
            if course.code in closed or record.out_of_attempts(course):
                continue
            if runs := record.runs_left(course):
                yield course, runs, True
            if course.code in record.passed and family[course.code] in to_improve:
                yield course, 1, False

    def _beside_running(self, course: Course, starts: tuple[int, ...]) -> tuple[int, ...]:
        """Those of its starts that the courses in progress leave open."""
        if not self._running:
            return starts
        rivals = self._clashes.get(course.code, ())
        taken = {term for other in rivals for term in self._running.get(other, ())}
        return tuple(
            start
            for start in starts
            if start > self._ends.get(course.code, 0)
            and not (taken and taken.intersection(self._calendar.span(start, course.duration)))
            and all(self._may_join(other, start) for other in course.together)
        )

    def _accepted(self, code: str) -> list[str]:
        return [code, *filter(None, [self._student.substitutes.get(code)])]

    def _passed_from(self, codes: Sequence[str]) -> int | None:
        """The first term before which the record has one of these very courses."""
        return min((first for code in codes for _, first in self._record.passed.get(code, ())), default=None)

    def _may_join(self, other: str, term: int) -> bool:
        """A course in progress is company while it runs and once it is passed, but not while it pauses."""
        accepted = self._accepted(other)
        runs = [self._running[code] for code in accepted if code in self._running]
        return not runs or any(term in run for run in runs) or term >= (self._passed_from(accepted) or 0)

    def _plain(self, number: int, course: Course, runs: int, earns: bool) -> Option:
        credits = scaled(self._student.course_credits.get(course.code, course.credits))
        return Option(
            id=number,
            code=course.code,
            family=self._families.family[course.code],
            credits=credits,
            loads=spread(credits, course.duration, LOAD_STEP),
            hours=spread(course.hours, course.duration, 1),
            runs=runs,
            earns=earns,
            away=() if course.usual_term is None else self._away(course.usual_term),
            unlikely=self._unlikely(course.code),
        )

    def _distances(self, usual_term: int) -> tuple[int, ...]:
        return tuple(SCALE * abs(term - usual_term) for term in self._study_terms)

    def _linked(self, option: Option) -> Option:
        course, code = self._programme.by_code[option.code], option.code
        named = code in self._exclusions or code in self._clashes or code in self._defaults
        if option.earns and not (named or course.together):
            requires = self._requires(option, course)
            return option if requires is ALWAYS else replace(option, requires=requires)
        together, conditions = [], [self._requires(option, course)]
        for other in course.together:
            accepted = self._accepted(other)
            if (first := self._passed_from(accepted)) is None:
                together.append(tuple(number for own in accepted for number in self.of_course(own)))
            elif self._running.keys().isdisjoint(accepted):
                conditions.append(since(first))
        advice, charges = self._advice(self._defaults.get(code, ()))
        return replace(
            option,
            requires=self._conditions.at_least(len(conditions), conditions),
            together=tuple(together),
            excludes=frozenset(n for other in self._exclusions.get(code, ()) for n in self.of_course(other)),
            clashes=frozenset(n for other in self._clashes.get(code, ()) for n in self.of_course(other)),
            advice=advice,
            charges=charges,
        )

    def _requires(self, option: Option, course: Course) -> Condition:
        rule = None if course.code in self._student.waived else course.requires
        own = ALWAYS if rule is None else self._conditions.of(rule)
        if option.earns or not (runs := self._record.runs_left(course)):
            return own
        # The runs that earn come first; only the one after them is a mere retake.
        earning = {other.id: 1 for other in self._by_code[course.code] if other.earns}
        return self._conditions.at_least(2, [own, Reach(Pool("courses", earning), runs)])

    def _advice(self, defaults: Sequence[Default]) -> tuple[tuple[OpenDefault, ...], tuple[int, ...]]:
        """The defaults that depend on the plan, and by term the shortfall that no plan avoids."""
        charges = [0] * len(self._study_terms)
        relevance: Counter[tuple[Register, tuple[int, ...], int, int, range]] = Counter()
        for default in defaults:
            direction, target = default.delta, scaled(default.target)
            if default.other is None:
                for terms, earned in self._earned() if default.register == "credits" else self._carried():
                    relevance[default.register, (), direction, target - earned, terms] += default.rho
                continue
            without, with_it = (default.rho * max(0, direction * (target - value)) for value in (0, SCALE))
            others, unsettled = self._others(default.other, default.register)
            least = min(without, with_it) if others else without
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
        """The options that raise the register, and the stretches of terms in which the record does not."""
        if register == "alongside":
            members = self._families.members[self._families.family[code]]
            beside = self._stretches(lambda term: any(term in self._running.get(own, ()) for own in members))
            return self.of_family(code), [terms for terms, is_beside in beside if not is_beside]
        accepted = sorted(self._families.accepted_for(code))
        settled = min(EVERY_TERM.stop, *map(self._record.since, accepted))
        others = tuple(number for family in accepted for number in self.of_family(family))
        return others, [range(1, int(settled))] if settled > 1 else []

    def _carried(self) -> list[tuple[range, int]]:
        """The stretches of terms on which the courses in progress put the same credits."""
        return self._stretches(lambda term: sum(share.credits for share in shares_in(self._running, term)))

    def _stretches(self, value: Callable[[int], int]) -> list[tuple[range, int]]:
        """The terms, cut wherever a value changes that depends only on the courses in progress."""
        terms = range(1, max(self._ends.values(), default=0) + 2)
        firsts = [next(alike) for _, alike in groupby(terms, value)]
        return [(range(first, after), value(first)) for first, after in pairwise([*firsts, EVERY_TERM.stop])]

    def _earned(self) -> list[tuple[range, int]]:
        """The stretches of terms in which the record and the transfers have brought the same credits."""
        earned = [*self._record.transfer, *(one for passes in self._record.passes.values() for one in passes)]
        changes = sorted({1, EVERY_TERM.stop, *(one.since for one in earned)})
        return [
            (range(first, after), sum(one.credits for one in earned if one.since <= first))
            for first, after in pairwise(changes)
        ]


def _both_ways(named: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    pairs = defaultdict(list)
    for code, others in named.items():
        for other in others:
            pairs[code].append(other)
            pairs[other].append(code)
    return dict(pairs)
