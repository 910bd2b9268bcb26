"""The instance: what is left to plan for one student, in whole numbers, with their record applied."""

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
    OptionPool,
    PoolReaches,
    conjuncts,
)
from studyplanner.curriculum.encoding.week import TermTimes
from studyplanner.curriculum.grouping import grouped

SCALE = 1000
"""Credits and shortfalls are counted in thousandths."""
LOAD_STEP = SCALE // 100
"""A course that lasts several terms spreads its credits over them in steps of a hundredth."""

Run = tuple[int, int]
"""One planned taking of a course: the id of its option, and the term in which it starts."""
Aim = Literal["moves", "additions", "distance", "credits", "shortfall", "peak", "oddness", "drift"]
"""An objective. `oddness` is the penalty for an unusual plan, and `drift` for courses in unusual terms."""
CHANGES: tuple[Aim, ...] = ("moves", "additions", "distance")
"""The objectives that measure change from an earlier plan: new runs, new courses, and terms moved."""
DISTANCE_BESIDE_MOVABLE = 3
"""Moving an ordinary course by a term weighs this much, where moving a `movable` course weighs 1."""
CROWDING_LIMITS = (1, 2, 3)
"""Each course of a `SpreadGroup` in one term is penalised once for each of these counts that it exceeds."""
EXTRA_CREDIT_PENALTY = 140
"""The penalty per credit above a variable course's minimum, between a likely and an unlikely elective's."""


def scaled(amount: Decimal) -> int:
    return int(amount * SCALE)


def spread_over_terms(total: int, terms: int, step: int) -> tuple[int, ...]:
    """Splits a total over the terms in equal multiples of `step`, with the remainder in the last term."""
    share = total // (terms * step) * step
    return (share,) * (terms - 1) + (total - share * (terms - 1),)


@dataclass(frozen=True)
class OpenDefault:
    """A course's default (a piece of mined advice), reduced to the part that the record leaves open."""

    register: Register
    others: tuple[int, ...]
    """The options that the advice names, where its register is `passed` or `alongside`."""
    direction: int
    relevance: int
    target: int
    terms: range = EVERY_TERM
    """The start terms to which the default applies, since credit from the record may arrive later."""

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
    """The name of the course's family of equivalents."""
    credits: int
    loads: tuple[int, ...]
    """The credits that the course puts on each term in which it runs."""
    hours: tuple[int, ...]
    runs: int
    """How often the course may be planned, counting all its sizes together."""
    earns: bool
    duration: int
    requires: Condition = ALWAYS
    bounds: tuple[Bound, ...] = ()
    """The instance's bounds that count this option's runs."""
    advice: tuple[OpenDefault, ...] = ()
    usual_term_penalty: tuple[int, ...] = ()
    """The shortfall for starting away from the usual term, by term from 1. Empty without a usual term."""
    charges: tuple[int, ...] = ()
    """The shortfall on the course's defaults that no plan can avoid, by start term from 1."""
    choice_penalty: int = 0
    """The penalty for choosing this course in any term, which is higher for less likely choices."""
    added: int = 0
    """The credits by which this option exceeds the course's smallest size."""

    @property
    def corequisites(self) -> list[OptionPool]:
        """The pools of corequisites: one option of each pool must be running when this option starts."""
        parts = conjuncts(self.requires)
        return [part.pool for part in parts if isinstance(part, PoolReaches) and part.pool.kind == "running"]

    def rivals(self, *measures: str) -> list[int]:
        """Returns the options, itself included, that share with it an upper bound of 1 on such a measure."""
        return [
            n for bound in self.bounds if bound.upper == 1 and bound.measure in measures for n in bound.ids
        ]

    def own_shortfall(self, term: int) -> int:
        """Returns the shortfall that a run starting in this term has, whatever else is planned."""
        return self.charge(term) + (self.usual_term_penalty[term - 1] if self.usual_term_penalty else 0)

    def charge(self, term: int) -> int:
        return self.charges[term - 1] if self.charges else 0

    @property
    def usual_term(self) -> int | None:
        """The first planned term that is nearest to the course's usual term, or `None` if it has none."""
        penalties = self.usual_term_penalty
        return 1 + penalties.index(min(penalties)) if penalties else None


class Standing(NamedTuple):
    """How a passed course counts in one area: from when, and whether as pass/fail."""

    term: int = 0
    """The planned term from whose end the pass counts."""
    is_pass_fail: bool = False

    def rank(self, deadline: int) -> tuple[bool, bool, int]:
        """Returns a sort key. Of several ways in which a pass could count, an area uses the lowest."""
        return self.term > deadline, self.is_pass_fail, self.term


