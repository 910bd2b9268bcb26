"""A request with only some of its demands. Leaving one out only ever allows more plans."""

from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal
from typing import TypeVar

from studyplanner.curriculum.explain.demands import Demand, Kind, hour_cap
from studyplanner.curriculum.formats import MAX_TERMS
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Area, Course, Programme
from studyplanner.curriculum.requisites import conjuncts, simple_rules
from studyplanner.curriculum.rules import AtLeast, Passed
from studyplanner.curriculum.student import Student

T = TypeVar("T")
LONG_HORIZON = 24


def keeping(request: Request, demands: Collection[Demand]) -> Request:
    kept = frozenset(demands)
    programme = request.programme
    return Request(
        replace(
            programme,
            courses=tuple(_course(course, kept) for course in programme.courses),
            requirements=tuple(_area(area, kept) for area in programme.requirements),
            total_credits=programme.total_credits if Demand(Kind.TOTAL) in kept else None,
            max_hours=None,
        ),
        _student(request, kept),
    )


def unhurried(student: Student) -> Student:
    """The student with no wish on the number of terms, and more of them than a degree takes."""
    latest = max([student.terms or student.max_terms, *student.pinned.values(), *student.term_credits])
    return replace(student, terms=None, max_terms=min(MAX_TERMS, max(LONG_HORIZON, latest + 4)))


def no_cap(programme: Programme) -> Decimal:
    """A cap on credits that no term can reach."""
    return sum((course.credits_up_to or course.credits for course in programme.courses), Decimal(1))


def _student(request: Request, kept: frozenset[Demand]) -> Student:
    student, unlimited = request.student, no_cap(request.programme)

    def of(kind: Kind, value: T, otherwise: T) -> T:
        return value if Demand(kind) in kept else otherwise

    def named(kind: Kind, courses: Collection[str]) -> tuple[str, ...]:
        return tuple(course for course in courses if Demand(kind, course) in kept)

    # A compulsory course need only be passed here, which asks less than counting it in its area.
    compulsory = sorted(demand.course for demand in kept if demand.kind is Kind.COMPULSORY)
    relaxed = replace(
        student,
        pinned={course: student.pinned[course] for course in named(Kind.PINNED, student.pinned)},
        wanted=tuple(dict.fromkeys((*named(Kind.WANTED, student.wanted), *compulsory))),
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
        record=tuple(
            attempt
            for attempt in student.record
            if attempt.status != "failed" or Demand(Kind.ATTEMPTS, attempt.course) in kept
        ),
    )
    return of(Kind.HORIZON, relaxed, unhurried(relaxed))


def _area(area: Area, kept: frozenset[Demand]) -> Area:
    if Demand(Kind.AREA, area=area.name) not in kept:
        area = replace(area, all=False, min_credits=Decimal(0), min_courses=0)
    if Demand(Kind.AREA_LIMIT, area=area.name) not in kept:
        area = replace(area, max_credits=None)
    return replace(area, parts=tuple(_area(part, kept) for part in area.parts))


def _course(course: Course, kept: frozenset[Demand]) -> Course:
    def some(kind: Kind, items: tuple[T, ...]) -> tuple[T, ...]:
        return tuple(
            item for place, item in enumerate(items) if Demand(kind, course.code, number=place) in kept
        )

    rules = some(Kind.REQUIRES, tuple(conjuncts(course.requires)))
    if graded := [one for one in simple_rules(course.requires) if isinstance(one, Passed) and one.min_grade]:
        # A minimum grade is also what allows a second try at a passed course, so it stays, idle.
        rules += (AtLeast(0, tuple(graded)),)
    return replace(
        course,
        requires=AtLeast(len(rules), rules) if rules else None,
        together=some(Kind.TOGETHER, course.together),
        excludes=some(Kind.EXCLUDES, course.excludes),
        offered=course.offered if Demand(Kind.OFFERED, course.code) in kept else None,
        years=course.years if Demand(Kind.YEARS, course.code) in kept else None,
    )
