"""Turns a fixed choice of courses into tables of costs for the tabu search.

The tables only steer. They commit to one way of meeting each choice of prerequisites, and whatever the search
finds on them still has to pass the audit.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from studyplanner.curriculum.encoding.constraints import Condition, Not, OptionPool, Since, SomeOf
from studyplanner.curriculum.encoding.instance import SCALE, Instance, OpenDefault, Option, Run
from studyplanner.curriculum.search.start_plans.deadlines import latest_starts
from studyplanner.curriculum.search.start_plans.week_costs import WeekCosts

Table = NDArray[np.float64]
Terms = NDArray[np.intp]
FORBIDDEN = 1e12


class RunPart(NamedTuple):
    """The part of a course's run that lies in one term. The tabu search calls it an item."""

    option: Option
    part: int


class Threshold(NamedTuple):
    """A lower or upper target for the summed weights of the items that lie in terms before its owner."""

    owner: int
    weights: Table
    direction: int
    target: float
    relevance: float
    """The cost of each unit by which the target is missed, or 0 if the threshold is a prerequisite."""


class Prices(NamedTuple):
    own: Callable[[Option, int], float]
    """Gives the cost of a run, from its option and the term in which it starts."""
    advice: float
    """The cost of one unit of shortfall on the advice."""
    bands: Sequence[tuple[int, int] | None] = ()
    uneven: float = 0
    """The cost of each thousandth of a credit by which a term's load lies outside its even range."""
    rule: float = 1
    """The initial cost of a broken rule."""
    overlap: float = 0
    """The cost of two courses that overlap in an earlier year's timetable."""
    spreads: Sequence[tuple[Collection[str], float]] = ()
    """Groups of courses, each with the cost of two of its courses starting in the same term."""


