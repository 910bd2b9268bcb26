"""A request for a plan, and the answer to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.sizes import with_sizes
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.timetable import SectionName
from studyplanner.curriculum.usage import Usage

Goal = Literal["recommended", "balanced", "typical"]
Status = Literal["optimal", "feasible", "unknown", "impossible"]
Criterion = Literal["terms", "credits", "shortfall", "peak", "pace", "oddness", "drift"]
"""What a search minimises. `pace`, `oddness` and `drift` belong to the goal `typical`."""
Schedule = tuple[tuple[str, ...], ...]
"""The codes of the courses that start in each planned term, empty terms included. See `sizes`."""


@dataclass(frozen=True)
class Request:
    programme: Programme
    student: Student = field(default_factory=Student)
    defaults: tuple[Default, ...] = ()
    goal: Goal = "recommended"
    usage: Mapping[str, Usage] = field(default_factory=dict)
    """What the log says of each course, by course code. It is empty without a log."""


@dataclass(frozen=True)
class EarlierPlan:
    """What the search `keep` uses of an earlier plan, besides the schedule of its remaining terms."""

    missed: tuple[str, ...] = ()
    """The courses of the plan's past terms. One that was not passed is planned again rather than replaced."""
    spare: tuple[str, ...] = ()
    """Courses that stay even if no rule needs them: all of them, if the student has no other credit."""
    slots: tuple[str, ...] | None = None
    """The courses that stood in for open choices, if the earlier plan had the goal `typical`."""
    open_choices: tuple[str, ...] = ()
    movable: tuple[str, ...] = ()
    """Courses that are the first to be moved, and that make way for a missed course to come sooner."""


@dataclass(frozen=True)
class Term:
    season: str
    courses: tuple[str, ...]
    credits: Decimal
    hours: int = 0
    continuing: tuple[str, ...] = ()
    """Courses that started in an earlier term and still run."""
    year: int | None = None
    open: tuple[str, ...] = ()
    """The term's courses that only stand in for a choice left to the student."""
    sizes: Mapping[str, Decimal] = field(default_factory=dict, hash=False)
    """The credits of the term's variable-size courses that are planned above their smallest size."""
    sections: tuple[SectionName, ...] | None = None
    """The sections to attend, if the term's own timetable is known."""


@dataclass(frozen=True)
class Score:
    terms: int
    credits: Decimal
    shortfall: Decimal
    peak: Decimal


@dataclass(frozen=True)
class ConflictLine:
    """One wish or rule among those that cannot all hold."""

    text: str
    courses: tuple[str, ...] = ()


Clash = ConflictLine
"""The released name of `ConflictLine`."""


@dataclass(frozen=True)
class Assumption:
    """Something that a plan takes on trust."""

    text: str
    courses: tuple[str, ...] = ()
    about_grades: bool = False
    out_of_reach: bool = False
    """Whether it assumes an average that no grades can reach, so that the plan is not enough to graduate."""


@dataclass(frozen=True)
class Fix:
    """A change of wishes for which an audited plan was found."""

    text: str
    student: Student
    terms: int


@dataclass(frozen=True)
class Plan:
    status: Status
    terms: tuple[Term, ...] = ()
    areas: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The passes that count in each area, by the area's name. Passes from the record are included."""
    score: Score | None = None
    """The plan's figures, or None if no plan was found."""
    seconds: float = 0.0
    proved: tuple[Criterion, ...] = ()
    """The criteria on which no plan is better, as proved by the search, in the goal's order."""
    timed_out: bool = False
    """Whether the time limit or a cancellation stopped the search before it had finished."""
    waits_for: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For each course, the planned courses that the engine's partial order keeps directly before it."""
    conflict: tuple[ConflictLine, ...] = ()
    fixes: tuple[Fix, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    counted_twice: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Each added programme's courses that also count in an earlier one, outside shared and free areas."""
    open_choices: tuple[str, ...] = ()
    """The areas whose choice of parts nothing decides, so that the student should be asked."""
    goal: Goal | None = None
    """The goal, set only for `typical`, whose plans carry further details."""
    fewest_terms: int | None = None
    """The least possible number of terms, if the search for `typical` or `keep` has proved it."""

    @property
    def schedule(self) -> Schedule:
        return tuple(with_sizes(term.courses, term.sizes) for term in self.terms)
