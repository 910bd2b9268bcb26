"""Defines the data in which the audit reports on a schedule."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.plan import Assumption, Plan, Schedule, Score, Term
from studyplanner.curriculum.timetable import Section, Timetable


@dataclass(frozen=True)
class Violation:
    """Describes a broken rule or wish of a planned course, of a term, or of the whole plan."""

    kind: str
    text: str
    course: str | None = None
    term: int | None = None
    related: tuple[str, ...] = ()
    about_grades: bool = False


@dataclass(frozen=True)
class Advice:
    """Tells how far one planned course follows one piece of advice (a default)."""

    default: Default
    term: int
    value: Decimal
    shortfall: Decimal

    @property
    def met(self) -> bool:
        return self.default.delta * (self.default.target - self.value) <= 0


@dataclass(frozen=True)
class Progress:
    """Tells how far one area is met."""

    name: str
    met: bool
    chosen: bool
    """False if the area, or one above it, is an optional part that was not chosen."""
    shared: bool
    courses: tuple[str, ...]
    credits: Decimal
    passed_credits: Decimal
    """The share of `credits` that comes from the record."""
    needed_credits: Decimal
    needed_courses: int
    missing: str
    """Says in words what the area still lacks. It is empty when the area is met."""
    parts: tuple["Progress", ...] = ()
    exceeded: bool = False
    """Whether the plan goes past the area's upper limit."""
    check: str = ""
    """The condition that an advisor must still confirm, even where the area is `met`."""
    not_counted: tuple[tuple[str, str], ...] = ()
    """The passes that the area lists but turns down unless retaken, each with the unmet condition."""

    def walk(self) -> Iterator["Progress"]:
        """Yields this area and all areas below it, parents first."""
        yield self
        for part in self.parts:
            yield from part.walk()


@dataclass(frozen=True)
class Mean:
    """Gives the mean grade of the record, or of the courses that an area lists."""

    area: str
    """The area's name, which is empty for the mean of the whole record."""
    value: str
    """The mean, formatted for people to read."""
    needed: str = ""
    """The strictest minimum for this mean, if there is one."""
    short: bool = False
    weakest: str = ""
    """The course that lowers the mean most. It is set only where the mean has a minimum."""


@dataclass(frozen=True)
class Week:
    """Tells in which sections the courses of one term are attended."""

    timetable: Timetable
    is_guess: bool
    """Whether the timetable is an earlier year's, which binds nothing."""
    sections: tuple[Section, ...]
    """One section of each kind per listed course. They overlap only as `faults` says, or by exception."""
    unlisted: tuple[str, ...] = ()
    faults: tuple[Violation, ...] = ()
    """The week's overlaps and unknown sections. In a guessed week they are only warnings."""


@dataclass(frozen=True)
class Audit:
    violations: tuple[Violation, ...]
    """Everything that keeps the schedule from being a plan, unmet areas included."""
    terms: tuple[Term, ...]
    areas: Mapping[str, tuple[str, ...]]
    progress: tuple[Progress, ...]
    total_credits: Decimal
    """The credits that count toward the degree's total, after the areas' limits."""
    advice: tuple[Advice, ...]
    score: Score
    assumptions: tuple[Assumption, ...] = ()
    counted_twice: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The courses that each added programme shares with an earlier one, outside shared and free areas."""
    added_credits: Mapping[str, Decimal] = field(default_factory=dict)
    """The `total_credits` of each added programme."""
    means: tuple[Mean, ...] = ()
    """The means of the whole record and of each chosen area that has a minimum, if there are grades."""
    retakes: tuple[tuple[str, int], ...] = ()
    """The planned retakes of passed courses, which earn nothing, each with the term that it starts in."""

    @property
    def valid(self) -> bool:
        return not self.violations

    def not_counted(self, area: str) -> list[tuple[str, str]]:
        """Returns the passes that the named area or its parts turn down, each with the unmet condition."""
        named = (one for top in self.progress for one in top.walk() if one.name == area)
        return list(dict.fromkeys(pair for one in named for part in one.walk() for pair in part.not_counted))

    @property
    def schedule(self) -> Schedule:
        return self.as_plan().schedule

    def as_plan(self) -> Plan:
        """Returns a valid schedule as a plan that claims no proof of being the best."""
        return Plan(
            "feasible",
            self.terms,
            self.areas,
            self.score,
            assumptions=self.assumptions,
            counted_twice=self.counted_twice,
        )