@dataclass(frozen=True, eq=False)
class AreaNeed:
    """A requirement area, with its code patterns resolved to families of equivalent courses."""

    name: str
    families: frozenset[str]
    parts: tuple["AreaNeed", ...]
    choose: int | None
    compulsory: tuple[frozenset[str], ...]
    """Groups of families. From each group, one pass must count in the area."""
    min_credits: int
    max_credits: int | None
    min_courses: int
    shared: bool
    certain: bool
    """Whether the area must be met in every plan, so that it is not one side of a choice."""
    transfers: tuple[tuple[int, int], ...]
    """Each transfer credit in the area: its credits, and the planned term at whose end it arrives."""
    ceiling: int | None
    max_courses: int | None = None
    """The most passes that may count in the area. In a shared area, the most that may be passed."""
    free: bool = False
    barred: bool = False
    """Whether the plan is forbidden to choose this area."""
    standings: Mapping[tuple[str, int], Standing] = field(default_factory=dict)
    """The record's passes that the area admits, by family and by position among the family's passes."""
    admits_planned: Callable[[int], bool] = lambda credits: True
    max_pass_fail: int | None = None
    deadline: int = EVERY_TERM[-1]
    """The planned term by whose end the area's minimums must be met."""
    further: tuple[int, ...] | None = None
    """If given, the options of which one must be planned to raise the area's grade average."""

    @property
    def transfer(self) -> int:
        return sum(credits for credits, _ in self.transfers)

    @property
    def has_ceiling(self) -> bool:
        return self.ceiling is not None or (self.shared and self.max_courses is not None)

    def walk(self) -> Iterator["AreaNeed"]:
        yield self
        for part in self.parts:
            yield from part.walk()


@dataclass(frozen=True)
class Degree:
    """One of the programmes that the plan must complete. Each assigns passes to its areas separately."""

    needs: tuple[AreaNeed, ...]
    total_credits: int
    """The credits that the areas must add up to, after transfer credit outside all areas is subtracted."""
    courses_twice: int | None = None
    credits_twice: int | None = None
    """The limits on the courses and on the credits that count both in this and in an earlier programme."""

    def walk(self) -> Iterator[AreaNeed]:
        for need in self.needs:
            yield from need.walk()


class OptionPreference(NamedTuple):
    """A soft target for the weighted sum of the planned options. Missing it adds to the `oddness` penalty."""

    weights: Mapping[int, int]
    direction: int
    target: int
    relevance: int


class SpreadGroup(NamedTuple):
    """A group of courses that should not crowd into one term."""

    codes: Collection[str]
    weight: int
    """The `drift` penalty for each pair of these courses in one term, growing more slowly beyond four."""


class TypicalityScorer(Protocol):
    """Prices how far a plan of one length is from a typical one. Costs are in thousandths, by term from 1."""

    bands: Sequence[tuple[int, int] | None]
    """For each term, the lowest and highest planned load that count as even."""
    load_weight: int
    """The `oddness` penalty for each unit by which a term's load lies outside its even range."""
    advice_weight: int
    """The `drift` penalty for each unit of shortfall on the mined defaults."""
    point: int
    """The `oddness` penalty that one point stands for, on a course of ordinary size."""
    overlap_weight: int
    """The `oddness` penalty for each course that does not fit into an earlier year's timetable."""

    @property
    def spreads(self) -> Sequence[SpreadGroup]: ...

    def oddness(self, code: str) -> Sequence[int]: ...

    def drift(self, code: str) -> Sequence[int]: ...


@dataclass(frozen=True)
class TermLimits:
    """The limits on what may be planned in one term, after the courses in progress have taken their share."""

    max_credits: int
    min_credits: int = 0
    max_courses: int | None = None
    min_courses: int = 0
    max_hours: int | None = None
    carried: int = 0
    """The credits that the courses in progress put on the term."""


