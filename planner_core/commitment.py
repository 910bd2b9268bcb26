"""Turns a valid sequence of actions into the MvPOP with the fewest orderings.

Under Theorem 1, lowering P[b, a] costs b the help of a, and exposes a to all the harm of b. Each entry is
lowered as far as the slack of those two allows. Rows are taken first to last and their entries last to
first, so what transitivity demands of an entry is settled when its turn comes. Slack only shrinks, so one
pass leaves no entry that could be lower.
"""

from collections import defaultdict

import numpy as np

from planner_core.compiled import CompiledProblem, Runs
from planner_core.mvpop import Matrix, MvPOP


def commit_least(compiled: CompiledProblem, runs: Runs) -> MvPOP:
    slack = _RemainingSlack(compiled, runs)
    matrix = np.zeros((len(runs) + 1, len(runs) + 1), dtype=np.int64)
    matrix[-1, :-1] = [count for _, count in runs]
    for copy in range(len(runs)):
        _fill_row(matrix, copy, slack)
    return MvPOP([compiled.problem.actions[action].name for action, _ in runs], matrix)


def _fill_row(matrix: Matrix, copy: int, slack: "_RemainingSlack") -> None:
    row, counts = matrix[copy], matrix[-1]
    pending = slack.related(copy)
    while pending.size:
        earlier, pending = int(pending[-1]), pending[:-1]
        row[earlier] = slack.release(copy, earlier, at_least=int(row[earlier]))
        if row[earlier]:
            np.maximum(row, matrix[earlier], out=row)
            pending = pending[row[pending] < counts[pending]]


class _RemainingSlack:
    """Tracks how much slack each copy has left while orderings are dropped."""

    def __init__(self, compiled: CompiledProblem, runs: Runs) -> None:
        self._compiled, self._runs = compiled, runs
        self._slack = register_slacks(compiled, runs)
        helpers, watchers = defaultdict(list), defaultdict(list)
        for copy, (action, _) in enumerate(runs):
            for side in self._slack[copy]:
                watchers[side].append(copy)
            for side in compiled.moves[action]:
                helpers[side].append(copy)
        self._helpers = {side: np.array(copies) for side, copies in helpers.items()}
        self._watchers = {side: np.array(copies) for side, copies in watchers.items()}

    def related(self, copy: int) -> Matrix:
        """Returns the earlier copies that help the given copy, or that the given copy harms."""
        related = np.zeros(len(self._runs), dtype=bool)
        for side in self._slack[copy]:
            related[self._helpers.get(side, [])] = True
        for side in self._compiled.moves[self._runs[copy][0]]:
            related[self._watchers.get(side ^ 1, [])] = True
        return np.flatnonzero(related[:copy])

    def release(self, later: int, earlier: int, at_least: int) -> int:
        """Unorders as many occurrences of `earlier` as it can, and returns how many must precede `later`."""
        (first, count), (second, repeats) = self._runs[earlier], self._runs[later]
        own, theirs = self._slack[later], self._slack[earlier]
        moves = self._compiled.moves
        helps = [(side, amount) for side, amount in moves[first].items() if side in own]
        harms = [(side ^ 1, amount * repeats) for side, amount in moves[second].items() if side ^ 1 in theirs]
        freed = min([count - at_least, *(own[side] // amount for side, amount in helps)])
        if not freed or any(theirs[side] < harm for side, harm in harms):
            return count
        for side, amount in helps:
            own[side] -= freed * amount
        for side, harm in harms:
            theirs[side] -= harm
        return count - freed


def register_slacks(compiled: CompiledProblem, runs: Runs) -> list[dict[int, int]]:
    """Returns, for each run and the goal, how far each level may fall before the plan fails or costs more."""
    worst = compiled.worst_levels(runs)
    return [
        {side: levels[side] - least for side, least in _required_levels(compiled, action, worst).items()}
        for action, levels in compiled.replay(runs)
    ]


def _required_levels(
    compiled: CompiledProblem, action: int, worst: dict[tuple[int, int], int]
) -> dict[int, int]:
    """Returns the action's preconditions, raised to the levels below which its defaults would cost more."""
    required = dict(compiled.needs[action])
    for default in compiled.defaults[action]:
        level = worst[action, default.side]
        if default.has_target:
            level = min(level, default.enough)
        required[default.side] = max(level, required.get(default.side, level))
    return required
