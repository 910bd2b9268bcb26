"""Moves and swaps courses between terms, to hand the engine a start that is hard to beat.

Each step weighs every move and every swap at once, and takes the best that does not undo a recent one.
Broken rules have a price, which rises while the schedule is invalid and falls while it is valid.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner_core.clock import Clock
from studyplanner.curriculum.encoding.instance import SCALE
from studyplanner.curriculum.search.start_plans.cost_tables import FORBIDDEN, CostTables, Table, Terms

WORK_PER_STEP, WORK_PER_PAIR = 5e-5, 2e-8
STEPS_PER_PRICE = 6
PRICE_CHANGE = 1.5
HIGHEST_PRICE = 1e9
MOSTLY_VALID = 3
"""The price of a broken rule falls if at least this many of the steps at one price were valid."""
TOLERANCE = 1e-6
NOISE = 1e-4
"""The size of the random noise that breaks ties between moves."""
TENURE = (6, 16)
# Evening out the loads must never outweigh a point of shortfall.
EVENNESS = 0.02


class Resource(NamedTuple):
    """Credits, courses or hours: each item's size, and how far each level breaks each term's limits."""

    sizes: NDArray[np.intp]
    breach: Table


class TabuResult(NamedTuple):
    cost: float
    peak: int
    terms: Terms

    def is_beaten_by(self, cost: float, peak: int) -> bool:
        is_cheaper = (cost + TOLERANCE, peak) < (self.cost, self.peak)
        return is_cheaper or (cost - TOLERANCE < self.cost and peak < self.peak)


class TabuSearch:
    def __init__(self, tables: CostTables, start: Terms, least_peak: int) -> None:
        self._tables, self._least_peak = tables, least_peak
        self._random = np.random.default_rng(0)
        self._all = np.arange(len(tables.items))
        self._terms = start.copy()
        self._step = math.gcd(*tables.loads.tolist()) or 1
        self._resources = list(self._limited())
        sizes, breach = self._resources[0]
        levels = np.arange(breach.shape[1]) * self._step
        self._carried = np.array([term.carried for term in tables.instance.limits])
        above = np.maximum(0, levels + self._carried[:, None] - least_peak)
        self._evenness = EVENNESS * (above / (tables.loads.mean() or 1)) ** 2
        self._off_band = np.zeros_like(self._evenness)
        for term, band in enumerate(tables.prices.bands):
            if band:
                outside = np.maximum(band[0] - levels, levels - band[1]).clip(0)
                self._off_band[term] = tables.prices.uneven * outside
        self._load_costs = np.zeros((len(sizes), len(levels)))
        for item, advice in tables.load_advice:
            gaps = advice.direction * (advice.target - levels)
            self._load_costs[item] += tables.prices.advice * advice.relevance / SCALE * np.maximum(0, gaps)
        self._free_from = np.zeros(tables.own.shape, dtype=int)
        self._price = max(tables.prices.rule, float(tables.soft.max(initial=0)) / 2)
        self._reprice()

    def search(self, patience: int, clock: Clock) -> TabuResult | None:
        """Returns the best valid schedule seen, once `patience` steps have brought no better one."""
        best: TabuResult | None = None
        step = valid_steps = 0
        last = patience
        while step < last and self._all.size:
            cost, peak, is_valid = self._judge()
            if is_valid and self._tables.weeks and (best is None or best.is_beaten_by(cost, peak)):
                cost += self._tables.weeks.of(self._terms)
                is_valid = cost < math.inf
            valid_steps += is_valid
            if is_valid and (best is None or best.is_beaten_by(cost, peak)):
                best = TabuResult(cost, peak, self._terms.copy())
                last = step + patience
                if cost <= self._tables.own.min(axis=1).sum() + TOLERANCE and peak <= self._least_peak:
                    break
            step += 1
            if not step % STEPS_PER_PRICE:
                clock.spend(STEPS_PER_PRICE * (WORK_PER_STEP + WORK_PER_PAIR * self._all.size**2))
                if clock.expired():
                    break
                self._adapt_price(valid_steps)
                valid_steps = 0
            self._advance(step)
        return best

    def _adapt_price(self, valid_steps: int) -> None:
        if not valid_steps:
            self._price *= PRICE_CHANGE
        elif valid_steps >= MOSTLY_VALID:
            self._price *= 1 / PRICE_CHANGE
        self._price = min(HIGHEST_PRICE, self._price)
        self._reprice()

    def _limited(self) -> Iterator[Resource]:
        tables, limits = self._tables, self._tables.instance.limits
        yield _make_resource(tables.loads, [(term.min_credits, term.max_credits) for term in limits])
        if any(term.min_courses or term.max_courses for term in limits):
            yield _make_resource(
                np.ones_like(tables.loads), [(term.min_courses, term.max_courses) for term in limits]
            )
        if any(term.max_hours is not None for term in limits):
            yield _make_resource(tables.hours, [(0, term.max_hours) for term in limits])

    def _reprice(self) -> None:
        tables = self._tables
        self._pairs = tables.soft + self._price * tables.hard
        middle = tables.horizon - 1
        self._swaps = self._pairs + self._pairs[:, :, ::-1] - 2 * self._pairs[:, :, middle, None]
        gaps = np.arange(tables.horizon) - self._terms[:, None] + middle
        self._costs = tables.own + self._pairs[:, self._all[:, None], gaps].sum(axis=1)
        """The cost of each item in each term, with all other items staying where they are."""
        if tables.weeks:
            self._sharing = tables.weeks.soft + self._price * tables.weeks.hard

    def _levels(self, sizes: NDArray[np.intp]) -> NDArray[np.intp]:
        return np.bincount(self._terms, sizes, self._tables.horizon).astype(int)

    def _judge(self) -> tuple[float, int, bool]:
        tables, terms, rows = self._tables, self._terms, self._all
        every = np.arange(tables.horizon)
        if any(breach[every, self._levels(sizes)].any() for sizes, breach in self._resources):
            return math.inf, 0, False
        pairs = (rows[:, None], rows, terms[:, None] - terms + tables.horizon - 1)
        loads = self._levels(self._resources[0].sizes)
        cost = (
            tables.soft[pairs].sum() / 2
            + tables.own[rows, terms].sum()
            + self._load_costs[rows, loads[terms]].sum()
            + self._off_band[every, loads].sum()
        )
        broken = tables.hard[pairs].any()
        if tables.weeks:
            broken |= (tables.weeks.hard[:, rows, terms] * (terms[:, None] == terms)).any()
        if tables.thresholds:
            missed = tables.threshold_costs(self._earlier(), FORBIDDEN)[rows, terms].sum()
            cost, broken = cost + missed, broken or missed > FORBIDDEN**0.5
        return cost, int((loads * self._step + self._carried).max()), not broken

    def _earlier(self) -> Table:
        return (self._terms[:, None] < np.arange(self._tables.horizon)).astype(float)

    def _advance(self, step: int) -> None:
        terms, rows = self._terms, self._all
        moves = self._costs + self._random.random(self._costs.shape) * NOISE
        if self._tables.thresholds:
            moves += self._tables.threshold_costs(self._earlier(), self._price)
        beside = self._sharing[:, rows, terms] if self._tables.weeks else None
        if beside is not None:
            moves += beside @ (terms[:, None] == np.arange(self._tables.horizon))
        moves -= moves[rows, terms][:, None]
        moves[self._free_from > step] = FORBIDDEN
        moves[rows, terms] = FORBIDDEN
        # Each entry is half of a swap: the cost of moving the row's item to the term of the column's item.
        halves = moves[:, terms] if beside is None else moves[:, terms] - beside
        for resource in self._resources:
            self._add_term_costs(resource, moves, halves)
        gaps = terms[:, None] - terms + self._tables.horizon - 1
        swaps = halves + halves.T + self._swaps[rows[:, None], rows, gaps]
        move, swap = int(moves.argmin()), int(swaps.argmin())
        if moves.flat[move] <= swaps.flat[swap]:
            if moves.flat[move] < FORBIDDEN / 2:
                item, term = divmod(move, self._tables.horizon)
                self._move(item, term, step)
        elif swaps.flat[swap] < FORBIDDEN / 2:
            first, second = divmod(swap, len(rows))
            here, there = terms[first], terms[second]
            self._move(first, there, step)
            self._move(second, here, step)

    def _add_term_costs(self, resource: Resource, moves: Table, halves: Table) -> None:
        terms, rows, every = self._terms, self._all, np.arange(self._tables.horizon)
        sizes, table = resource.sizes, self._price * resource.breach
        levels = self._levels(sizes)
        joined, left = levels + sizes[:, None], levels[terms] - sizes
        swapped = left[:, None] + sizes
        if resource is self._resources[0]:
            table += self._evenness + self._off_band
            if self._tables.load_advice:
                own = self._load_costs
                table += (terms == every[:, None]) @ own
                moves += own[rows[:, None], joined] - own[rows, left][:, None]
                halves += own[rows, swapped] - own[rows[:, None], swapped]
        now = table[every, levels]
        moves += table[every, joined] - now + (table[terms, left] - now[terms])[:, None]
        halves += table[terms[:, None], swapped] - now[terms, None]

    def _move(self, item: int, term: int, step: int) -> None:
        horizon, old = self._tables.horizon, self._terms[item]
        column = self._pairs[:, item]
        self._costs += (
            column[:, horizon - 1 - term :][:, :horizon] - column[:, horizon - 1 - old :][:, :horizon]
        )
        self._terms[item] = term
        self._free_from[item, old] = step + self._random.integers(*TENURE)


def _make_resource(sizes: NDArray[np.intp], limits: list[tuple[int, int | None]]) -> Resource:
    step = math.gcd(*sizes.tolist()) or 1
    levels = np.arange(0, sizes.sum() + sizes.max() + 1, step)
    outside = [np.maximum(low - levels, 0 if high is None else levels - high).clip(0) for low, high in limits]
    return Resource(sizes // step, np.array(outside) / (sizes.mean() or 1))
