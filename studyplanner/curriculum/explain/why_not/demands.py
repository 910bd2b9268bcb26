"""Splits a request into *demands*, its single wishes and rules, so that each can be left out."""

from collections.abc import Iterator
from dataclasses import replace
from enum import IntEnum, auto
from typing import Any, NamedTuple

from studyplanner.curriculum.calendar import optional_seasons
from studyplanner.curriculum.keys import Key, NumberType, courses_in, keys_of, stated_keys
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Area, Course, Programme
from studyplanner.curriculum.student import Student


class Kind(IntEnum):
    """Lists the kinds of demand in the order in which a conflict is shown."""

    WISH = auto()
    RUNNING = auto()
    HORIZON = auto()
    LOAD = auto()
    OPTIONAL = auto()
    PROGRAMME = auto()
    AREA = auto()
    COMPULSORY = auto()
    COURSE = auto()
    TIMES = auto()


_HOLDERS = {
    Kind.WISH: Student,
    Kind.LOAD: Student,
    Kind.PROGRAMME: Programme,
    Kind.AREA: Area,
    Kind.COURSE: Course,
}


class Demand(NamedTuple):
    kind: Kind
    name: str = ""
    """The name of the key that states the demand, such as `max_credits`, if a key does."""
    owner: str = ""
    """The course, the area or the programme that has the key."""
    item: Any = None

    @property
    def key(self) -> Key:
        return keys_of(_HOLDERS[self.kind])[self.name]

    @property
    def course(self) -> str:
        """Returns the course that the demand is about, or ""."""
        if self.kind is Kind.COURSE:
            return self.owner
        if self.name:
            return next(iter(courses_in(self.key.item_type, self.item)), "")
        return self.item if self.kind in (Kind.RUNNING, Kind.COMPULSORY, Kind.TIMES) else ""

    @property
    def place(self) -> tuple[int, int]:
        """Returns the demand's place in a shown conflict: by its kind, then in the order of the keys."""
        return self.kind, list(keys_of(_HOLDERS[self.kind])).index(self.name) if self.name else 0

    def value(self, request: Request) -> Any:
        programme = request.programme
        if self.owner:
            holder = programme.by_code[self.owner] if self.kind is Kind.COURSE else member_of(programme, self)
            return getattr(holder, self.name)
        value = getattr(request.student, self.name)
        return getattr(programme, self.name) if value is None else value


def member_of(programme: Programme, demand: Demand) -> Programme:
    return next(member for member in programme.members if member.code == demand.owner)


def with_own_limits(request: Request) -> Request:
    """Moves the programme's limit on hours to the student, and its limit on attempts to the courses."""
    programme, student = request.programme, request.student
    if programme.max_hours is None and programme.max_attempts is None:
        return request
    courses = (replace(c, max_attempts=c.max_attempts or programme.max_attempts) for c in programme.courses)
    hours = programme.max_hours if student.max_hours is None else student.max_hours
    programme = replace(programme, courses=tuple(courses), max_hours=None, max_attempts=None)
    return Request(programme, replace(student, max_hours=hours))


def demands_of(holder: object, kind: Kind, owner: str = "") -> Iterator[Demand]:
    for key, value in stated_keys(holder):
        if key.role == "demand":
            yield from (Demand(kind, key.name, owner, item) for item in key.items(value))


def _is_load(key: Key) -> bool:
    return isinstance(key.item_type or key.type, NumberType)


def wish_demands(request: Request) -> list[Demand]:
    """Returns what the student asked for, apart from the number of terms and their loads."""
    return [demand for demand in demands_of(request.student, Kind.WISH) if not _is_load(demand.key)]


def running_course_demands(request: Request) -> list[Demand]:
    """Returns the courses in progress that go on into the plan. One that is left out counts as passed."""
    return [Demand(Kind.RUNNING, item=attempt.course) for attempt in request.student.running]


CREDIT_CAP = Demand(Kind.LOAD, "max_credits")
"""This demand is the cap on credits per term: the student's, or else the programme's."""


def load_limits(request: Request) -> list[Demand]:
    student = with_own_limits(request).student
    unused = (season for season in optional_seasons(request.programme) if season not in student.extra_seasons)
    limits = (d for d in demands_of(student, Kind.LOAD) if _is_load(d.key) and d != CREDIT_CAP)
    return [*limits, CREDIT_CAP, *(Demand(Kind.OPTIONAL, item=season) for season in unused)]


def degree_rules(request: Request) -> list[Demand]:
    """Returns the degree's rules. The total is last, and so is dropped last: it explains in one line."""
    programme = request.programme
    found = [demand for area in programme.areas() for demand in demands_of(area, Kind.AREA, area.name)]
    for member in reversed(programme.members):
        found += demands_of(member, Kind.PROGRAMME, member.code)
    return sorted(found, key=lambda demand: not demand.key.only_limits)


def course_rules(request: Request) -> list[Demand]:
    """Returns the rules of all courses, counting the times at which a course meets as one rule."""
    programme = request.programme
    listed = {code for timetable in programme.timetables for code in timetable.by_course}
    return [
        *(demand for course in programme.courses for demand in demands_of(course, Kind.COURSE, course.code)),
        *(Demand(Kind.TIMES, item=course.code) for course in programme.courses if course.code in listed),
    ]
