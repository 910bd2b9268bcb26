"""The fixed problem (Definition 10) with the copies of each component laid in a given sequence.

Only their counts are left to find, so the program is linear in size. A level changes evenly during a run,
so a need that holds at a copy's first and last occurrence holds at all. This finds plans and proves nothing,
which is why its caps may be guesses.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from planner_core.compiled import CompiledDefault, Runs
from planner_core.ilp.counts import CountModel, Term
from planner_core.ilp.highs import Solution, Variable
from planner_core.ilp.program import integer_value, linear_sum
from planner_core.progress import SearchProgress


class SequenceModel(CountModel):
    def __init__(self, progress: SearchProgress, caps: Sequence[float], sequence: Sequence[int]) -> None:
        """`sequence` lists copies of the actions that share a component. All `caps` must be finite."""
        super().__init__(progress, caps)
        self._caps, self._clock = caps, progress.clock
        self.copies = [(action, self.program.integer(caps[action])) for action in sequence]
        self._active = cache(self.program.switch)
        self._last_levels: dict[tuple[int, int], list[tuple[Variable, list[Term]]]] = defaultdict(list)
        """For each action and side: each copy, with the level after its run, counting only its own harm."""
        self._add_up_copies()
        self._follow_levels()
        for (action, side), levels in self._last_levels.items():
            if side in self.compiled.needs[action]:
                self._require(action, side, levels)

    def runs(self, solution: Solution) -> Runs:
        singles = [run for run in super().runs(solution) if self.components.is_single(run[0])]
        return singles + [(action, integer_value(solution, count)) for action, count in self.copies]

    def price(self, default: CompiledDefault) -> Iterator[Term]:
        if default.owner == self.compiled.goal or self.components.is_single(default.owner):
            yield from super().price(default)
            return
        program, harm = self.program, self.compiled.self_harm(default.owner, default.side)
        least = 0 if default.has_target else default.unit * self._lowest(default.side ^ 1)
        price = program.real(lower=least)
        program.at_least([(price, 1), (self.used(default.owner), -least)], 0)
        idle = default.unit * self._lowest(default.side) + least
        for count, level in self._last_levels[default.owner, default.side]:
            scaled = [(variable, amount * default.unit) for variable, amount in level]
            active = default.need - default.unit * harm
            program.at_least([(price, 1), *scaled, (self._active(count), idle - active)], idle)
        yield price, 1

    def _add_up_copies(self) -> None:
        parts: dict[int, list[Term]] = {a: [] for a in self.counts if not self.components.is_single(a)}
        for action, count in self.copies:
            parts[action].append((count, 1))
        for action, terms in parts.items():
            self.program.add(linear_sum([*terms, (self.counts[action], -1)]) == 0)

    def _follow_levels(self) -> None:
        """Records the level that each copy meets. A long sum of earlier effects gets its own variable."""
        compiled, rank = self.compiled, self.components.rank
        moved: dict[tuple[int, int], list[Term]] = defaultdict(list)
        for action, count in self.copies:
            self._clock.check()
            for side in compiled.watched[action]:
                terms = moved[rank[action], side // 2]
                if len(terms) > 8:
                    total = self.program.real(lower=-math.inf)
                    self.program.add(linear_sum([*terms, (total, -1)]) == 0)
                    terms[:] = [(total, 1)]
                level = [(variable, -amount if side % 2 else amount) for variable, amount in terms]
                level += self.help_from_outside(action, side)
                if harm := compiled.self_harm(action, side):
                    level.append((count, -harm))
                self._last_levels[action, side].append((count, level))
            for side, amount in compiled.moves[action].items():
                moved[rank[action], side // 2].append((count, -amount if side % 2 else amount))

    def _require(self, action: int, side: int, levels: list[tuple[Variable, list[Term]]]) -> None:
        need = self.compiled.needs[action][side] - self.compiled.self_harm(action, side)
        self._clock.check()
        lowest = self._lowest(side)
        for count, level in levels:
            if need <= lowest:
                self.program.at_least(level, need)
            else:
                self.program.at_least([*level, (self._active(count), lowest - need)], lowest)

    def _lowest(self, side: int) -> float:
        harm = sum(amount * self._caps[a] for a, amount in self.compiled.movers[side ^ 1].items())
        return -min(harm, self.limits.peaks[side ^ 1])
