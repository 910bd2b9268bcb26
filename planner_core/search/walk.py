"""A walk is the beginning of a plan. It grows at its end, in exact integers, and steps can be undone."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self, TypeAlias

from planner_core.compiled import CompiledProblem, Runs
from planner_core.concatenation import MAX_RUNS, Concatenation

Needs: TypeAlias = Mapping[int, int]
"""The level that is required on each of some sides."""


class WalkCheckpoint(NamedTuple):
    length: int
    levels: list[int]


class Walk:
    def __init__(self, compiled: CompiledProblem, levels: Sequence[int] = ()) -> None:
        self.compiled = compiled
        self.levels = list(levels) or [0] * len(compiled.sides)
        self.runs: list[tuple[int, int]] = []

    def unmet(self, needs: Needs) -> list[int]:
        levels = self.levels
        return [side for side, need in needs.items() if levels[side] < need]

    def room(self, action: int, most: int = 1) -> int:
        """Returns how often in a row the action can occur next, up to `most`."""
        return self._room(self.compiled.needs[action], self.compiled.moves[action], most)

    def spoils(self, action: int, count: int, needs: Needs) -> int:
        """Returns how many of the needs hold, but would not after `count` occurrences of the action."""
        levels = self.levels
        return sum(
            0 <= levels[side ^ 1] - needs[side ^ 1] < amount * count
            for side, amount in self.compiled.moves[action].items()
            if side ^ 1 in needs
        )

    def do(self, action: int, count: int) -> None:
        self.runs.append((action, count))
        self._move(self.compiled.moves[action], count)

    def extend(self, runs: Runs) -> Self:
        for run in runs:
            self.do(*run)
        return self

    def repeat(self, loop: Concatenation, most: int) -> int:
        """Appends the loop as often as it is applicable, up to `most`, and returns how often that was."""
        most = min(most, (MAX_RUNS - len(self.runs)) // len(loop.runs))
        times = max(0, self._room(loop.needs, loop.moves, most))
        self.runs += [*loop.runs] * times
        self._move(loop.moves, times)
        return times

    def undo(self) -> tuple[int, int]:
        action, count = self.runs.pop()
        self._move(self.compiled.moves[action], -count)
        return action, count

    def mark(self) -> WalkCheckpoint:
        return WalkCheckpoint(len(self.runs), self.levels.copy())

    def back_to(self, mark: WalkCheckpoint) -> None:
        del self.runs[mark.length :]
        self.levels[:] = mark.levels

    def _room(self, needs: Needs, moves: Mapping[int, int], most: int) -> int:
        for side, need in needs.items():
            if (spare := self.levels[side] - need) < 0:
                return 0
            if most > 1 and side ^ 1 in moves:
                most = min(most, spare // moves[side ^ 1] + 1)
        return most

    def _move(self, moves: Mapping[int, int], count: int) -> None:
        levels = self.levels
        for side, amount in moves.items():
            levels[side] += amount * count
            levels[side ^ 1] -= amount * count
