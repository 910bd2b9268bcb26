"""What a student has done, and what they want."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from studyplanner.curriculum.keys import (
    CODES,
    COURSES,
    CREDITS,
    HOURS,
    ONE_OR_MORE,
    PLANNED_TERM,
    Many,
    MappingType,
    NumberType,
    Text,
    demand,
    fact,
    hint,
)
from studyplanner.curriculum.limits import MAX_CODE_LENGTH, MAX_TERMS, YEARS
from studyplanner.curriculum.timetable import BusyTime, SectionName
from studyplanner.translation import gettext_noop as _

_AT_MOST, _ALLOW_MORE = _("A term holds at most {value}."), _("allow {value} a term")
_AT_LEAST, _ALLOW_LESS = _("A term holds at least {value}."), _("allow terms of only {value}")


@dataclass(frozen=True)
class Attempt:
    """One line of a transcript. A course in progress is planned for as if it will be passed."""

    course: str
    status: Literal["passed", "failed", "in_progress"] = "passed"
    term: str | None = None
    grade: str | None = None
    credits: Decimal | None = None
    """The credits that the attempt earned, if they differ from the catalogue's figure."""
    terms_left: int = 0
    """For an attempt in progress: the number of planned terms through which it runs before it is passed.

    Optional terms are counted, although the course pauses in them.
    """


@dataclass(frozen=True)
class Transfer:
    """Transfer credit, earned outside the programme's own courses."""

    credits: Decimal
    name: str = ""
    area: str | None = None
    term: int | None = None
    """The planned term at whose end the credit is earned, or None if it is earned already."""
    course: str | None = None
    """The course that the credit counts as a pass of, if any."""


