"""A change of variables before HiGHS: each binary in a chain of exclusive ones becomes a running sum.

Cumulative rows shrink to two or three entries, and a branch splits a chain in halves instead of ruling out
one member. That suits the bare tree; the heuristics of HiGHS do better on the original.
Callers keep speaking of the original variables, and add the rows that keep them non-negative.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np
import pulp
from numpy.typing import NDArray

from planner_core.ilp.branching import Vector
from planner_core.ilp.highs import (
    Expression,
    IlpOutcome,
    IncrementalHighs,
    Settings,
    Solution,
    SparseEntries,
    Variable,
)


class RunningSums(IncrementalHighs):
    def __init__(self) -> None:
        super().__init__()
        self._chains: list[list[int]] = []

    def link(self, chain: Sequence[Variable]) -> None:
        """Registers a chain of binaries of which at most one is 1. Must be called before the first run."""
        self._chains.append([variable.index for variable in chain])

    def minimise(self, objective: Expression, settings: Settings) -> IlpOutcome:
        """Solves in running sums. A range for a chained variable applies only if its whole chain is fixed."""
        report = settings.on_solution
        fixed = self._summed({v.index: low for v, (low, high) in settings.ranges.items() if low == high})
        linked = {index for chain in self._chains for index in chain}
        ranges = {
            variable: (fixed[variable.index],) * 2 if variable.index in linked else bounds
            for variable, bounds in settings.ranges.items()
            if variable.index in fixed or variable.index not in linked
        }
        outcome = super().minimise(
            objective,
            replace(
                settings,
                ranges=ranges,
                on_solution=None if report is None else lambda sums: report(self._differences(sums)),
            ),
        )
        return (
            outcome
            if outcome.solution is None
            else replace(outcome, solution=self._differences(outcome.solution))
        )

    def _links(self) -> NDArray[np.intp]:
        """Returns two rows of column indices: the earlier and the later of each pair of chain neighbours."""
        pairs = [pair for chain in self._chains for pair in pairwise(chain)]
        return np.array(pairs, dtype=int).reshape(-1, 2).T

    def _summed(self, values: Mapping[int, float]) -> dict[int, float]:
        sums = dict(values)
        for chain in self._chains if values else ():
            given = [sums.pop(index) for index in chain if index in sums]
            if len(given) == len(chain):
                sums.update(zip(chain, accumulate(given), strict=True))
        return sums

    def _differences(self, sums: Solution) -> Solution:
        (earlier, later), values = self._links(), np.array(sums)
        values[later] -= values[earlier]
        return list(values)

    def _costs(self, objective: Expression) -> Vector:
        (earlier, later), costs = self._links(), super()._costs(objective)
        costs[earlier] -= costs[later]
        return costs

    def _entries(self, rows: Sequence[pulp.LpConstraint]) -> SparseEntries:
        plain, width, (earlier, later) = super()._entries(rows), self._highs.getNumCol(), self._links()
        before = np.full(width, -1)
        before[later] = earlier
        moved = before[plain.columns] >= 0
        places = np.concatenate([plain.columns, before[plain.columns[moved]]])
        places += width * np.concatenate([plain.rows, plain.rows[moved]])
        places, which = np.unique(places, return_inverse=True)
        values = np.bincount(which, np.concatenate([plain.values, -plain.values[moved]])).astype(float)
        return SparseEntries(places[values != 0] // width, places[values != 0] % width, values[values != 0])
