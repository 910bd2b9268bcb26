"""The relaxed problem (Definition 12) with one copy of each action, and only the rows that are needed.

A plan gives a relaxed solution: let P[b, a] count the a before the first b. So a relaxed optimum is a lower
bound, and stays one when rows are left out. An action whose row of P is stated is called a *milestone*.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

from planner_core.compiled import CompiledDefault
from planner_core.ilp.counts import CountModel, Term
from planner_core.ilp.highs import Solution, Variable
from planner_core.ilp.landmarks import Cut
from planner_core.ilp.program import MAX_BIG_M, integer_value
from planner_core.progress import SearchProgress


class RelaxedModel(CountModel):
    def __init__(
        self,
        progress: SearchProgress,
        caps: Sequence[float],
        milestones: Iterable[int],
        pairs: Iterable[tuple[int, int]],
    ) -> None:
        """`pairs` are the pairs of milestones for which the model states asymmetry and transitivity."""
        super().__init__(progress, caps)
        self._caps = caps
        self._rows: dict[int, dict[int, Variable]] = {}
        self._ranks: dict[int, Variable] = {}
        self._end_within_peaks()
        for action in milestones:
            progress.clock.check()
            self._state_row(action)
        for first, second in pairs:
            progress.clock.check()
            self._order(first, second)

    def rows(self, solution: Solution) -> dict[int, dict[int, int]]:
        """Returns P[b, a] for each used milestone b, and each action a of its component that affects b."""
        return {
            milestone: {action: integer_value(solution, before) for action, before in row.items()}
            for milestone, row in self._rows.items()
            if integer_value(solution, self.counts[milestone])
        }

    def require(self, cut: Cut) -> None:
        terms = [(self.counts[action], factor) for action, factor in cut.terms]
        self.program.at_least([*terms, (self.used(cut.owner), -cut.least)], 0)

    def price(self, default: CompiledDefault) -> Iterator[Term]:
        """Yields a lower bound on a default's cost, from the first occurrence and the highest level."""
        if default.owner == self.compiled.goal or self.components.is_single(default.owner):
            yield from super().price(default)
            return
        used = self.used(default.owner)
        price = self.program.real(lower=0 if default.has_target else -math.inf)
        stated = default.owner in self._rows
        level = self._first_level(default.owner, default.side) if stated else self.total(default.side)
        scaled = [(variable, amount * default.unit) for variable, amount in level]
        self.program.at_least([(price, 1), (used, -default.need), *scaled], 0)
        if (peak := self.limits.peaks[default.side]) < math.inf:
            self.program.at_least([(price, 1), (used, -default.price(int(peak)) // default.weight)], 0)
        yield price, 1

    def _end_within_peaks(self) -> None:
        for side, peak in enumerate(self.limits.peaks):
            if peak < self.limits.supply[side]:
                self.program.at_least(self.final_level(side ^ 1), -peak)

    def _state_row(self, milestone: int) -> None:
        """Adds a milestone's row of P. An unused one is empty, so `level >= need * used` needs no big-M."""
        compiled, program = self.compiled, self.program
        row = self._rows[milestone] = {}
        for action in self._matter_to(milestone):
            row[action] = program.integer(self._caps[action])
            program.at_least([(self.counts[action], 1), (row[action], -1)], 0)
        for side, need in compiled.needs[milestone].items():
            program.at_least([*self._first_level(milestone, side), (self.used(milestone), -need)], 0)
        self.require_help(milestone)

    def _help_before(self, milestone: int, side: int, factor: int = 1) -> list[Term]:
        """Returns the terms for the help that a milestone gets beforehand from its own component."""
        row = self._rows[milestone]
        return [(row[a], factor * amount) for a, amount in self.compiled.movers[side].items() if a in row]

    def _first_level(self, milestone: int, side: int) -> list[Term]:
        inside = self._help_before(milestone, side) + self._help_before(milestone, side ^ 1, -1)
        return inside + self.help_from_outside(milestone, side)

    def _order(self, first: int, second: int) -> None:
        """Adds rows which say that, if both milestones are used, one of them starts first."""
        program = self.program
        forward, backward = program.integer(1), program.integer(1)
        program.at_least([(forward, 1), (backward, 1), (self.used(first), -1), (self.used(second), -1)], -1)
        for milestone in (first, second):
            program.at_least([(self.used(milestone), 1), (forward, -1), (backward, -1)], 0)
        self._precede(first, second, forward)
        self._precede(second, first, backward)

    def _precede(self, early: int, late: int, switch: Variable) -> None:
        program, before, after = self.program, self._rows[early], self._rows[late]
        size = len(self._rows)
        program.at_least([(self._rank(late), 1), (self._rank(early), -1), (switch, -size)], 1 - size)
        if early in after:
            program.at_least([(after[early], 1), (switch, -1)], 0)
        for action, count in before.items():
            cap = self._caps[action]
            if cap <= MAX_BIG_M and (action in after or action == late):
                later = [(after[action], 1)] if action != late else []
                program.at_least([*later, (count, -1), (switch, -cap)], -cap)
        self._travel(early, late, switch)

    def _travel(self, early: int, late: int, switch: Variable) -> None:
        """Adds rows that the others imply, but that need no big-M and so tighten the linear relaxation.

        Where both bound a register from both sides, help is needed to reach the first and then the second.
        """
        needs, later_needs = self.compiled.needs[early], self.compiled.needs[late]
        for side, need in needs.items():
            if not all(s in needs and s in later_needs for s in (side, side ^ 1)):
                continue
            onward = later_needs[side] + needs[side ^ 1]
            if (distance := max(need, 0) + max(onward, 0)) > max(later_needs[side], 0):
                self.program.at_least([*self._help_before(late, side), (switch, -distance)], 0)

    def _rank(self, milestone: int) -> Variable:
        if milestone not in self._ranks:
            self._ranks[milestone] = self.program.real(len(self._rows) - 1)
        return self._ranks[milestone]

    def _matter_to(self, milestone: int) -> list[int]:
        """Returns the other actions of the milestone's component that change a register it depends on."""
        watched = self.compiled.watched[milestone]
        movers = {a for side in watched for way in (side, side ^ 1) for a in self.compiled.movers[way]}
        return sorted(a for a in movers if a != milestone and self.components.together(a, milestone))
