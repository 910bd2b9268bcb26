"""A request taken apart into its single wishes and rules, so that each can be left out."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto

from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.requisites import conjuncts


class Kind(Enum):
    """In the order in which a conflict is told."""

    PINNED = auto()
    WANTED = auto()
    BANNED = auto()
    SPECIALISATION = auto()
    HORIZON = auto()
    TERM_CREDITS = auto()
    MAX_CREDITS = auto()
    MIN_CREDITS = auto()
    MAX_COURSES = auto()
    MIN_COURSES = auto()
    MAX_HOURS = auto()
    TOTAL = auto()
    AREA = auto()
    COMPULSORY = auto()
    AREA_LIMIT = auto()
    REQUIRES = auto()
    TOGETHER = auto()
    EXCLUDES = auto()
    OFFERED = auto()
    YEARS = auto()
    ATTEMPTS = auto()


@dataclass(frozen=True)
class Demand:
    kind: Kind
    course: str = ""
    area: str = ""
    number: int = 0
    """The term of a cap, or the place in the course's list of conditions, companions or exclusions."""


def wishes(request: Request) -> list[Demand]:
    """What the student asked for, apart from the number of terms."""
    student = request.student
    return [
        *(Demand(Kind.PINNED, course) for course in student.pinned),
        *(Demand(Kind.WANTED, course) for course in student.wanted),
        *(Demand(Kind.BANNED, course) for course in student.banned),
        *(Demand(Kind.SPECIALISATION, area=name) for name in student.specialisation),
        *(Demand(Kind.TERM_CREDITS, number=term) for term in sorted(student.term_credits)),
    ]


def load_limits(request: Request) -> list[Demand]:
    student = request.student
    applies = {
        Kind.MIN_CREDITS: student.min_credits > 0,
        Kind.MIN_COURSES: student.min_courses > 0,
        Kind.MAX_COURSES: student.max_courses is not None,
        Kind.MAX_HOURS: hour_cap(request) is not None,
        Kind.MAX_CREDITS: True,
    }
    return [Demand(kind) for kind, holds in applies.items() if holds]


def degree_rules(request: Request) -> list[Demand]:
    """The total comes last, and so is kept where it can be: it says in one line what areas say in many."""
    areas = list(request.programme.areas())
    return [
        *(Demand(Kind.AREA_LIMIT, area=area.name) for area in areas if area.max_credits is not None),
        *(
            Demand(Kind.AREA, area=area.name)
            for area in areas
            if area.all or area.min_credits or area.min_courses
        ),
        *([Demand(Kind.TOTAL)] if request.programme.total_credits else []),
    ]


def course_rules(request: Request, course: Course) -> Iterator[Demand]:
    lists = {
        Kind.REQUIRES: () if course.code in request.student.waived else conjuncts(course.requires),
        Kind.TOGETHER: course.together,
        Kind.EXCLUDES: course.excludes,
    }
    for kind, items in lists.items():
        yield from (Demand(kind, course.code, number=place) for place in range(len(items)))
    if course.offered is not None and set(course.offered) != set(request.programme.seasons):
        yield Demand(Kind.OFFERED, course.code)
    if course.years is not None:
        yield Demand(Kind.YEARS, course.code)
    if any(
        attempt.course == course.code and attempt.status == "failed" for attempt in request.student.record
    ):
        yield Demand(Kind.ATTEMPTS, course.code)


def credit_cap(request: Request) -> Decimal:
    own = request.student.max_credits
    return request.programme.max_credits if own is None else own


def hour_cap(request: Request) -> int | None:
    own = request.student.max_hours
    return request.programme.max_hours if own is None else own
