"""What the audit says about a schedule."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.plan import Score, Term


@dataclass(frozen=True)
class Violation:
    """A broken rule or wish. It belongs to a planned course, to a term, or to the whole plan."""

    kind: str
    text: str
    course: str | None = None
    term: int | None = None
    related: tuple[str, ...] = ()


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

    @property
    def valid(self) -> bool:
        return not self.violations
