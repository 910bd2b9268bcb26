"""Finds first plans quickly, however poor, by short heuristic searches with randomised action prices."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from planner_core.compiled import Runs
from planner_core.components import merge_adjacent_runs
from planner_core.search.best_first import BestFirstSearch
from planner_core.search.means_ends import MeansEndsSearch
from planner_core.search.space import Array
from planner_core.search.stage import SearchMethod, Stage
from planner_core.search.walk import Needs, Walk
from planner_core.simplification import without_padding

FIRST_BUDGET = 0.02
# An action that the relaxed solution uses is favoured: its price is multiplied by this factor.
FAVOURED_FACTOR = 0.1
_SLICE = 0.002
_MAX_TRIMMED = 5000


def draft_by_means_ends(stage: Stage) -> SearchMethod:
    """Drafts plans by means-ends analysis. Where that gets stuck, a short best-first search continues."""
    drafter = PlanDrafter(stage, seed=0)
    goal, order = drafter.goal, list(drafter.goal)
    for attempt, budget, noise in _restart_schedule():
        if stage.progress.runs is not None or attempt % (16 + 2 * len(goal)) == 0:
            drafter.random.shuffle(order)
        walk, prices = Walk(drafter.compiled), drafter.prices(noise)
        drafter.means_ends(walk, goal, order, prices, 8 * budget)
        yield from drafter.best_first(walk, goal, prices, min(drafter.spent, FIRST_BUDGET) / 2, rounds=3)
        if not walk.unmet(goal):
            drafter.offer(walk)
        yield drafter.effort()


def draft_by_best_first(stage: Stage) -> SearchMethod:
    drafter = PlanDrafter(stage, seed=1)
    for _, budget, noise in _restart_schedule():
        walk, rounds = Walk(drafter.compiled), int(drafter.random.choice([0, 1, 3, 3, 8])) if noise else 3
        yield from drafter.best_first(walk, drafter.goal, drafter.prices(noise), budget, rounds)
        if not walk.unmet(drafter.goal):
            drafter.offer(walk)
        yield drafter.effort()


def _restart_schedule() -> Iterator[tuple[int, float, float]]:
    """Yields each attempt's number, budget and price noise. A budget twice as large comes half as often."""
    return ((number, FIRST_BUDGET * (number & -number), min(2, (number - 1) / 4)) for number in count(1))


class PlanDrafter:
    """The state that one method's attempts at a plan share. Its randomness is seeded, so runs repeat."""

    def __init__(self, stage: Stage, seed: int) -> None:
        self._stage, self._network, self.compiled = stage, stage.network, stage.progress.compiled
        self.goal = self.compiled.needs[self.compiled.goal]
        self.random = np.random.default_rng(seed)
        self.spent = 0.0
        self._scale = 1 + len(self._network.helper) / 5000
        """The factor by which budgets grow with the size of the problem."""
        weights = np.array(stage.criterion.weights, dtype=float).clip(0)
        # Free actions get a small price, or the estimate could not measure progress.
        self._costs = np.maximum(weights / (weights.mean() or 1), 0.25)

    def effort(self) -> float:
        """Returns the effort spent since the last call, and resets it."""
        effort, self.spent = self.spent + 2e-4, 0.0
        return effort

    def prices(self, noise: float) -> Array:
        """Returns each action's price: all 1 without noise, else random, and mostly scaled by real costs."""
        random, prices = self.random, np.ones_like(self._costs)
        if noise:
            prices = random.uniform(1, 1 + noise * random.random(), len(prices))
            if self._stage.progress.runs is not None or random.random() < 0.5:
                prices *= self._costs
            if random.random() < 0.5:
                prices[list(self._stage.relaxed_counts)] *= FAVOURED_FACTOR
        return np.append(prices, math.inf)

    def means_ends(self, walk: Walk, goal: Needs, order: list[int], prices: Array, budget: float) -> None:
        before, only_refill = self._network.effort, self.random.random() < 0.5
        MeansEndsSearch(self._network, walk, prices, budget * self._scale, only_refill).reach(goal, order)
        self.spent += self._network.effort - before

    def best_first(self, walk: Walk, goal: Needs, prices: Array, budget: float, rounds: int) -> SearchMethod:
        network, before = self._network, self._network.effort
        for _ in BestFirstSearch(network, walk, goal, prices, rounds).steps():
            self.spent += network.effort - before
            if (budget := budget - (network.effort - before) / self._scale) < 0:
                return
            if self.spent > _SLICE:
                yield self.effort()
            before = network.effort

    def offer(self, walk: Walk) -> Runs:
        """Offers the walk as a plan, without its needless occurrences, and returns what was offered."""
        stage, runs = self._stage, merge_adjacent_runs(walk.runs)
        if len(runs) <= _MAX_TRIMMED:
            runs = without_padding(walk.compiled, runs)
        self.spent += 1.5e-5 * min(len(runs), _MAX_TRIMMED) + 1e-6 * len(runs)
        if stage.number or stage.criterion.defaults or stage.criterion.weight_of(runs) < stage.to_beat:
            stage.progress.offer(runs)
        return runs
