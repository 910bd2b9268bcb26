"""What is left to plan for one student, in whole numbers, with their record already worked in."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import accumulate, count, islice
from typing import Literal, NamedTuple, Protocol

from studyplanner.curriculum.defaults import Register
from studyplanner.curriculum.encoding.constraints import (
    ALWAYS,
    EVERY_TERM,
    Bound,
    Condition,
    Pool,
    Reach,
    conjuncts,
)
from studyplanner.curriculum.encoding.week import TermTimes

SCALE = 1000
"""Credits and shortfalls are counted in thousandths."""
LOAD_STEP = SCALE // 100
"""A course of several terms spreads its credits in hundredths."""

Run = tuple[int, int]
"""An option's id, and the term in which it starts."""
Aim = Literal["moves", "additions", "distance", "credits", "shortfall", "peak", "oddness", "drift"]
"""What is minimised within one horizon."""
CHANGES: tuple[Aim, ...] = ("moves", "additions", "distance")
"""From an earlier plan: the runs that it lacks, those of courses that it lacks, and how far the rest move."""
DISTANCE_BESIDE_MOVABLE = 3
"""A course that comes a term sooner is worth two movable ones that come a term later."""
CROWDS = (1, 2, 3)
"""The numbers of courses in one term beyond which a `Spread` counts each further one."""
ENLARGING = 140
"""The oddness of each unit above a course's lower end: between a likely elective's and an odd one's."""


def scaled(amount: Decimal) -> int:
    return int(amount * SCALE)


def spread(total: int, terms: int, step: int) -> tuple[int, ...]:
    """Even shares in whole steps, with the rest in the last."""
    share = total // (terms * step) * step
    return (share,) * (terms - 1) + (total - share * (terms - 1),)


@dataclass(frozen=True)
class OpenDefault:
    """A default of a course, less what the record settles."""

    register: Register
    others: tuple[int, ...]
    """The options that a `passed` or `alongside` register is about."""
    direction: int
    relevance: int
    target: int
    terms: range = EVERY_TERM
    """The starts that it applies to. What the record has still to come changes it from term to term."""

    def shortfall(self, value: int) -> int:
        return self.relevance * max(0, self.direction * (self.target - value))


@dataclass(eq=False, slots=True)
class Option:
    """A course that can still be planned. Each of its sizes is an option of its own, and so is a retake.

    It is filled in while the instance is prepared, since copying thousands is slow, and never changed later.
    """

    id: int
    code: str
    family: str
    """Names its class of equivalents."""
    credits: int
    loads: tuple[int, ...]
    """The credits that it puts on each term in which it runs."""
    hours: tuple[int, ...]
    runs: int
    """How often it may be planned, its other sizes included."""
    earns: bool
    duration: int
    requires: Condition = ALWAYS
    bounds: tuple[Bound, ...] = ()
    """Those of the instance that it is part of."""
    advice: tuple[OpenDefault, ...] = ()
    away: tuple[int, ...] = ()
    """By term from 1: the shortfall of lying away from its usual term. Empty where it has none."""
    charges: tuple[int, ...] = ()
    """The same for the shortfall on its defaults that no plan avoids."""
    unlikely: int = 0
    """What choosing it adds to the oddness in any term."""
    added: int = 0
    """The credits by which the plan enlarges it."""

    @property
    def companions(self) -> list[Pool]:
        """One option of each must be running when it starts."""
        parts = conjuncts(self.requires)
        return [part.pool for part in parts if isinstance(part, Reach) and part.pool.kind == "running"]

    def rivals(self, *measures: str) -> list[int]:
        """The options, itself among them, that share a bound of 1 on such a measure with it."""
        return [
            n for bound in self.bounds if bound.upper == 1 and bound.measure in measures for n in bound.ids
        ]

    def own_shortfall(self, term: int) -> int:
        """What a run pays in a term, whatever else is planned."""
        return self.charge(term) + (self.away[term - 1] if self.away else 0)

    def charge(self, term: int) -> int:
        return self.charges[term - 1] if self.charges else 0

    @property
    def usual_term(self) -> int | None:
        """The first planned term that is its usual one, or else the nearest."""
        return 1 + self.away.index(min(self.away)) if self.away else None


class Standing(NamedTuple):
    """How a pass counts in one area."""

    term: int = 0
    """From the end of this planned term on."""
    is_pass_fail: bool = False

    def rank(self, deadline: int) -> tuple[bool, bool, int]:
        """Of several ways in which it could, an area goes by the lowest."""
        return self.term > deadline, self.is_pass_fail, self.term


