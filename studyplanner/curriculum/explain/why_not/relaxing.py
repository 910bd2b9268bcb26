"""A request with only some of its demands. Leaving one out only ever allows more plans.

The exception is a running course, which helps to fill its terms to a minimum.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from decimal import Decimal
from typing import TypeVar

from studyplanner.curriculum.explain.why_not.demands import Demand, Kind, attempt_limit, hour_cap
from studyplanner.curriculum.formats import MAX_TERMS
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Area, Course, Programme
from studyplanner.curriculum.requisites import conjuncts, simple_rules
from studyplanner.curriculum.rules import AtLeast, Passed
from studyplanner.curriculum.student import Student

T = TypeVar("T")


def keeping(request: Request, demands: Collection[Demand], codes: Collection[str] | None = None) -> Request:
    """With `codes`, the catalogue is cut to these, which must be all that is relevant to the demands."""
    kept, programme = frozenset(demands), request.programme
    codes = programme.by_code if codes is None else codes
    # A programme has at least one course, and one with no rules left does no harm.
    courses = [course for course in programme.courses if course.code in codes] or [Course("", "", Decimal(0))]
    unlimited = _no_cap(programme) + sum(attempt.credits or 0 for attempt in request.student.running)
    first, *added = (
        replace(
            member,
            requirements=tuple(_area(area, kept) for area in member.requirements),
            total_credits=member.total_credits if Demand(Kind.TOTAL, number=place) in kept else None,
            overlap=member.overlap if Demand(Kind.OVERLAP, number=place) in kept else None,
        )
        for place, member in enumerate(programme.members)
    )
    if Demand(Kind.MAX_CREDITS) not in kept:
        first = replace(first, optional_seasons=dict.fromkeys(programme.optional_seasons, unlimited))
    ruled = {demand.course for demand in kept if demand.kind >= Kind.REQUIRES}
    relaxed = tuple(
        _course(programme, course, kept if course.code in ruled else frozenset(), codes) for course in courses
    )
    first = replace(first, courses=relaxed, added=tuple(added), max_hours=None, max_attempts=None)
    return Request(first, _student(request, kept, unlimited))


def _no_cap(programme: Programme) -> Decimal:
    """A cap on credits that no term can reach."""
    return sum((course.credits_up_to or course.credits for course in programme.courses), Decimal(1))


def _student(request: Request, kept: frozenset[Demand], unlimited: Decimal) -> Student:
    student = request.student
    seasons = request.programme.optional_seasons
    opened = (season for season in seasons if Demand(Kind.OPTIONAL, area=season) not in kept)

    def of(kind: Kind, value: T, otherwise: T) -> T:
        return value if Demand(kind) in kept else otherwise

    def named(kind: Kind, courses: Collection[str]) -> tuple[str, ...]:
        return tuple(course for course in courses if Demand(kind, course) in kept)

    # A compulsory course need only be passed here, which asks less than counting it in its area.
    compulsory = sorted(demand.course for demand in kept if demand.kind is Kind.COMPULSORY)
    relaxed = replace(
        student,
        record=tuple(
            attempt
            if not attempt.terms_left or Demand(Kind.RUNNING, attempt.course) in kept
            else replace(attempt, terms_left=0)
            for attempt in student.record
        ),
        pinned={course: student.pinned[course] for course in named(Kind.PINNED, student.pinned)},
        wanted=tuple(dict.fromkeys((*named(Kind.WANTED, student.wanted), *compulsory))),
        due={course: student.due[course] for course in named(Kind.DUE, student.due)},
        extra_seasons=tuple(opened),
        banned=named(Kind.BANNED, student.banned),
        specialisation=tuple(
            name for name in student.specialisation if Demand(Kind.SPECIALISATION, area=name) in kept
        ),
        term_credits={
            term: cap if Demand(Kind.TERM_CREDITS, number=term) in kept else unlimited
            for term, cap in student.term_credits.items()
        },
        max_credits=of(Kind.MAX_CREDITS, student.max_credits, unlimited),
        min_credits=of(Kind.MIN_CREDITS, student.min_credits, Decimal(0)),
        max_courses=of(Kind.MAX_COURSES, student.max_courses, None),
        min_courses=of(Kind.MIN_COURSES, student.min_courses, 0),
        max_hours=of(Kind.MAX_HOURS, hour_cap(request), None),
    )
    return of(Kind.HORIZON, relaxed, replace(relaxed, terms=None, max_terms=MAX_TERMS))


def _area(area: Area, kept: frozenset[Demand], *, unbarred: bool = False) -> Area:
    if Demand(Kind.AREA, area=area.name) not in kept:
        area = replace(area, all=False, min_credits=Decimal(0), min_courses=0)
    if Demand(Kind.AREA_LIMIT, area=area.name) not in kept:
        area = replace(area, max_credits=None, max_courses=None)
    parts = []
    for part in area.parts:
        is_barred = bool(area.choose and part.only_checks)
        is_freed = is_barred and Demand(Kind.AREA, area=part.name) not in kept
        parts.append(_area(part, kept, unbarred=unbarred or is_freed))
    return replace(area, parts=tuple(parts), check="" if unbarred else area.check)


def _course(programme: Programme, course: Course, kept: frozenset[Demand], codes: Collection[str]) -> Course:
    def some(kind: Kind, items: Iterable[T]) -> tuple[T, ...]:
        listed = enumerate(items) if kept else ()
        return tuple(item for place, item in listed if Demand(kind, course.code, number=place) in kept)

    def has(kind: Kind) -> bool:
        return bool(kept) and Demand(kind, course.code) in kept

    rules = some(Kind.REQUIRES, conjuncts(course.requires))
    graded = [
        one
        for one in simple_rules(course.requires)
        if isinstance(one, Passed) and one.min_grade and one.course in codes
    ]
    if graded:
        # A minimum grade is also what allows a second try at a passed course, so it stays, idle.
        rules += (AtLeast(0, tuple(graded)),)
    return replace(
        course,
        requires=AtLeast(len(rules), rules) if rules else None,
        together=some(Kind.TOGETHER, course.together),
        excludes=tuple(other for other in some(Kind.EXCLUDES, course.excludes) if other in codes),
        clashes=tuple(other for other in some(Kind.CLASHES, course.clashes) if other in codes),
        offered=course.offered if has(Kind.OFFERED) else None,
        years=course.years if has(Kind.YEARS) else None,
        due_term=course.due_term if has(Kind.DUE_TERM) else None,
        max_attempts=attempt_limit(programme, course) if has(Kind.ATTEMPTS) else None,
    )
