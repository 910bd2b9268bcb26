"""The fixed and the relaxed problem as the paper states them, with a variable for each entry of P.

Transitivity takes cubically many rows, so this is the reference for the other programs, not a fast one.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

from pulp import lpSum

from planner_core.clock import Clock
from planner_core.compiled import CompiledDefault, CompiledProblem, Criterion, Runs
from planner_core.ilp.highs import Expression, Solution, Variable
from planner_core.ilp.program import Program, integer_value
from planner_core.mvpop import MvPOP

# With this many copies, the rows take about a gigabyte.
MAX_COPIES = 80


class MatrixModel:
    """The ILP over the full order matrix P. As in the paper, a, b and c are copies; `counts` is P[g, ·]."""

    def __init__(
        self,
        compiled: CompiledProblem,
        copies: Sequence[int],
        caps: Sequence[float],
        clock: Clock,
        *,
        relaxed: bool = False,
    ) -> None:
        """`copies` lists each action μ times. `caps` limits each action's count, and gives the big-Ms."""
        self._compiled, self._copies, self._relaxed, self._clock = compiled, copies, relaxed, clock
        self.program = program = Program()
        self._all = range(len(copies))
        self._caps = [caps[action] for action in copies]
        self.counts = [program.integer(cap) for cap in self._caps]
        self._used = [program.switch(count) for count in self.counts]
        # The order is irreflexive, so there is no variable for P[a, a].
        self._before = {(b, a): program.integer(self._caps[a]) for b, a in permutations(self._all, 2)}
        self._ordered = {pair: program.switch(count) for pair, count in self._before.items()}
        self._harmful: dict[tuple[int, int], Variable] = {}
        self._asymmetric()
        self._transitive()
        self._goal_is_maximum()
        self._preconditions_hold()
        if not relaxed:
            self._copies_in_order()

    def objective(self, criterion: Criterion) -> Expression:
        occurrences = lpSum(criterion.weights[self._copies[a]] * self.counts[a] for a in self._all)
        return occurrences + lpSum(default.weight * self._price(default) for default in criterion.defaults)

    def mvpop(self, solution: Solution) -> MvPOP:
        used = [a for a in self._all if integer_value(solution, self.counts[a])]
        rows = [[integer_value(solution, self._before[b, a]) if a != b else 0 for a in used] for b in used]
        rows.append([integer_value(solution, self.counts[a]) for a in used])
        names = [self._compiled.problem.actions[self._copies[a]].name for a in used]
        return MvPOP(names, [[*row, 0] for row in rows])

    def runs(self, solution: Solution) -> Runs:
        """Returns one linearization of the solution's MvPOP."""
        steps, position = self.mvpop(solution).steps(), self._compiled.problem.position
        return [(position(name), count) for step in steps for name, count in step.items()]

    def _asymmetric(self) -> None:
        for b, a in self._before:
            if a < b:
                self.program.add(self._ordered[b, a] + self._ordered[a, b] <= 1)

    def _transitive(self) -> None:
        for (c, b), ordered in self._ordered.items():
            self._clock.check()
            for a in self._all:
                if a not in (b, c):
                    cap, gained = self._caps[a], [(self._before[c, a], 1), (self._before[b, a], -1)]
                    self.program.at_least([*gained, (ordered, -cap)], -cap)

    def _goal_is_maximum(self) -> None:
        for (b, a), count in self._before.items():
            self.program.add(self.counts[a] >= count)
            self.program.add(self._used[b] >= self._ordered[b, a])

    def _copies_in_order(self) -> None:
        """Orders each action's copies, which breaks their symmetry. Theorem 1 survives added orderings."""
        for a, b in pairwise(self._all):
            if self._copies[a] == self._copies[b]:
                self.program.add(self._ordered[b, a] >= self._used[b])

    def _preconditions_hold(self) -> None:
        """Adds the rows of Theorem 1, which bind a copy only if the copy is in the plan."""
        for owner in {*self._copies, self._compiled.goal}:
            for side, need in self._compiled.needs[owner].items():
                for used, level in self._worst_levels(owner, side):
                    self.program.add(level >= need * used - self._most(side ^ 1) * (1 - used))

    def _worst_levels(self, owner: int, side: int) -> Iterator[tuple[Variable, Expression]]:
        """Yields each copy's on/off variable with its worst-case level on the side, (P + I∘x)Σ."""
        helps, harms = self._movers(side), self._movers(side ^ 1)
        if owner == self._compiled.goal:
            moved = helps + [(a, -amount) for a, amount in harms]
            yield self.program.one, lpSum(amount * self.counts[a] for a, amount in moved)
        for b in (b for b in self._all if self._copies[b] == owner):
            gained = lpSum(amount * self._before[b, a] for a, amount in helps if a != b)
            yield self._used[b], gained - lpSum(amount * self._may_precede(b, a) for a, amount in harms)

    def _may_precede(self, b: int, a: int) -> Expression:
        """Returns P[b, a] + I[b, a]: all of a, unless a starts after all of b. The relaxation omits I."""
        if self._relaxed:
            return self._before.get((b, a), 0)
        if a == b:
            return self.counts[b] - self._used[b]
        if (b, a) not in self._harmful:
            count, wholly_after = self.program.integer(self._caps[a]), self.program.integer(1)
            self.program.add(self._before[a, b] >= self.counts[b] - self._caps[b] * (1 - wholly_after))
            self.program.add(count >= self.counts[a] - self._caps[a] * wholly_after)
            self._harmful[b, a] = count
        return self._harmful[b, a]

    def _price(self, default: CompiledDefault) -> Expression:
        """Returns the default's cost at the worst of its action's copies, or 0 if no copy is in the plan."""
        least = 0 if default.has_target else -default.unit * self._most(default.side)
        span = max(default.need, 0) + default.unit * self._most(default.side ^ 1) - least
        price = self.program.real(lower=-math.inf)
        copies = list(self._worst_levels(default.owner, default.side))
        for used, level in copies:
            self.program.add(price >= default.need - default.unit * level - span * (1 - used))
        self.program.add(price >= least * lpSum(used for used, _ in copies))
        return price

    def _movers(self, side: int) -> list[tuple[int, int]]:
        movers = self._compiled.movers[side]
        return [(a, movers[self._copies[a]]) for a in self._all if self._copies[a] in movers]

    def _most(self, side: int) -> float:
        return sum(amount * self._caps[a] for a, amount in self._movers(side))
