"""When the courses of one term meet. Data only: the audit and the encoding each interpret it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Literal, NamedTuple, Self

DAY = 24 * 60
"""The minutes of a day. Times count minutes from midnight, and days count from Monday, which is 0."""


@dataclass(frozen=True)
class Meeting:
    """One row of a timetable. A meeting without days is held by arrangement."""

    days: tuple[int, ...] = ()
    start: int = 0
    end: int = 0
    first: date | None = None
    last: date | None = None
    weeks: tuple[int, ...] | Literal["odd", "even"] | None = None
    room: str = ""

    @property
    def is_once(self) -> bool:
        return self.first is not None and self.first == self.last

    @property
    def is_weekly(self) -> bool:
        return bool(self.days) and not self.is_once


class SectionName(NamedTuple):
    course: str
    kind: str = ""
    section: str = ""


@dataclass(frozen=True)
class Section:
    course: str
    kind: str = ""
    name: str = ""
    meetings: tuple[Meeting, ...] = ()
    group: str = ""
    seats: int | None = None
    enrolled: int | None = None

    @property
    def full_name(self) -> SectionName:
        return SectionName(self.course, self.kind, self.name)

    @property
    def is_full(self) -> bool:
        return self.seats is not None and (self.enrolled or 0) >= self.seats


class BusyTime(NamedTuple):
    day: int
    start: int = 0
    end: int = DAY


@dataclass(frozen=True)
class Timetable:
    season: str
    year: int
    """The academic year of the timetable's term."""
    sections: tuple[Section, ...] = field(default=(), hash=False, repr=False)
    first_date: date | None = None
    """The earliest date of any meeting. Week 1 contains this date, and weeks begin on Monday."""
    unknown: tuple[Section, ...] = field(default=(), hash=False, repr=False)
    """The sections of courses that were unknown when the file was read. Plans ignore these sections."""

    @classmethod
    def of(cls, season: str, year: int, sections: Iterable[Section]) -> Self:
        made = cls(season, year, tuple(sections))
        dates = (day for one in made.sections for row in one.meetings for day in (row.first, row.last) if day)
        return replace(made, first_date=min(dates, default=None))

    @cached_property
    def by_course(self) -> Mapping[str, Mapping[str, list[Section]]]:
        """The sections, grouped by course code and then by kind, such as lecture or lab."""
        courses: dict[str, dict[str, list[Section]]] = {}
        for section in self.sections:
            courses.setdefault(section.course, {}).setdefault(section.kind, []).append(section)
        return courses

    def sections_of(self, course: str) -> list[Section]:
        """Returns all sections of a course, with those of one kind together."""
        return [section for own in self.by_course.get(course, {}).values() for section in own]

    def named(self, name: SectionName) -> Section | None:
        own = self.by_course.get(name.course, {}).get(name.kind, ())
        return next((section for section in own if section.name == name.section), None)
