"""One version of a degree's regulations. Data only: the audit and the encoding each interpret it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Literal

from studyplanner.curriculum.rules import Rule


@dataclass(frozen=True)
class Course:
    code: str
    name: str
    credits: Decimal
    """What it earns when planned; the lower end for a course of variable size."""
    credits_up_to: Decimal | None = None
    label: str = ""
    """What people see in place of the code, such as `MATH 101` for a numeric id."""
    description: str = ""
    offered: tuple[str, ...] | None = None
    """The seasons in which it starts. None is every season, empty is never again."""
    years: tuple[int, ...] | Literal["odd", "even"] | None = None
    """The academic years in which it starts, each named by the calendar year of its first season."""
    duration: int = 1
    hours: int = 0
    requires: Rule | None = None
    together: tuple[str, ...] = ()
    excludes: tuple[str, ...] = ()
    equivalent: tuple[str, ...] = ()
    repeat: int = 1
    max_attempts: int | None = None
    usual_term: int | None = None
    level: int | None = None
    """The year of study that it is meant for."""
    popularity: Decimal | None = None
    """How many take it, in any unit."""
    clashes: tuple[str, ...] = ()
    due_term: int | None = None

    @property
    def short_name(self) -> str:
        return self.label or self.code

    @property
    def title(self) -> str:
        """The course as people see it: `CS201 Algorithms`."""
        label = self.short_name
        return self.name if f"{self.name} ".startswith(f"{label} ") else f"{label} {self.name}".strip()


@dataclass(frozen=True)
class Area:
    """A requirement. It lists courses or has parts, never both."""

    name: str
    courses: tuple[str, ...] = ()
    excepted: tuple[str, ...] = ()
    parts: tuple["Area", ...] = ()
    choose: int | None = None
    all: bool = False
    min_credits: Decimal = Decimal(0)
    max_credits: Decimal | None = None
    min_courses: int = 0
    shared: bool = False
    max_courses: int | None = None
    check: str = ""
    """Something that only an advisor can confirm."""
    free: bool = False
    """Free electives, which no limit on overlap counts. Readers hand it down to the parts, like `shared`."""

    @property
    def only_checks(self) -> bool:
        """Whether nothing in it can be met by passing courses."""
        return (
            all(part.only_checks for part in self.parts)
            if self.parts
            else bool(self.check and not self.courses)
        )

    def walk(self) -> Iterator["Area"]:
        """This area and all below it, parents first."""
        yield self
        for part in self.parts:
            yield from part.walk()


@dataclass(frozen=True)
class Overlap:
    """How much of an added programme may also count in an earlier one."""

    max_courses: int | None = None
    max_credits: Decimal | None = None


@dataclass(frozen=True)
class Catalogue:
    """A university's courses. Seasons and grades are as written, since each programme has its own."""

    name: str
    """What a programme's `catalogue` calls it."""
    courses: tuple[Course, ...]
    checked: list[tuple[tuple[Course, ...], set[str], set[str]]] = field(
        default_factory=list, init=False, repr=False, compare=False
    )
    """What the checks of the last programme found: its courses, the contradictory ones and those in reach."""

    @cached_property
    def by_code(self) -> Mapping[str, Course]:
        return {course.code: course for course in self.courses}


@dataclass(frozen=True)
class Programme:
    code: str
    name: str
    seasons: tuple[str, ...]
    """Empty for a programme that can only be added to another."""
    courses: tuple[Course, ...]
    """Those of its catalogue too."""
    requirements: tuple[Area, ...]
    """For a file without requirements, readers put in one area that makes every course compulsory."""
    max_credits: Decimal
    standard_terms: int | None = None
    total_credits: Decimal | None = None
    max_hours: int | None = None
    max_attempts: int | None = None
    grades: tuple[str, ...] | Literal["higher_is_better", "lower_is_better"] = "higher_is_better"
    """How grades compare: a list of them, best first, or the direction of a numeric scale."""
    version: str = ""
    description: str = ""
    subjects: tuple[str, ...] = ()
    """Patterns for the degree's own courses."""
    optional_seasons: Mapping[str, Decimal] = field(default_factory=dict, hash=False)
    """The cap of each season that is used only on request."""
    max_transfer: Decimal | None = None
    overlap: Overlap | None = None
    catalogue: Catalogue | None = field(default=None, hash=False, repr=False)
    added: tuple["Programme", ...] = ()
    """What `combine` has added: their areas are named `CODE: Name`, and their courses are among ours."""
    pass_grade: str | None = None
    """The weakest grade that passes, as `grades` spells it."""

    @cached_property
    def by_code(self) -> Mapping[str, Course]:
        return {course.code: course for course in self.courses}

    @property
    def members(self) -> tuple["Programme", ...]:
        """The programmes that must each be met."""
        return (self, *self.added)

    def areas(self) -> Iterator[Area]:
        """Every area at any depth, parents first, and those of added programmes last."""
        for member in self.members:
            for area in member.requirements:
                yield from area.walk()
