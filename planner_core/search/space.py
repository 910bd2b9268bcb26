"""The situations of a problem as arrays, so that thousands are expanded and estimated in one step.

A batch has a column for each state. Its rows are the level of each register, then for each wish that counts
the worst level at which its action has occurred.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from planner_core.task import Task, Wish

Array: TypeAlias = NDArray[Any]

_UNUSED = 2**62


class Groups:
    """Reduces many small groups of rows at once: the first member of every group, then the second, ..."""

    def __init__(self, groups: Sequence[Sequence[int]]) -> None:
        by_size = sorted(range(len(groups)), key=lambda group: -len(groups[group]))
        self._places = np.argsort(by_size)
        layers: list[list[int]] = [[] for _ in range(max(map(len, groups), default=0))]
        for group in by_size:
            for layer, member in zip(layers, groups[group], strict=False):
                layer.append(member)
        self._layers = [np.array(layer) for layer in layers]

    def reduce(self, operation: np.ufunc, rows: Array, empty: float) -> Array:
        result = np.full((len(self._places), rows.shape[1]), empty, dtype=rows.dtype)
        for layer in self._layers:
            operation(result[: len(layer)], rows[layer], out=result[: len(layer)])
        return result[self._places]


class Space:
    """Actions are numbered as in `actions`, with the goal last."""

    def __init__(self, task: Task, actions: Sequence[int], wishes: Sequence[Wish]) -> None:
        self.actions = actions
        owners = [*actions, task.goal]
        number = {owner: position for position, owner in enumerate(owners)}
        conditions = list(dict.fromkeys(need for owner in owners for need in task.needs[owner].items()))
        index = {condition: position for position, condition in enumerate(conditions)}
        self._needs_of = Groups([[index[need] for need in task.needs[owner].items()] for owner in owners])
        sides, needs = np.array(conditions, dtype=np.int64).reshape(-1, 2).T
        self._register, self._sign, self._need = sides // 2, 1 - 2 * (sides % 2)[:, None], needs[:, None]

        helpers = [[(number[a], n) for a, n in task.movers[s].items() if a in number] for s, _ in conditions]
        self._helpers_of = Groups([[action for action, _ in group] for group in helpers])
        links = [(condition, *helper) for condition, group in enumerate(helpers) for helper in group]
        self._helped, self._helper, self._amount = np.array(links, dtype=np.int64).reshape(-1, 3).T
        ends = np.cumsum([len(group) for group in helpers]).tolist()
        self._links_of = Groups([range(end - len(g), end) for end, g in zip(ends, helpers, strict=True)])
        self.size = len(links) + sum(len(task.needs[owner]) for owner in owners) + len(owners)
        """About the arithmetic that one pass over one state takes."""

        self._wishes = [(number[w.owner], w) for w in wishes if w.owner in number and w.owner != task.goal]
        self.width = len(task.registers) + len(self._wishes)
        self._effects = np.zeros((self.width, len(actions)), dtype=np.int64)
        for column, action in enumerate(actions):
            for side, amount in task.moves[action].items():
                self._effects[side // 2, column] = -amount if side % 2 else amount
        self._floor, self._ceiling = self._saturation(conditions, wishes)
        worst = [-(-wish.need // wish.unit) if wish.has_target else _UNUSED for _, wish in self._wishes]
        self.initial = np.array([0] * len(task.registers) + worst, dtype=np.int64).reshape(-1, 1)

    def gaps(self, states: Array) -> Array:
        """How far each state is from each condition."""
        gaps: Array = np.maximum(self._need - self._sign * states[self._register], 0)
        return gaps

    def applicable(self, states: Array) -> Array:
        return ~self._needs_of.reduce(np.logical_or, self.gaps(states) > 0, False)

    def apply(self, states: Array, actions: Array) -> Array:
        after: Array = np.clip(states + self._effects[:, actions], self._floor, self._ceiling)
        for row, (owner, wish) in enumerate(self._wishes, start=self.width - len(self._wishes)):
            level = states[wish.side // 2] * (-1 if wish.side % 2 else 1)
            np.minimum(after[row], level, out=after[row], where=actions == owner)
        return after

    def estimate(self, states: Array, prices: Array, *, admissible: bool) -> tuple[Array, int]:
        """The cost to the goal if nothing did harm, and the passes it took. Infinity is a dead end.

        A condition costs the repetitions of a helper plus that helper's own conditions. The admissible
        form takes the least of either part, and the dearest of several conditions instead of their sum.
        """
        gaps = self.gaps(states)
        repeats = gaps[self._helped] / self._amount[:, None]
        work = (np.maximum(repeats, 1) if admissible else np.ceil(repeats)) * prices[self._helper, None]
        least_work = self._links_of.reduce(np.minimum, work, np.inf) if admissible else 0
        unmet = gaps > 0
        costs, passes = np.where(unmet, np.inf, 0.0), 1
        while True:
            ready = self._needs_of.reduce(np.maximum if admissible else np.add, costs, 0)
            if admissible:
                lower = least_work + self._helpers_of.reduce(np.minimum, ready, np.inf)
            else:
                lower = self._links_of.reduce(np.minimum, work + ready[self._helper], np.inf)
            if not (lower < costs).any():
                return ready[-1], passes
            costs, passes = np.minimum(costs, lower), passes + 1

    def _saturation(
        self, conditions: Sequence[tuple[int, int]], wishes: Sequence[Wish]
    ) -> tuple[Array, Array]:
        """A register that moves one way only is the same for ever once it is past all its thresholds."""
        last = np.zeros(self.width, dtype=np.int64)
        thresholds = [*conditions, *((w.side, abs(w.need) if w.has_target else _UNUSED) for w in wishes)]
        for side, need in thresholds:
            last[side // 2] = max(last[side // 2], abs(need) + 1)
        rises, falls = (self._effects > 0).any(axis=1), (self._effects < 0).any(axis=1)
        limit = np.where(rises == falls, _UNUSED, last)[:, None]
        return -limit, limit
