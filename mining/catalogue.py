"""The outline of a degree programme: only what mining needs to know of its courses and rules."""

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
    """Courses that must be taken in the same or an earlier term."""
    together: tuple[str, ...] = ()
    excludes: tuple[str, ...] = ()
    equivalent: tuple[str, ...] = ()
    min_credits: float = 0.0
    """Credits that must be passed in earlier terms."""
    offered: tuple[int, ...] | None = None
    """The seasons in which the course runs, counted from 0. None means every season."""
    usual_term: int | None = None
    compulsory: bool = False


@dataclass(frozen=True)
class Catalogue:
    courses: tuple[Course, ...]
    total_credits: float | None = None
    standard_terms: int | None = None
    seasons: int = 2
    max_credits: float | None = None
    """The most credits that a student may take in one term."""

    @cached_property
    def by_code(self) -> Mapping[str, Course]:
        return {course.code: course for course in self.courses}
