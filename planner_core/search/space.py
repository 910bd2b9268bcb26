"""Holds a problem's situations as arrays, so that thousands are expanded and estimated in one step.

A batch has a column for each state. Its rows are the level of each register, then for each default that
counts the worst level at which its action has occurred.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from planner_core.compiled import CompiledDefault
from planner_core.progress import SearchProgress

Array: TypeAlias = NDArray[Any]

MAX_LINKS = 100_000
MAX_CELLS = 10_000_000
_UNUSED = 2**62


def fits(progress: SearchProgress) -> bool:
    """Whether the problem is small enough for the tables of a `SituationSpace` to be of use."""
    compiled, actions = progress.compiled, progress.limits.usable
    conditions = {need for owner in (*actions, compiled.goal) for need in compiled.needs[owner].items()}
    links = sum(len(compiled.movers[side]) for side, _ in conditions)
    return links <= MAX_LINKS and len(actions) * len(compiled.registers) <= MAX_CELLS


class RowGroups:
    """Reduces many small groups of rows at once, with one NumPy operation for all groups of the same size."""

    def __init__(self, groups: Sequence[Sequence[int]]) -> None:
        self._count = len(groups)
        by_size: dict[int, list[int]] = {}
        for number, group in enumerate(groups):
            if group:
                by_size.setdefault(len(group), []).append(number)
        self._classes = [(np.array(same), np.array([groups[n] for n in same]).T) for same in by_size.values()]

    def reduce(self, operation: np.ufunc, rows: Array, empty: float) -> Array:
        result = np.full((self._count, rows.shape[1]), empty, dtype=rows.dtype)
        for numbers, members in self._classes:
            result[numbers] = operation.reduce(rows[members])
        return result


class SituationSpace:
    """Expands and estimates batches of situations. Usable actions are renumbered, with the goal last."""

    def __init__(self, progress: SearchProgress, defaults: Sequence[CompiledDefault]) -> None:
        compiled, actions, self._clock = progress.compiled, progress.limits.usable, progress.clock
        number = {owner: position for position, owner in enumerate([*actions, compiled.goal])}
        conditions = list(dict.fromkeys(need for owner in number for need in compiled.needs[owner].items()))
        index = {condition: position for position, condition in enumerate(conditions)}
        sides, levels = np.array(conditions, dtype=np.int64).reshape(-1, 2).T
        self._register, self._sign, self._need = sides // 2, 1 - 2 * (sides % 2)[:, None], levels[:, None]
        needs_of = [[index[need] for need in compiled.needs[owner].items()] for owner in number]
        self._needs_of, self._goal = RowGroups(needs_of), np.array(needs_of[-1], dtype=int)
        links: list[tuple[int, int, int]] = []
        """Triples of a condition, an action that helps it, and how far the action moves its register."""
        links_of = []
        for condition, (side, _) in enumerate(conditions):
            own = [(condition, number[a], n) for a, n in compiled.movers[side].items() if a in number]
            links_of.append(range(len(links), len(links) + len(own)))
            links += own
        self._helped, self._helper, self._amount = np.array(links, dtype=np.int64).reshape(-1, 3).T
        self._links_of = RowGroups(links_of)
        self.size = len(links) + sum(map(len, needs_of)) + len(number)
        """The approximate number of operations that one pass over one state takes."""

        self._defaults = [
            (number[w.owner], w) for w in defaults if w.owner in number and w.owner != compiled.goal
        ]
        self.width = len(compiled.registers) + len(self._defaults)
        self._effects = np.zeros((self.width, len(actions)), dtype=np.int64)
        for column, action in enumerate(actions):
            for side, amount in compiled.moves[action].items():
                self._effects[side // 2, column] = -amount if side % 2 else amount
        self.resource = self._resource({*sides.tolist(), *(default.side for default in defaults)})
        """The row and sign of a many-valued register of which more is never worse, if there is one."""
        self._limit = self._saturation(conditions, defaults)
        worst = [default.enough if default.has_target else _UNUSED for _, default in self._defaults]
        self.initial = np.array([0] * len(compiled.registers) + worst, dtype=np.int64).reshape(-1, 1)

    def applicable(self, states: Array) -> Array:
        return ~self._needs_of.reduce(np.logical_or, self._gaps(states) > 0, False)

    def meet_goal(self, states: Array) -> Array:
        met: Array = np.all(self._gaps(states, self._goal) <= 0, axis=0)
        return met

    def apply(self, states: Array, actions: Array) -> Array:
        after: Array = np.clip(states + self._effects[:, actions], -self._limit, self._limit)
        for row, (owner, default) in enumerate(self._defaults, start=self.width - len(self._defaults)):
            level = states[default.side // 2] * (-1 if default.side % 2 else 1)
            np.minimum(after[row], level, out=after[row], where=actions == owner)
        return after

    def estimate(self, states: Array, prices: Array) -> tuple[Array, int]:
        """Returns a lower bound on each state's cost to the goal (infinite at dead ends), and the passes.

        A condition costs the cheapest repetitions of any helper, plus the cheapest conditions of any helper.
        Several conditions together cost as much as the dearest one. Harm is ignored.
        """
        gaps = self._gaps(states).astype(float)
        work = np.maximum(gaps[self._helped] / self._amount[:, None], 1) * prices[self._helper, None]
        least_work = self._links_of.reduce(np.minimum, work, np.inf)
        costs, passes = np.where(gaps > 0, np.inf, 0), 1
        while True:
            ready = self._needs_of.reduce(np.maximum, costs, 0)
            lower = least_work + self._links_of.reduce(np.minimum, ready[self._helper], np.inf)
            if not (lower < costs).any():
                return ready[-1], passes
            if passes % 16 == 0:
                self._clock.check()
            costs, passes = np.minimum(costs, lower), passes + 1

    def _gaps(self, states: Array, conditions: Array | slice = slice(None)) -> Array:
        """Returns how far each state falls short of each condition."""
        gaps: Array = self._need[conditions] - self._sign[conditions] * states[self._register[conditions]]
        return gaps

    def _resource(self, watched: set[int]) -> tuple[int, int] | None:
        amounts = {
            side: len(set(self._effects[side // 2].tolist()))
            for side in sorted(watched)
            if side ^ 1 not in watched
        }
        side = max(amounts, key=amounts.__getitem__, default=None)
        return None if side is None or amounts[side] <= 3 else (side // 2, -1 if side % 2 else 1)

    def _saturation(
        self, conditions: Sequence[tuple[int, int]], defaults: Sequence[CompiledDefault]
    ) -> Array:
        """Returns where to clip each register. One that moves one way is clipped past its last threshold."""
        rises: Array = self._effects.max(axis=1, initial=0) > 0
        falls: Array = self._effects.min(axis=1, initial=0) < 0
        limits = np.where(rises == falls, _UNUSED, 0)
        for side, need in conditions:
            toward = falls[side // 2] if side % 2 else rises[side // 2]
            limits[side // 2] = max(limits[side // 2], need if toward else 1 - need)
        for default in defaults:
            register = default.side // 2
            toward = falls[register] if default.side % 2 else rises[register]
            enough = default.enough if default.has_target and toward else _UNUSED
            limits[register] = max(limits[register], enough)
        return limits[:, None]