@dataclass(frozen=True, eq=False)
class Need:
    """An area, with its patterns resolved to classes of equivalents."""

    name: str
    families: frozenset[str]
    parts: tuple["Need", ...]
    choose: int | None
    compulsory: tuple[frozenset[str], ...]
    """A pass of one family of each group must count in it."""
    min_credits: int
    max_credits: int | None
    min_courses: int
    shared: bool
    certain: bool
    """It is among the chosen areas of every plan."""
    transfers: tuple[tuple[int, int], ...]
    """The credits of each, and the planned term at whose end it comes."""
    ceiling: int | None
    max_courses: int | None = None
    """How many passes may count in it; in a shared area, a ceiling."""
    free: bool = False
    barred: bool = False
    """It may not be chosen."""
    standings: Mapping[tuple[str, int], Standing] = field(default_factory=dict)
    """The passes of the record that it admits, by family and place."""
    admits_planned: Callable[[int], bool] = lambda credits: True
    max_pass_fail: int | None = None
    deadline: int = EVERY_TERM[-1]
    """It is met by what is passed by the end of this term."""
    further: tuple[int, ...] | None = None
    """One of these options is planned, if it is chosen."""

    @property
    def transfer(self) -> int:
        return sum(credits for credits, _ in self.transfers)

    @property
    def has_ceiling(self) -> bool:
        return self.ceiling is not None or (self.shared and self.max_courses is not None)

    def walk(self) -> Iterator["Need"]:
        yield self
        for part in self.parts:
            yield from part.walk()


@dataclass(frozen=True)
class Degree:
    """One of the programmes to be met. It has its own assignment of passes to areas."""

    needs: tuple[Need, ...]
    total_credits: int
    """What the areas must hand up; transfer credit outside them is taken off."""
    courses_twice: int | None = None
    credits_twice: int | None = None
    """The limits on what counts both here and in an earlier programme."""

    def walk(self) -> Iterator[Need]:
        for need in self.needs:
            yield from need.walk()


class Preference(NamedTuple):
    """A default on the sum of the planned options' weights, which adds to the oddness."""

    weights: Mapping[int, int]
    direction: int
    target: int
    relevance: int


class Spread(NamedTuple):
    """Courses that should not crowd into one term."""

    codes: Collection[str]
    weight: int
    """The drift of a course beyond each of the `CROWDS`: up to four in a term, that of each pair."""


class Yardstick(Protocol):
    """What makes a plan of one horizon sensible. Costs are in thousandths, by term from 1."""

    @property
    def bands(self) -> Sequence[tuple[int, int] | None]:
        """The planned loads between which each term is even."""

    @property
    def load_weight(self) -> int:
        """The oddness of a load outside its band, for each unit of it."""

    @property
    def advice_weight(self) -> int:
        """The drift of a unit of shortfall on the defaults."""

    @property
    def point(self) -> int:
        """The oddness of the smallest fault of an ordinary course."""

    @property
    def overlap_weight(self) -> int:
        """The oddness of each course that is too many for the times of an earlier year."""

    @property
    def spreads(self) -> Sequence[Spread]: ...

    def oddness(self, code: str) -> Sequence[int]: ...

    def drift(self, code: str) -> Sequence[int]: ...


@dataclass(frozen=True)
class Limits:
    """What may be planned in one term, beside the courses in progress."""

    max_credits: int
    min_credits: int = 0
    max_courses: int | None = None
    min_courses: int = 0
    max_hours: int | None = None
    carried: int = 0
    """The credits that courses in progress put on it."""


