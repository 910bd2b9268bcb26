"""What a student has done, and what they want."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal


@dataclass(frozen=True)
class Attempt:
    """One line of a transcript. A course in progress is planned for as if it will be passed."""

    course: str
    status: Literal["passed", "failed", "in_progress"] = "passed"
    term: str | None = None
    grade: str | None = None
    credits: Decimal | None = None
    """What it earned, where that is not the catalogue's figure."""
    terms_left: int = 0
    """In progress: it runs on through the first so many planned terms, and is passed after them.

    Optional terms count among these, though it pauses in them.
    """


@dataclass(frozen=True)
class Transfer:
    """Credit from elsewhere."""

    credits: Decimal
    name: str = ""
    area: str | None = None
    term: int | None = None
    """The planned term at whose end it is earned; None if it is earned already."""
    course: str | None = None
    """The course as a pass of which it counts."""


@dataclass(frozen=True)
class Student:
    """Planned terms count from 1."""

    version: str | None = None
    start: str | None = None
    year: int | None = None
    """The academic year of the first planned term. Readers fill it in where a course depends on it."""
    term_number: int = 1
    record: tuple[Attempt, ...] = ()
    """Holds the file's `passed` too, as attempts without details."""
    transfer: tuple[Transfer, ...] = ()
    specialisation: tuple[str, ...] = ()
    """Names of areas that must be among the chosen parts."""
    max_credits: Decimal | None = None
    min_credits: Decimal = Decimal(0)
    max_courses: int | None = None
    min_courses: int = 0
    max_hours: int | None = None
    term_credits: Mapping[int, Decimal] = field(default_factory=dict)
    course_credits: Mapping[str, Decimal] = field(default_factory=dict)
    """The size at which to plan a course of variable size."""
    pinned: Mapping[str, int] = field(default_factory=dict)
    wanted: tuple[str, ...] = ()
    banned: tuple[str, ...] = ()
    waived: tuple[str, ...] = ()
    terms: int | None = None
    max_terms: int = 20
    """Optional terms count too. Readers raise the default to leave room for 20 regular ones."""
    interests: tuple[str, ...] = ()
    """Words, or patterns for codes."""
    extra_seasons: tuple[str, ...] = ()
    substitutes: Mapping[str, str] = field(default_factory=dict)
    """For a course that is asked for, the one that is accepted in its place."""
    counted: Mapping[str, str] = field(default_factory=dict)
    """For a course, an area that lists it by exception."""
    offered: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """For a course, further planned terms in which it starts."""
    due: Mapping[str, int] = field(default_factory=dict)
    """For a course, the planned term by which it must have ended."""

    @property
    def passes(self) -> tuple[Attempt, ...]:
        """The attempts that a plan builds on, those in progress included."""
        return tuple(attempt for attempt in self.record if attempt.status != "failed")

    @property
    def running(self) -> tuple[Attempt, ...]:
        """The attempts that go on into the plan: of each course, the one that ends last."""
        going_on = (one for one in self.record if one.status == "in_progress" and one.terms_left)
        by_end = sorted(going_on, key=lambda attempt: attempt.terms_left)
        return tuple({attempt.course: attempt for attempt in by_end}.values())

    @property
    def passed(self) -> set[str]:
        """The courses of `passes`. Transfer credit is not among them."""
        return {attempt.course for attempt in self.passes}
