"""Treats a sequence of actions as one action, with the summed effect and tightest bounds (Section 10)."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple, Self

from planner_core.compiled import CompiledProblem, Runs

MAX_PERIOD = 64
# A plan is stored as a plain list of runs, however often they repeat, so its length needs a limit.
MAX_RUNS = 2_000_000


class Concatenation(NamedTuple):
    """A sequence of runs as one action. Its `needs` and `moves` are keyed by side, like an action's."""

    runs: Runs
    needs: dict[int, int]
    moves: dict[int, int]

    @classmethod
    def of(cls, compiled: CompiledProblem, runs: Runs) -> Self:
        segment, needs = compiled.segment(runs), dict[int, int]()
        for (action, side), level in segment.worst.items():
            if side in compiled.needs[action]:
                need = compiled.needs[action][side] - level
                needs[side] = max(need, needs.get(side, need))
        moves = {side: amount for side, amount in segment.levels.items() if amount > 0}
        return cls(tuple(runs), needs, moves)

    @property
    def contradictory(self) -> bool:
        """Whether some register's lower bound lies above its upper bound, so the sequence can never run."""
        return any(need + self.needs.get(side ^ 1, -need) > 0 for side, need in self.needs.items())


def repeated_end(runs: Runs) -> Runs:
    """Returns the shortest segment that occurs twice in a row at the end of the runs, or an empty one."""
    for period in range(2, min(MAX_PERIOD, len(runs) // 2) + 1):
        if runs[-1] == runs[-1 - period] and runs[-period:] == runs[-2 * period : -period]:
            return runs[-period:]
    return ()


def repeated_segments(runs: Runs) -> Iterator[tuple[Runs, int]]:
    """Splits the runs into segments, and yields each segment with how often it repeats in a row."""
    start = 0
    while start < len(runs):
        ahead = runs[start : start + 2 * MAX_PERIOD]
        period = next((p for p in range(2, MAX_PERIOD + 1) if ahead[:p] == ahead[p : 2 * p]), 1)
        bodies = (runs[at : at + period] for at in range(start, len(runs), period))
        body, same = next(groupby(bodies))
        yield tuple(body), (times := sum(1 for _ in same))
        start += period * times
