"""The courses that the student can still plan, each with its conditions and its advice."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from studyplanner.curriculum.defaults import Default, Register
from studyplanner.curriculum.encoding.catalogue import Catalogue
from studyplanner.curriculum.encoding.conditions import Conditions, minimum_grades
from studyplanner.curriculum.encoding.record import Record
from studyplanner.curriculum.encoding.task import (
    ALWAYS,
    SCALE,
    Advice,
    Condition,
    Option,
    Pool,
    Reach,
    scaled,
)
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Course

LOAD_STEP = SCALE // 100
"""A course of several terms spreads its credits in hundredths."""


class Options:
    def __init__(self, request: Request, catalogue: Catalogue, record: Record) -> None:
        self._programme, self._student = request.programme, request.student
        self._catalogue, self._record = catalogue, record
        self._exclusions: dict[str, list[str]] = defaultdict(list)
        for course in self._programme.courses:
            for other in course.excludes:
                self._exclusions[course.code].append(other)
                self._exclusions[other].append(course.code)
        self._defaults: dict[str, list[Default]] = defaultdict(list)
        for default in request.defaults:
            self._defaults[default.course].append(default)
        plain = [self._plain(number, *way) for number, way in enumerate(self._ways())]
        self._by_code: dict[str, list[Option]] = defaultdict(list)
        self._by_family: dict[str, list[Option]] = defaultdict(list)
        for option in plain:
            self._by_code[option.code].append(option)
            self._by_family[option.family].append(option)
        self._conditions = Conditions(catalogue, record, self._by_family)
        self.by_id = {option.id: self._linked(option) for option in plain}

    def of_course(self, code: str) -> tuple[int, ...]:
        return tuple(option.id for option in self._by_code.get(code, ()))

    def of_family(self, code: str) -> tuple[int, ...]:
        return tuple(option.id for option in self._by_family.get(self._catalogue.family[code], ()))

    def _ways(self) -> Iterator[tuple[Course, int, bool]]:
        """Each course that is open, how often, and whether it then earns."""
        record, family, banned = self._record, self._catalogue.family, set(self._student.banned)
        to_improve = {
            family[rule.course]
            for course in (self._programme.courses if record.passes else ())
            for rule in minimum_grades(course.requires)
            if not record.has(family[rule.course], rule.min_grade)
        }
        for course in self._programme.courses:
            excluded = any(other in record.passed for other in self._exclusions.get(course.code, ()))
            if excluded or course.offered == () or course.code in banned or record.out_of_attempts(course):
                continue
            if runs := record.runs_left(course):
                yield course, runs, True
            if course.code in record.passed and family[course.code] in to_improve:
                yield course, 1, False

    def _plain(self, number: int, course: Course, runs: int, earns: bool) -> Option:
        credits = scaled(self._student.course_credits.get(course.code, course.credits))
        usual = None if course.usual_term is None else course.usual_term - self._student.term_number + 1
        return Option(
            id=number,
            code=course.code,
            family=self._catalogue.family[course.code],
            credits=credits,
            loads=_spread(credits, course.duration, LOAD_STEP),
            hours=_spread(course.hours, course.duration, 1),
            runs=runs,
            earns=earns,
            usual_term=usual,
        )

    def _linked(self, option: Option) -> Option:
        course = self._programme.by_code[option.code]
        named = course.code in self._exclusions or course.code in self._defaults
        if option.earns and not (named or course.requires or course.together):
            return option
        together = [self.of_course(code) for code in course.together if code not in self._record.passed]
        excludes = [other for code in self._exclusions.get(course.code, ()) for other in self.of_course(code)]
        advice, charge = self._advice(self._defaults.get(course.code, ()))
        return replace(
            option,
            requires=self._requires(option, course),
            together=tuple(together),
            excludes=frozenset(excludes),
            advice=advice,
            charge=charge,
        )

    def _requires(self, option: Option, course: Course) -> Condition:
        rule = None if course.code in self._student.waived else course.requires
        own = ALWAYS if rule is None else self._conditions.of(rule)
        if option.earns or not (runs := self._record.runs_left(course)):
            return own
        # The runs that earn come first; only the one after them is a mere retake.
        earning = {other.id: 1 for other in self._by_code[course.code] if other.earns}
        return self._conditions.at_least(2, [own, Reach(Pool("courses", earning), runs)])

    def _advice(self, defaults: Sequence[Default]) -> tuple[tuple[Advice, ...], int]:
        """The defaults that depend on the plan, and the shortfall that no plan avoids."""
        charge = 0
        relevance: Counter[tuple[Register, tuple[int, ...], int, int]] = Counter()
        for default in defaults:
            direction, target = default.delta, scaled(default.target)
            if default.other is None:
                target -= self._record.credits if default.register == "credits" else 0
                relevance[default.register, (), direction, target] += default.rho
                continue
            without, with_it = (default.rho * max(0, direction * (target - value)) for value in (0, SCALE))
            others = self.of_family(default.other)
            if default.register == "passed" and self._record.has(self._catalogue.family[default.other]):
                charge += with_it
            elif not others:
                charge += without
            else:
                charge += min(without, with_it)
                relevance[default.register, others, direction, int(direction > 0)] += abs(without - with_it)
        return tuple(
            Advice(register, others, direction, weight, target)
            for (register, others, direction, target), weight in relevance.items()
            if weight
        ), charge


def _spread(total: int, terms: int, step: int) -> tuple[int, ...]:
    share = total // (terms * step) * step
    return (share,) * (terms - 1) + (total - share * (terms - 1),)
