"""A sequence of actions as one action, with the summed effect and the tightest bounds (Section 10)."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple, Self

from planner_core.compiled import CompiledProblem, Runs

MAX_PERIOD = 64
# A plan is kept as a list of its runs, however often they repeat.
MAX_RUNS = 2_000_000


class Concatenation(NamedTuple):
    """`needs` and `moves` are by side, as those of an action are."""

    runs: Runs
    needs: dict[int, int]
    moves: dict[int, int]

    @classmethod
    def of(cls, compiled: CompiledProblem, runs: Runs) -> Self:
        stretch, needs = compiled.stretch(runs), dict[int, int]()
        for (action, side), level in stretch.worst.items():
            if side in compiled.needs[action]:
                need = compiled.needs[action][side] - level
                needs[side] = max(need, needs.get(side, need))
        return cls(
            tuple(runs), needs, {side: amount for side, amount in stretch.levels.items() if amount > 0}
        )

    @property
    def contradictory(self) -> bool:
        """Whether some register would have to be above a bound and below it."""
        return any(need + self.needs.get(side ^ 1, -need) > 0 for side, need in self.needs.items())


def repeated_end(runs: Runs) -> Runs:
    """The shortest stretch with which the runs end twice over, or an empty one."""
    for period in range(2, min(MAX_PERIOD, len(runs) // 2) + 1):
        if runs[-1] == runs[-1 - period] and runs[-period:] == runs[-2 * period : -period]:
            return runs[-period:]
    return ()


def folded(runs: Runs) -> Iterator[tuple[Runs, int]]:
    """The same runs as stretches, each with how often it occurs in a row."""
    start = 0
    while start < len(runs):
        period = next((p for p in range(2, MAX_PERIOD + 1) if _repeats(runs, start, p)), 1)
        bodies = (runs[at : at + period] for at in range(start, len(runs), period))
        body, same = next(groupby(bodies))
        yield tuple(body), (times := sum(1 for _ in same))
        start += period * times


def _repeats(runs: Runs, start: int, period: int) -> bool:
    middle = start + period
    return (
        middle < len(runs)
        and runs[start] == runs[middle]
        and runs[start:middle] == runs[middle : middle + period]
    )