class CostTables:
    """The tabu search's costs. Terms count from 0; credits and shortfall are in units, not thousandths."""

    def __init__(self, instance: Instance, runs: Sequence[Run], prices: Prices) -> None:
        self.instance, self.prices = instance, prices
        spans = [(instance.options[n], instance.span(instance.options[n].duration, at)) for n, at in runs]
        self.items = [RunPart(option, part) for option, span in spans for part in range(len(span))]
        wished = [term - 1 for _, span in spans for term in span]
        size, self.horizon = len(self.items), instance.horizon
        self._gaps = np.arange(1 - self.horizon, self.horizon)
        self._heads: dict[int, list[int]] = defaultdict(list)
        for index, item in enumerate(self.items):
            if not item.part:
                self._heads[item.option.id].append(index)
        self._due = latest_starts(instance, self._heads)
        self.loads = np.array([option.loads[part] for option, part in self.items], dtype=int)
        self.hours = np.array([option.hours[part] for option, part in self.items], dtype=int)
        self.own = np.array([self._own(index) for index in range(size)])
        """The cost of each item in each term, whatever the other items do."""
        distance = np.abs(np.arange(self.horizon) - np.array(wished)[:, None])
        self.start: Terms = np.argmin(distance + (self.own >= FORBIDDEN) * FORBIDDEN, axis=1)
        self.hard, self.soft = np.zeros((2, size, size, len(self._gaps)))
        """The costs of rules and of advice for two items, by their gap in terms plus `horizon - 1`."""
        self.thresholds: list[Threshold] = []
        self.load_advice: list[tuple[int, OpenDefault]] = []
        self._credits = OptionPool("credits", {o.id: o.credits for o in instance.options.values() if o.earns})
        for number, heads in self._heads.items():
            self._add_rules(instance.options[number], heads)
            for head in heads if prices.advice else ():
                for advice in (advice for advice in instance.options[number].advice if 1 in advice.terms):
                    self._add_advice(head, advice)
        for group, price in prices.spreads:
            members = [i for i, (option, part) in enumerate(self.items) if option.code in group and not part]
            for first, second in combinations(members, 2):
                self._link(self.soft, first, second, (self._gaps == 0) * price)
        # The start is worked out again, since the rules may have closed further terms.
        self.start = np.argmin(distance + (self.own >= FORBIDDEN) * FORBIDDEN, axis=1)
        codes = [item.option.code for item in self.items]
        self.weeks = (
            WeekCosts(instance, codes, self.own < FORBIDDEN, prices.overlap) if instance.weeks else None
        )
        self._rules = [np.array(column) for column in zip(*self.thresholds, strict=True)]

    def threshold_costs(self, earlier: Table, price: float) -> Table:
        """Returns the cost of each item's thresholds in each term, given the items `earlier` than it."""
        owners, weights, directions, targets, relevance = self._rules
        values = weights @ earlier - weights[np.arange(len(owners)), owners, None] * earlier[owners]
        gaps = np.maximum(0, directions[:, None] * (targets[:, None] - values) - 1e-9)
        costs = np.zeros_like(self.own)
        np.add.at(costs, owners, np.where(relevance == 0, price, relevance)[:, None] * gaps)
        return costs

    def runs(self, terms: Terms) -> list[Run]:
        return [(number, int(terms[head]) + 1) for number, heads in self._heads.items() for head in heads]

    def _own(self, index: int) -> Table:
        option, part = self.items[index]
        starts: Sequence[int] = self.instance.starts[option.id]
        if index - part == self._heads[option.id][0]:
            starts = [term for term in starts if (option.id, term) in self.instance.pins] or starts
            starts = [term for term in starts if term <= self._due.get(option.id, term)] or starts
        costs = np.full(self.horizon, FORBIDDEN)
        for start in starts:
            term = self.instance.span(option.duration, start)[part]
            costs[term - 1] = 0 if part else self.prices.own(option, start)
        return costs

    def _link(self, table: Table, item: int, other: int, costs: NDArray[np.generic]) -> None:
        if item != other:
            table[item, other] += costs
            table[other, item] += costs[::-1]

    def _first(self, ids: Iterable[int]) -> int | None:
        """Returns the index in `items` where the first of these options starts, or `None` if none does."""
        heads = [head for number in ids for head in self._heads.get(number, ())]
        return min(heads, key=self.start.__getitem__, default=None)

    def _outside(self, other: int) -> NDArray[np.intp]:
        """Returns, for each gap in terms, how far a start at that gap lies outside the other item's run."""
        return np.maximum(0, np.maximum(-self._gaps, self._gaps + 1 - self.items[other].option.duration))

    def _add_rules(self, option: Option, heads: Sequence[int]) -> None:
        rivals = set(option.rivals("running", "unfinished")) - {option.id}
        for first, second in combinations(heads, 2):
            self._link(self.hard, first, second, np.maximum(0, option.duration - np.abs(self._gaps)))
        for head in heads:
            for part in range(1, option.duration):
                spans = (self.instance.span(option.duration, t) for t in self.instance.starts[option.id])
                steps = np.array([span[part] - span[part - 1] for span in spans])
                astray = np.abs(self._gaps - steps[:, None]).min(axis=0)
                self._link(self.hard, head + part, head + part - 1, astray)
            for rival in (rival for number in rivals for rival in self._heads.get(number, ())):
                self._link(self.hard, head, rival, self._outside(rival) == 0)
            self._require(head, option.requires)

    def _require(self, head: int, condition: Condition) -> None:
        if isinstance(condition, Since):
            if self.own[head, condition.term - 1 :].min(initial=FORBIDDEN) < FORBIDDEN:
                self.own[head, : condition.term - 1] = FORBIDDEN
        elif isinstance(condition, SomeOf):
            for part in sorted(condition.parts, key=self._ready)[: condition.count]:
                self._require(head, part)
        elif isinstance(condition, Not):
            other = self._first(condition.part.weights) if isinstance(condition.part, OptionPool) else None
            if other is not None:
                too_late = np.maximum(0, self._gaps + 1 - self.items[other].option.duration)
                self._link(self.hard, head, other, too_late)
        elif condition.pool.is_threshold:
            unit = max(condition.pool.weights.values(), default=1)
            weights = self._weights(condition.pool) / unit
            self.thresholds.append(Threshold(head, weights, 1, condition.amount / unit, 0))
        elif (other := self._first(condition.pool.weights)) is None:
            return
        elif condition.pool.kind == "running":
            self._link(self.hard, head, other, self._outside(other))
        else:
            is_over = condition.pool.kind != "started"
            last = other + is_over * (self.items[other].option.duration - 1)
            self._link(self.hard, head, last, np.maximum(0, is_over - self._gaps))

    def _ready(self, condition: Condition) -> int:
        """Returns a term index that ranks conditions by how early they hold in the starting placement."""
        if isinstance(condition, Since):
            return condition.term - 2
        if isinstance(condition, Not):
            return 0
        if isinstance(condition, SomeOf):
            return [0, *sorted(map(self._ready, condition.parts)), 2 * self.horizon][condition.count]
        totals = np.bincount(self.start, self._weights(condition.pool), self.horizon).cumsum()
        return int(np.searchsorted(totals, condition.amount))

    def _weights(self, pool: OptionPool) -> Table:
        return np.array(
            [pool.weights.get(o.id, 0) * (part == o.duration - 1) for o, part in self.items], dtype=float
        )

    def _add_advice(self, head: int, advice: OpenDefault) -> None:
        relevance = advice.relevance * self.prices.advice
        if advice.register == "load":
            self.load_advice.append((head, advice))
        elif advice.register == "credits":
            weights, target = self._weights(self._credits) / SCALE, advice.target / SCALE
            self.thresholds.append(Threshold(head, weights, advice.direction, target, relevance))
        elif (other := self._first(advice.others)) is not None:
            passed = self._gaps >= self.items[other].option.duration
            value = passed if advice.register == "passed" else self._outside(other) == 0
            self._link(self.soft, head, other, (value != advice.target) * (relevance / SCALE))