@dataclass(frozen=True)
class Instance:
    """Planning within a horizon: one term for each entry of `limits`."""

    options: Mapping[int, Option]
    starts: Mapping[int, tuple[int, ...]]
    """The terms in which each option can start, in order."""
    limits: tuple[Limits, ...]
    degrees: tuple[Degree, ...]
    passes: Mapping[str, tuple[int, ...]]
    """The credits of each pass of the record that earns, by family."""
    bounds: tuple[Bound, ...]
    backed: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    """By family: the place of the pass that a retake backs, and the term at whose end that is earned."""
    near: frozenset[Run] = frozenset()
    """Every other run counts as a move."""
    resized: frozenset[int] = frozenset()
    """Options of the earlier plan's courses in other sizes. That adds to the distance like a term."""
    missed: frozenset[int] = frozenset()
    """Options that were to be passed before term 1."""
    spare: tuple[tuple[tuple[int, ...], int], ...] = ()
    """Groups of options, each with a number of runs. A run less counts like an addition."""
    movable: frozenset[int] = frozenset()
    """Options of the earlier plan whose moves add only to the distance, and less than others do."""
    unlike: tuple[tuple[frozenset[Run], int], ...] = ()
    """Runs of other plans, and how many of them a plan may share."""
    least_credits: int = 0
    """Every plan is known to have so many planned credits."""
    necessary: frozenset[int] = frozenset()
    """Options that are known to be in every plan."""
    optional: frozenset[int] = frozenset()
    """The terms in which a course that has started pauses, those past the horizon too."""
    unused: frozenset[int] = frozenset()
    """Those of them in which it pauses even if it has started in one."""
    least_terms: int = 0
    preferences: tuple[Preference, ...] = ()
    yardstick: Yardstick | None = None
    weeks: Mapping[int, TermTimes] = field(default_factory=dict)
    """By term, where it has a timetable."""
    in_progress: Mapping[int, Sequence[str]] = field(default_factory=dict)
    """By term: the courses of the record that still run in it."""

    def span(self, duration: int, start: int) -> Sequence[int]:
        """The terms in which a run goes on."""
        if duration == 1 or not self.optional:
            return range(start, start + duration)
        pauses = self.unused if start in self.optional else self.optional
        later = (term for term in count(start + 1) if term not in pauses)
        return (start, *islice(later, duration - 1))

    def end(self, option: Option, start: int) -> int:
        return start if option.duration == 1 else self.span(option.duration, start)[-1]

    def ready(self, pool: Pool, option: Option, start: int) -> int:
        """The first term in which a run counts in the pool."""
        return start if pool.kind in ("started", "running") else self.end(option, start) + 1

    def counts(self, bound: Bound, option: Option, start: int) -> bool:
        """Whether a bound on starts or ends counts the run."""
        return (start if bound.measure == "starts" else self.end(option, start)) in bound.terms

    @cached_property
    def demands(self) -> list[Bound]:
        """The bounds that ask for a run in certain terms."""
        return [bound for bound in self.bounds if bound.lower and bound.measure in ("starts", "ends")]

    @cached_property
    def pins(self) -> set[Run]:
        """The runs of the demands that leave only one term."""
        fixed = (bound for bound in self.demands if bound.measure == "starts" and len(bound.terms) == 1)
        return {(number, bound.terms[0]) for bound in fixed for number in bound.ids}

    def change(self, aim: Aim, run: Run) -> int:
        """What the run adds to one of the `CHANGES`."""
        number, term = run
        if aim == "distance":
            weight = DISTANCE_BESIDE_MOVABLE if self.movable and number not in self.movable else 1
            away = min((abs(term - origin) for origin in self.origins.get(number, ())), default=0)
            return weight * (away + (number in self.resized))
        if run in self.near:
            return 0
        return int(number not in self.origins or (aim == "moves" and number not in self.movable))

    @property
    def unchanged(self) -> frozenset[Run]:
        return frozenset(run for run in self.near if run[0] not in self.resized)

    @cached_property
    def origins(self) -> Mapping[int, list[int]]:
        """The terms in which the earlier plan has each of its options; 0 for one that is only `missed`."""
        origins = defaultdict(list)
        for number, term in self.near:
            origins[number].append(term)
        return {number: [0] for number in self.missed} | origins

    @property
    def horizon(self) -> int:
        return len(self.limits)

    @cached_property
    def capacity(self) -> tuple[int, ...]:
        """The most credits that fit into the first 0, 1, 2, ... terms."""
        return tuple(accumulate((limits.max_credits for limits in self.limits), initial=0))

    def room(self, horizon: int, step: int = 1, peak: float = math.inf) -> int:
        """The most credits, in multiples of the step, that so many terms hold within the bounds on loads."""
        caps = (max(0, min(term.max_credits, peak - term.carried)) for term in self.limits[:horizon])
        free = [int(cap) // step * step for cap in caps]
        loads = (bound for bound in self.bounds if bound.measure == "load")
        return sum(free) - sum(
            max(0, sum(free[bound.terms[0] - 1 : bound.terms[-1]]) - (bound.upper or 0) // step * step)
            for bound in loads
        )

    @cached_property
    def retakes(self) -> Mapping[str, list[Option]]:
        """The options that earn nothing, by family."""
        retakes = defaultdict(list)
        for option in (option for option in self.options.values() if not option.earns):
            retakes[option.family].append(option)
        return dict(retakes)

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
        for degree in self.degrees:
            yield from degree.walk()

    def of_families(self, families: frozenset[str]) -> list[int]:
        """The options that earn for any of these."""
        return [option.id for family in sorted(families) for option in self.families.get(family, ())]
