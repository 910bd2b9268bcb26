"""What mining needs to know of a degree programme."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class Course:
    code: str
    credits: float
    requires: tuple[tuple[str, ...], ...] = ()
    """One course of each group must be passed in an earlier term."""
    concurrent: tuple[str, ...] = ()
    """Needed in the same or an earlier term."""
    together: tuple[str, ...] = ()
    excludes: tuple[str, ...] = ()
    equivalent: tuple[str, ...] = ()
    min_credits: float = 0.0
    """Credits that must be passed in earlier terms."""
    offered: tuple[int, ...] | None = None
    """Seasons, counted from 0. None is every season."""
    usual_term: int | None = None
    compulsory: bool = False


@dataclass(frozen=True)
class Catalogue:
    courses: tuple[Course, ...]
    total_credits: float | None = None
    standard_terms: int | None = None
    seasons: int = 2
    max_credits: float | None = None
    """The cap on one term."""

    @cached_property
    def by_code(self) -> Mapping[str, Course]:
        return {course.code: course for course in self.courses}