@dataclass(frozen=True)
class Student:
    """A student's record and wishes. Planned terms count from 1."""

    version: str | None = hint(None, "own")
    start: str | None = fact(None, "season")
    year: int | None = fact(None, NumberType(*YEARS))
    """The academic year of the first planned term. Readers fill it in where a course depends on it."""
    term_number: int = fact(1, ONE_OR_MORE)
    record: tuple[Attempt, ...] = fact((), "own")
    """The student's attempts. The file's list `passed` is included, as attempts without details."""
    transfer: tuple[Transfer, ...] = fact((), "own")
    specialisation: tuple[str, ...] = demand(
        (),
        Many("area"),
        sentence=_("You chose {item}."),
        wish=_("Specialise in {item}"),
        fix=_("choose something other than {item}"),
        only_limits=True,
    )
    max_credits: Decimal | None = demand(
        None, CREDITS, _("Most credits in a term"), sentence=_AT_MOST, fix=_ALLOW_MORE, only_limits=True
    )
    min_credits: Decimal = demand(
        Decimal(0), CREDITS, _("Fewest credits in a term"), sentence=_AT_LEAST, fix=_ALLOW_LESS
    )
    max_courses: int | None = demand(
        None, COURSES, _("Most courses in a term"), sentence=_AT_MOST, fix=_ALLOW_MORE, only_limits=True
    )
    min_courses: int = demand(0, COURSES, _("Fewest courses in a term"), sentence=_AT_LEAST, fix=_ALLOW_LESS)
    max_hours: int | None = demand(
        None, HOURS, _("Most hours of work in a term"), sentence=_AT_MOST, fix=_ALLOW_MORE, only_limits=True
    )
    term_credits: Mapping[int, Decimal] = demand(
        {},
        MappingType(PLANNED_TERM, CREDITS),
        sentence=_("Term {item} holds at most {value}."),
        wish=_("At most {value} in {item}"),
        fix=_("allow {value} in term {item}"),
        only_limits=True,
    )
    course_credits: Mapping[str, Decimal] = demand(
        {},
        MappingType("course", CREDITS),
        sentence=_("You take {item} with {value}."),
        wish=_("{item} with {value}"),
        fix=_("leave the size of {item} open"),
        only_limits=True,
    )
    """The credits at which to plan each course of variable size."""
    pinned: Mapping[str, int] = demand(
        {}, MappingType("course", PLANNED_TERM), wish=_("{item} in {value}"), fix=_("unpin {item}")
    )
    wanted: tuple[str, ...] = demand(
        (), CODES, sentence=_("You want to take {item}."), wish=_("Take {item}"), fix=_("do without {item}")
    )
    banned: tuple[str, ...] = demand(
        (),
        CODES,
        sentence=_("You do not want to take {item}."),
        wish=_("Avoid {item}"),
        fix=_("allow {item}"),
        only_limits=True,
    )
    waived: tuple[str, ...] = fact((), CODES, wish=_("Prerequisites waived: {item}"))
    terms: int | None = fact(None, NumberType(0, MAX_TERMS), _("Exactly this many terms"))
    max_terms: int = fact(20, NumberType(0, MAX_TERMS), _("At most this many terms"))
    """The most planned terms, optional ones included. By default, readers leave room for 20 regular ones."""
    interests: tuple[str, ...] = hint((), Many(Text(MAX_CODE_LENGTH)))
    """What the student is interested in, as words or as patterns for course codes."""
    extra_seasons: tuple[str, ...] = fact((), Many("season"))
    substitutes: Mapping[str, str] = fact(
        {}, MappingType("course", "course"), wish=_("{value} in place of {item}")
    )
    counted: Mapping[str, str] = fact(
        {}, MappingType("course", "leaf"), wish=_("{item} counts toward {value}")
    )
    offered: Mapping[str, tuple[int, ...]] = fact(
        {}, MappingType("course", Many(PLANNED_TERM)), wish=_("{item} also runs in {value}")
    )
    due: Mapping[str, int] = demand(
        {},
        MappingType("course", PLANNED_TERM),
        sentence=_("You need {item} done by term {value}."),
        wish=_("{item} done by {value}"),
        fix=_("drop the deadline for {item}"),
    )
    retake: tuple[str, ...] = demand(
        (),
        CODES,
        sentence=_("You want to take {item} again."),
        wish=_("Retake {item}"),
        fix=_("do without retaking {item}"),
    )
    max_year_credits: Decimal | None = demand(
        None,
        CREDITS,
        _("Most credits in a year"),
        _("In the planned terms of one academic year."),
        sentence=_("An academic year holds at most {value}."),
        fix=_("allow {value} a year"),
        only_limits=True,
    )
    retakable: frozenset[str] = frozenset()
    """The retakes that the whole request allows, set while a conflict is narrowed down. Files lack it."""
    busy: tuple[BusyTime, ...] = demand(
        (),
        Many("busy"),
        sentence=_("You are busy on {item}."),
        wish=_("Busy on {item}"),
        fix=_("keep {item} open for classes"),
        only_limits=True,
    )
    sections: tuple[SectionName, ...] = demand(
        (),
        Many("section"),
        sentence=_("You chose {item}, in term 1."),
        wish=_("Attend {item}"),
        fix=_("let go of {item}"),
    )
    """The sections that the student holds or wants in the first planned term."""
    allowed_clashes: tuple[tuple[str, str], ...] = fact((), Many("pair"), wish=_("May overlap: {item}"))

    @property
    def passes(self) -> tuple[Attempt, ...]:
        """The attempts that a plan builds on, those in progress included."""
        return tuple(attempt for attempt in self.record if attempt.status != "failed")

    @property
    def running(self) -> tuple[Attempt, ...]:
        """The attempts in progress that run on into the plan; for each course, the one that ends last."""
        going_on = (one for one in self.record if one.status == "in_progress" and one.terms_left)
        by_end = sorted(going_on, key=lambda attempt: attempt.terms_left)
        return tuple({attempt.course: attempt for attempt in by_end}.values())

    @property
    def passed(self) -> set[str]:
        """The codes of the courses that are passed or in progress. Transfer credit is not included."""
        return {attempt.course for attempt in self.passes}

    def holds(self, course: str) -> bool:
        """Whether a pin or a section ties the course to a term."""
        return course in self.pinned or any(name.course == course for name in self.sections)

    def letting_go(self, course: str) -> "Student":
        """Returns the student without the course's pin and sections."""
        pinned = {code: term for code, term in self.pinned.items() if code != course}
        return replace(
            self, pinned=pinned, sections=tuple(one for one in self.sections if one.course != course)
        )
