"""What the audit says about a schedule."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.plan import Assumption, Plan, Schedule, Score, Term
from studyplanner.curriculum.timetable import Section, Timetable


@dataclass(frozen=True)
class Violation:
    """A broken rule or wish. It belongs to a planned course, to a term, or to the whole plan."""

    kind: str
    text: str
    course: str | None = None
    term: int | None = None
    related: tuple[str, ...] = ()
    about_grades: bool = False


@dataclass(frozen=True)
class Advice:
    """How one planned course fares on one default."""

    default: Default
    term: int
    value: Decimal
    shortfall: Decimal

    @property
    def met(self) -> bool:
        return self.default.delta * (self.default.target - self.value) <= 0


@dataclass(frozen=True)
class Progress:
    """How far one area is met."""

    name: str
    met: bool
    chosen: bool
    """False for a part that its parent's `choose` leaves out, and for all below it."""
    shared: bool
    courses: tuple[str, ...]
    credits: Decimal
    passed_credits: Decimal
    """The share of `credits` that comes from the record."""
    needed_credits: Decimal
    needed_courses: int
    missing: str
    """What is still missing, in words; empty when met."""
    parts: tuple["Progress", ...] = ()
    exceeded: bool = False
    """Whether the plan goes past its ceiling."""
    check: str = ""
    """What an advisor must still confirm, even where it is `met`."""
    not_counted: tuple[tuple[str, str], ...] = ()
    """The record's passes that it lists but turns down, unless they are retaken, each with the condition."""

    def walk(self) -> Iterator["Progress"]:
        """Yields this area and all areas below it, parents first."""
        yield self
        for part in self.parts:
            yield from part.walk()


@dataclass(frozen=True)
class Mean:
    """The mean grade of the record, or of the courses that an area lists."""

    area: str
    """Empty for the whole record."""
    value: str
    """As people read it."""
    needed: str = ""
    """The strictest minimum, if there is one."""
    short: bool = False
    weakest: str = ""
    """The course that lowers it most, where it has a minimum."""


@dataclass(frozen=True)
class Week:
    """How the courses that run in one term are attended."""

    timetable: Timetable
    is_guess: bool
    """The timetable is an earlier year's, and binds nothing."""
    sections: tuple[Section, ...]
    """One of each kind for each listed course. They overlap only where `faults` says so, or by exception."""
    unlisted: tuple[str, ...] = ()
    faults: tuple[Violation, ...] = ()
    """Of a guess they are warnings, and name the courses that met in today's busy hours too."""


@dataclass(frozen=True)
class Audit:
    violations: tuple[Violation, ...]
    """Everything that keeps the schedule from being a plan, unmet areas included."""
    terms: tuple[Term, ...]
    areas: Mapping[str, tuple[str, ...]]
    progress: tuple[Progress, ...]
    total_credits: Decimal
    """What the top level hands up."""
    advice: tuple[Advice, ...]
    score: Score
    assumptions: tuple[Assumption, ...] = ()
    counted_twice: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By added programme: what counts in it and in an earlier one, outside shared and free areas."""
    added_credits: Mapping[str, Decimal] = field(default_factory=dict)
    """The `total_credits` of each added programme."""
    means: tuple[Mean, ...] = ()
    """Of the whole record, and of each chosen area that asks for one. There is none without a grade."""
    retakes: tuple[tuple[str, int], ...] = ()
    """The runs that earn nothing since their class is passed, each with the term in which it starts."""

    @property
    def valid(self) -> bool:
        return not self.violations

    def not_counted(self, area: str) -> list[tuple[str, str]]:
        """The `not_counted` of the area and of its parts."""
        named = (one for top in self.progress for one in top.walk() if one.name == area)
        return list(dict.fromkeys(pair for one in named for part in one.walk() for pair in part.not_counted))

    @property
    def schedule(self) -> Schedule:
        return self.as_plan().schedule

    def as_plan(self) -> Plan:
        """For a valid schedule. It claims no proof."""
        return Plan(
            "feasible",
            self.terms,
            self.areas,
            self.score,
            assumptions=self.assumptions,
            counted_twice=self.counted_twice,
        )
