"""The additive subgoaling estimate: what each need would cost from one situation if nothing did harm.

`SituationSpace` estimates thousands of situations at once. This module is for searches that go one by one.
"""

import math
from collections.abc import Sequence

import numpy as np

from planner_core.progress import SearchProgress
from planner_core.search.space import Array


class SubgoalGraph:
    """Records which actions need and which help each *condition*, which is a side with a level."""

    def __init__(self, progress: SearchProgress) -> None:
        compiled, usable = progress.compiled, progress.limits.usable
        self.compiled, self.clock, self.peaks = compiled, progress.clock, progress.limits.peaks
        self.usable = np.array(usable, dtype=np.int64)
        known = set(usable)
        self.helpers = [
            _pairs_to_columns([link for link in m.items() if link[0] in known]) for m in compiled.movers
        ]
        """For each side, an array with one row of the actions that help it and one row of their amounts."""
        numbers: dict[tuple[int, int], int] = {}
        owners = (*usable, compiled.goal)
        uses = [
            (a, numbers.setdefault(need, len(numbers))) for a in owners for need in compiled.needs[a].items()
        ]
        self.users, self.used = _pairs_to_columns(uses)
        self.sides, self.needs = _pairs_to_columns(list(numbers))
        # The goal stands in as a helper of every condition, since NumPy cannot reduce an empty group.
        links = [np.append(self.helpers[side], [[compiled.goal], [1]], axis=1) for side, _ in numbers]
        self.helper, self.amount = np.concatenate([_pairs_to_columns([]), *links], axis=1)
        self.sizes = np.array([link.shape[1] for link in links], dtype=np.int64)
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.enough: list[float] = [-math.inf] * len(compiled.sides)
        """For each side, the level above which more help is useless."""
        for side, need in numbers:
            self.enough[side] = math.inf if self.helpers[side ^ 1].size else max(self.enough[side], need)
        self.effort = 0.0
        """The effort that all searches on this graph have spent so far."""


class Estimate:
    def __init__(self, network: SubgoalGraph, levels: Sequence[int], prices: Array) -> None:
        """`prices` has a positive price for each action, and an infinite one for the goal."""
        self._network, self._prices = network, prices
        gaps = network.needs - np.array(levels, dtype=float)[network.sides]
        repeats = np.ceil(np.repeat(np.maximum(gaps, 1), network.sizes) / network.amount)
        work = repeats * prices[network.helper]
        costs = np.where(gaps > 0, np.inf, 0)
        network.effort += 3e-5 + 4e-8 * len(levels) + 1e-8 * len(work)
        while True:
            network.clock.check()
            network.effort += 1e-5 + 3e-9 * (len(work) + len(network.used))
            self.ready = np.bincount(network.users, costs[network.used], len(prices))
            """For each action, the estimated cost of meeting its preconditions."""
            lower = np.minimum.reduceat(work + self.ready[network.helper], network.starts)
            if not (lower < costs).any():
                return
            costs = np.minimum(costs, lower)

    def cheapest(self, side: int, gap: int) -> int | None:
        """Returns the action that raises the side by `gap` most cheaply, or `None` if none can ever start."""
        costs = self._costs(side, gap)
        if not len(costs) or costs[best := costs.argmin()] == math.inf:
            return None
        return int(self._network.helpers[side][0, best])

    def ranked(self, side: int, gap: int, most: int) -> list[tuple[float, int]]:
        """Returns the `most` cheapest actions that raise the side by `gap`, as pairs of cost and action."""
        costs = self._costs(side, gap)
        order = costs.argsort(kind="stable")[:most]
        pairs = zip(costs[order].tolist(), self._network.helpers[side][0, order].tolist(), strict=True)
        return [pair for pair in pairs if pair[0] < math.inf]

    def _costs(self, side: int, gap: int) -> Array:
        actions, amounts = self._network.helpers[side]
        self._network.effort += 1.5e-5
        costs: Array = np.ceil(float(gap) / amounts) * self._prices[actions] + self.ready[actions]
        return costs


def _pairs_to_columns(pairs: Sequence[tuple[int, int]]) -> Array:
    return np.array(pairs, dtype=np.int64).reshape(-1, 2).T.copy()
