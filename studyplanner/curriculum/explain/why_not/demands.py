"""A request taken apart into its single wishes and rules, so that each can be left out."""

from collections.abc import Iterator
from decimal import Decimal
from enum import IntEnum, auto
from typing import NamedTuple

from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.requisites import conjuncts


class Kind(IntEnum):
    """In the order in which a conflict is told."""

    PINNED = auto()
    WANTED = auto()
    DUE = auto()
    BANNED = auto()
    SPECIALISATION = auto()
    RUNNING = auto()
    HORIZON = auto()
    TERM_CREDITS = auto()
    MAX_CREDITS = auto()
    MIN_CREDITS = auto()
    MAX_COURSES = auto()
    MIN_COURSES = auto()
    MAX_HOURS = auto()
    OPTIONAL = auto()
    TOTAL = auto()
    AREA = auto()
    COMPULSORY = auto()
    AREA_LIMIT = auto()
    OVERLAP = auto()
    REQUIRES = auto()
    TOGETHER = auto()
    EXCLUDES = auto()
    CLASHES = auto()
    OFFERED = auto()
    YEARS = auto()
    DUE_TERM = auto()
    ATTEMPTS = auto()


class Demand(NamedTuple):
    kind: Kind
    course: str = ""
    area: str = ""
    """Or an optional season."""
    number: int = 0
    """The term of a cap, the place of a programme among those planned, or a place in a course's list."""


def wishes(request: Request) -> list[Demand]:
    """What the student asked for, apart from the number of terms."""
    student = request.student
    return [
        *(Demand(Kind.PINNED, course) for course in student.pinned),
        *(Demand(Kind.WANTED, course) for course in student.wanted),
        *(Demand(Kind.DUE, course) for course in student.due),
        *(Demand(Kind.BANNED, course) for course in student.banned),
        *(Demand(Kind.SPECIALISATION, area=name) for name in student.specialisation),
        *(Demand(Kind.TERM_CREDITS, number=term) for term in sorted(student.term_credits)),
    ]


def running(request: Request) -> list[Demand]:
    """The courses in progress that go on into the plan. Left out, one counts as passed before it."""
    return [Demand(Kind.RUNNING, attempt.course) for attempt in request.student.running]


def load_limits(request: Request) -> list[Demand]:
    student = request.student
    applies = {
        Kind.MIN_CREDITS: student.min_credits > 0,
        Kind.MIN_COURSES: student.min_courses > 0,
        Kind.MAX_COURSES: student.max_courses is not None,
        Kind.MAX_HOURS: hour_cap(request) is not None,
        Kind.MAX_CREDITS: True,
    }
    unused = (season for season in request.programme.optional_seasons if season not in student.extra_seasons)
    return [
        *(Demand(kind) for kind, holds in applies.items() if holds),
        *(Demand(Kind.OPTIONAL, area=season) for season in unused),
    ]


def degree_rules(request: Request) -> list[Demand]:
    """The total comes last, and so is kept where it can be: it says in one line what areas say in many."""
    areas = list(request.programme.areas())
    members = list(enumerate(request.programme.members))
    barred = [part for area in areas if area.choose for part in area.parts if part.only_checks]
    limited = [area for area in areas if area.max_credits is not None or area.max_courses is not None]
    asking = [area for area in areas if area.all or area.min_credits or area.min_courses or area in barred]
    return [
        *(Demand(Kind.OVERLAP, number=place) for place, member in members if place and member.overlap),
        *(Demand(Kind.AREA_LIMIT, area=area.name) for area in limited),
        *(Demand(Kind.AREA, area=area.name) for area in asking),
        *(Demand(Kind.TOTAL, number=place) for place, member in reversed(members) if member.total_credits),
    ]


def course_rules(request: Request, course: Course) -> Iterator[Demand]:
    lists = {
        Kind.REQUIRES: () if course.code in request.student.waived else conjuncts(course.requires),
        Kind.TOGETHER: course.together,
        Kind.EXCLUDES: course.excludes,
        Kind.CLASHES: course.clashes,
    }
    for kind, items in lists.items():
        yield from (Demand(kind, course.code, number=place) for place in range(len(items)))
    if course.offered is not None and set(course.offered) != set(request.programme.seasons):
        yield Demand(Kind.OFFERED, course.code)
    if course.years is not None:
        yield Demand(Kind.YEARS, course.code)
    if course.due_term is not None:
        yield Demand(Kind.DUE_TERM, course.code)
    if (limit := attempt_limit(request.programme, course)) is not None:
        failures = sum(one.course == course.code and one.status == "failed" for one in request.student.record)
        if failures >= limit:
            yield Demand(Kind.ATTEMPTS, course.code)


def rival_of(programme: Programme, demand: Demand) -> str:
    """The other course of an exclusion or a clash."""
    course = programme.by_code[demand.course]
    return (course.excludes if demand.kind is Kind.EXCLUDES else course.clashes)[demand.number]


def attempt_limit(programme: Programme, course: Course) -> int | None:
    return programme.max_attempts if course.max_attempts is None else course.max_attempts


def credit_cap(request: Request) -> Decimal:
    return Calendar(request.programme, request.student).usual_cap


def hour_cap(request: Request) -> int | None:
    own = request.student.max_hours
    return request.programme.max_hours if own is None else own
