"""What is left to plan for one student, in whole numbers, with their record already worked in."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from typing import Literal

from studyplanner.curriculum.defaults import Register

SCALE = 1000
"""Credits and shortfalls are counted in thousandths."""

Run = tuple[int, int]
"""An option's id, and the term in which it starts."""
Aim = Literal["moves", "credits", "shortfall", "peak"]
"""What is minimised within one horizon."""


def scaled(amount: Decimal) -> int:
    return int(amount * SCALE)


@dataclass(frozen=True, eq=False)
class Pool:
    """Options that add up to something, each with its weight. Equal pools are one object."""

    kind: Literal["passed", "started", "credits", "courses"]
    """A `started` run counts from its first term on, the others once they are over."""
    weights: Mapping[int, int]

    @property
    def is_threshold(self) -> bool:
        return self.kind in ("credits", "courses")

    def delay(self, option: "Option") -> int:
        """How many terms after its start a run counts."""
        return 0 if self.kind == "started" else option.duration


@dataclass(frozen=True)
class Reach:
    """The planned runs of a pool add up to `amount`."""

    pool: Pool
    amount: int = 1


@dataclass(frozen=True)
class Several:
    count: int
    parts: tuple["Condition", ...]


Condition = Reach | Several
ALWAYS = Several(0, ())
NEVER = Several(1, ())


def conjuncts(condition: Condition) -> tuple[Condition, ...]:
    """The parts that must all hold."""
    if isinstance(condition, Several) and condition.count == len(condition.parts):
        return condition.parts
    return (condition,)


def reaches(condition: Condition) -> Iterator[Reach]:
    if isinstance(condition, Reach):
        yield condition
    else:
        for part in condition.parts:
            yield from reaches(part)


@dataclass(frozen=True)
class Advice:
    """A default of a course, less what the record settles."""

    register: Register
    others: tuple[int, ...]
    """The options that a `passed` or `alongside` register is about."""
    direction: int
    relevance: int
    target: int

    def shortfall(self, value: int) -> int:
        return self.relevance * max(0, self.direction * (self.target - value))


@dataclass(frozen=True)
class Option:
    """A course that can still be planned. Taking it again for a better grade is an option of its own."""

    id: int
    code: str
    family: str
    """Names its class of equivalents."""
    credits: int
    loads: tuple[int, ...]
    """The credits that it puts on each term in which it runs."""
    hours: tuple[int, ...]
    runs: int
    """How often it may be planned."""
    earns: bool
    requires: Condition = ALWAYS
    together: tuple[tuple[int, ...], ...] = ()
    """One option of each group must be running when it starts."""
    excludes: frozenset[int] = frozenset()
    advice: tuple[Advice, ...] = ()
    usual_term: int | None = None
    """As a planned term, so it may be 0 or less."""
    charge: int = 0
    """The shortfall that it pays wherever it is planned."""

    @cached_property
    def duration(self) -> int:
        return len(self.loads)

    def own_shortfall(self, term: int) -> int:
        """What a run pays in a term, whatever else is planned."""
        return self.charge + (0 if self.usual_term is None else SCALE * abs(term - self.usual_term))


@dataclass(frozen=True, eq=False)
class Need:
    """An area, with its patterns resolved to classes of equivalents."""

    name: str
    families: frozenset[str]
    parts: tuple["Need", ...]
    choose: int | None
    all: bool
    min_credits: int
    max_credits: int | None
    min_courses: int
    shared: bool
    certain: bool
    """It is among the chosen areas of every plan."""
    transfer: int
    ceiling: int | None

    def walk(self) -> Iterator["Need"]:
        yield self
        for part in self.parts:
            yield from part.walk()


@dataclass(frozen=True)
class Limits:
    """What one term may hold."""

    max_credits: int
    min_credits: int = 0
    max_courses: int | None = None
    min_courses: int = 0
    max_hours: int | None = None


@dataclass(frozen=True)
class Task:
    """Planning within a horizon: one term for each entry of `limits`."""

    options: Mapping[int, Option]
    starts: Mapping[int, tuple[int, ...]]
    """The terms in which each option can start, in order."""
    limits: tuple[Limits, ...]
    needs: tuple[Need, ...]
    total_credits: int
    """What the areas must hand up; transfer credit outside them is taken off."""
    passes: Mapping[str, tuple[int, ...]]
    """The credits of each pass of the record that earns, by family."""
    wishes: tuple[tuple[int, ...], ...]
    """One option of each group must be planned."""
    pins: tuple[tuple[tuple[int, ...], int], ...]
    """One option of each group must start in the given term."""
    near: frozenset[Run] = frozenset()
    """Every other run counts as a move."""
    unlike: tuple[tuple[frozenset[Run], int], ...] = ()
    """Runs of other plans, and how many of them a plan may share."""
    least_credits: int = 0
    """Every plan is known to have so many planned credits."""
    necessary: frozenset[int] = frozenset()
    """Options that are known to be in every plan."""

    @property
    def horizon(self) -> int:
        return len(self.limits)

    @cached_property
    def capacity(self) -> tuple[int, ...]:
        """The most credits that fit into the first 0, 1, 2, ... terms."""
        return tuple(accumulate((limits.max_credits for limits in self.limits), initial=0))

    @cached_property
    def families(self) -> Mapping[str, list[Option]]:
        """The options that earn, by family."""
        families = defaultdict(list)
        for option in self.options.values():
            if option.earns:
                families[option.family].append(option)
        return dict(families)

    @property
    def has_minimums(self) -> bool:
        return any(limits.min_credits or limits.min_courses for limits in self.limits)

    def all_needs(self) -> Iterator[Need]:
        for need in self.needs:
            yield from need.walk()