@dataclass(frozen=True, eq=False)
class Instance:
    """What is left to plan within a horizon (a number of terms). `limits` has one entry for each term."""

    options: Mapping[int, Option]
    starts: Mapping[int, tuple[int, ...]]
    """The terms in which each option can start, in order."""
    limits: tuple[TermLimits, ...]
    degrees: tuple[Degree, ...]
    passes: Mapping[str, tuple[int, ...]]
    """For each family, the credits of each pass in the record that earns credit."""
    bounds: tuple[Bound, ...]
    backed: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    """For each family: which pass a retake would improve, and the term at whose end that pass is earned."""
    near: frozenset[Run] = frozenset()
    """The runs of the earlier plan. Any other run counts as a move."""
    resized: frozenset[int] = frozenset()
    """The options that give an earlier plan's course another size, which counts like a move by one term."""
    missed: frozenset[int] = frozenset()
    """The options that were meant to be passed before term 1, but were not."""
    spare: tuple[tuple[tuple[int, ...], int], ...] = ()
    """The options and run counts of courses to keep though no rule needs them. A drop costs an addition."""
    movable: frozenset[int] = frozenset()
    """The earlier plan's options whose moves add only to the distance, and less than other moves do."""
    unlike: tuple[tuple[frozenset[Run], int], ...] = ()
    """For each plan to differ from: its runs, and how many of them the new plan may share."""
    least_credits: int = 0
    """A proved lower bound on the planned credits of every plan."""
    necessary: frozenset[int] = frozenset()
    """The options that are known to be in every plan."""
    optional: frozenset[int] = frozenset()
    """The optional terms, in which a started course pauses, including those past the horizon."""
    unused: frozenset[int] = frozenset()
    """The optional terms that are closed, in which a course pauses even if it started in an optional term."""
    least_terms: int = 0
    preferences: tuple[OptionPreference, ...] = ()
    scorer: TypicalityScorer | None = None
    weeks: Mapping[int, TermTimes] = field(default_factory=dict)
    """The meeting times of each term that has a timetable."""
    in_progress: Mapping[int, Sequence[str]] = field(default_factory=dict)
    """For each term with a timetable, the courses of the record that still run in it."""

    def span(self, duration: int, start: int) -> Sequence[int]:
        """Returns the terms in which a run of this duration and start takes place."""
        if duration == 1 or not self.optional:
            return range(start, start + duration)
        pauses = self.unused if start in self.optional else self.optional
        later = (term for term in count(start + 1) if term not in pauses)
        return (start, *islice(later, duration - 1))

    def end(self, option: Option, start: int) -> int:
        return start if option.duration == 1 else self.span(option.duration, start)[-1]

    def ready(self, pool: OptionPool, option: Option, start: int) -> int:
        """Returns the first term in which the run counts toward the pool."""
        return start if pool.kind in ("started", "running") else self.end(option, start) + 1

    def counts(self, bound: Bound, option: Option, start: int) -> bool:
        """Whether a bound on the starts or ends of runs counts this run."""
        return (start if bound.measure == "starts" else self.end(option, start)) in bound.terms

    @cached_property
    def demands(self) -> list[Bound]:
        """The bounds that require a run to start or end in certain terms."""
        return [bound for bound in self.bounds if bound.lower and bound.measure in ("starts", "ends")]

    @cached_property
    def pins(self) -> set[Run]:
        """The runs that a bound requires to start in one particular term."""
        fixed = (bound for bound in self.demands if bound.measure == "starts" and len(bound.terms) == 1)
        return {(number, bound.terms[0]) for bound in fixed for number in bound.ids}

    def change(self, aim: Aim, run: Run) -> int:
        """Returns what the run adds to one of the objectives in `CHANGES`."""
        number, term = run
        if aim == "distance":
            weight = DISTANCE_BESIDE_MOVABLE if self.movable and number not in self.movable else 1
            moved = min((abs(term - origin) for origin in self.origins.get(number, ())), default=0)
            return weight * (moved + (number in self.resized))
        if run in self.near:
            return 0
        return int(number not in self.origins or (aim == "moves" and number not in self.movable))

    @property
    def unchanged(self) -> frozenset[Run]:
        return frozenset(run for run in self.near if run[0] not in self.resized)

    @cached_property
    def origins(self) -> Mapping[int, list[int]]:
        """The terms in which the earlier plan has each option. One that is only `missed` has term 0."""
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
        """Returns the most credits, in multiples of `step`, that `horizon` terms hold under all limits."""
        caps = (max(0, min(term.max_credits, peak - term.carried)) for term in self.limits[:horizon])
        free = [int(cap) // step * step for cap in caps]
        loads = (bound for bound in self.bounds if bound.measure == "load")
        return sum(free) - sum(
            max(0, sum(free[bound.terms[0] - 1 : bound.terms[-1]]) - (bound.upper or 0) // step * step)
            for bound in loads
        )

    @cached_property
    def retakes(self) -> Mapping[str, list[Option]]:
        """The options that are retakes and earn no credit, grouped by family."""
        return self._by_family(earns=False)

    @cached_property
    def families(self) -> Mapping[str, list[Option]]:
        """The options that earn credit, grouped by family."""
        return self._by_family(earns=True)

    def _by_family(self, *, earns: bool) -> Mapping[str, list[Option]]:
        options = (option for option in self.options.values() if option.earns == earns)
        return grouped(options, lambda option: option.family)

    @property
    def has_minimums(self) -> bool:
        return any(limits.min_credits or limits.min_courses for limits in self.limits)

    def all_needs(self) -> Iterator[AreaNeed]:
        for degree in self.degrees:
            yield from degree.walk()

    def of_families(self, families: frozenset[str]) -> list[int]:
        """Returns the ids of the options that earn credit in any of these families."""
        return [option.id for family in sorted(families) for option in self.families.get(family, ())]
