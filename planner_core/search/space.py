"""Holds a problem's situations as arrays, so that thousands are expanded and estimated in one step.

A batch has a column for each state. Its rows are the level of each register, then for each default that
counts the worst level at which its action has occurred.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from planner_core.compiled import MAX_EFFECT, CompiledDefault
from planner_core.progress import SearchProgress

Array: TypeAlias = NDArray[Any]

MAX_LINKS = 100_000
MAX_CELLS = 10_000_000
_UNUSED = 2**62


def fits_situation_space(progress: SearchProgress) -> bool:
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


class _ConditionLinks:
    """Triples of a condition, an action, and how far the action moves the condition's register."""

    def __init__(self, links: Sequence[tuple[int, int, int]], conditions: int, actions: int) -> None:
        self.condition, self.action, amounts = np.array(links, dtype=np.int64).reshape(-1, 3).T
        self.amount = amounts[:, None]
        by_condition: list[list[int]] = [[] for _ in range(conditions)]
        by_action: list[list[int]] = [[] for _ in range(actions)]
        for position, (condition, action, _) in enumerate(links):
            by_condition[condition].append(position)
            by_action[action].append(position)
        self.by_condition, self.by_action = RowGroups(by_condition), RowGroups(by_action)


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
        uses = [(condition, action, 0) for action, needs in enumerate(needs_of[:-1]) for condition in needs]
        helps = [
            (condition, number[action], amount)
            for condition, (side, _) in enumerate(conditions)
            for action, amount in compiled.movers[side].items()
            if action in number
        ]
        harms = [
            (condition, action, harm)
            for condition, action, _ in uses
            if (harm := compiled.self_harm(actions[action], conditions[condition][0]))
        ]
        self._use = _ConditionLinks(uses, len(conditions), len(actions))
        self._help = _ConditionLinks(helps, len(conditions), len(actions))
        self._self_harm = _ConditionLinks(harms, len(conditions), len(actions))
        self.size = len(self._help.action) + sum(map(len, needs_of)) + len(number)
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

    def relevant(self, states: Array) -> Array:
        """Returns, for each action and state, whether a chain of help leads to an unmet part of the goal."""
        helps, uses = self._help, self._use
        wanted = np.zeros((len(self._need), states.shape[1]), dtype=bool)
        wanted[self._goal] = self._gaps(states, self._goal) > 0
        while True:
            actions = helps.by_action.reduce(np.logical_or, wanted[helps.condition], False)
            needed = uses.by_condition.reduce(np.logical_or, actions[uses.action], False)
            if not (needed & ~wanted).any():
                return actions
            wanted |= needed

    def goal_left(self, states: Array) -> Array:
        """Returns the share of the goal that each state has left: 0 where it holds, about 1 at the start."""
        gaps = np.maximum(self._gaps(states, self._goal), 0) / np.maximum(self._need[self._goal], 1)
        left: Array = gaps.sum(axis=0) / max(1, (self._need[self._goal] > 0).sum())
        return left

    def jumps(self, states: Array) -> Array:
        """Returns how often each action repeats until it meets some condition or becomes inapplicable."""
        gaps, helps, harms = self._gaps(states), self._help, self._self_harm
        open_gaps = gaps[helps.condition]
        until_met = np.where(open_gaps > 0, -(-open_gaps // helps.amount), _UNUSED)
        until_barred = 1 + -gaps[harms.condition] // harms.amount
        counts = np.minimum(
            helps.by_action.reduce(np.minimum, until_met, _UNUSED),
            harms.by_action.reduce(np.minimum, until_barred, _UNUSED),
        )
        return np.where(counts > MAX_EFFECT, 1, counts)

    def apply(self, states: Array, actions: Array, counts: Array) -> Array:
        effects = self._effects[:, actions]
        after: Array = np.clip(states + effects * counts, -self._limit, self._limit)
        for row, (owner, default) in enumerate(self._defaults, start=self.width - len(self._defaults)):
            register, sign = default.side // 2, -1 if default.side % 2 else 1
            level = sign * states[register] + (counts - 1) * np.minimum(sign * effects[register], 0)
            np.minimum(after[row], level, out=after[row], where=actions == owner)
        return after

    def estimate(self, states: Array, prices: Array, *, admissible: bool) -> tuple[Array, int]:
        """Returns each state's cost to the goal if nothing did harm (infinite at dead ends), and the passes.

        A condition costs the repetitions of a helper plus that helper's own conditions. The admissible
        form takes the least of either part, and the dearest of several conditions instead of their sum.
        """
        # Only the admissible estimate, which gives a bound, needs double precision.
        precision, helps = np.float64 if admissible else np.float32, self._help
        gaps: Array = self._gaps(states).astype(precision)
        repeats = gaps[helps.condition] / helps.amount.astype(precision)
        work = np.maximum(repeats if admissible else np.ceil(repeats), 1)
        work *= prices[helps.action, None].astype(precision)
        least_work = helps.by_condition.reduce(np.minimum, work, np.inf) if admissible else 0
        costs, passes = np.where(gaps > 0, np.inf, 0).astype(precision), 1
        while True:
            ready = self._needs_of.reduce(np.maximum if admissible else np.add, costs, 0)
            if admissible:
                lower = least_work + helps.by_condition.reduce(np.minimum, ready[helps.action], np.inf)
            else:
                lower = helps.by_condition.reduce(np.minimum, work + ready[helps.action], np.inf)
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
