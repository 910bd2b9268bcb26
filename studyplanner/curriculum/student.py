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


@dataclass(frozen=True)
class Transfer:
    """Credit from elsewhere that matches no course."""

    credits: Decimal
    name: str = ""
    area: str | None = None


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
