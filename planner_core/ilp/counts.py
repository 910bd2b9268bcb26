"""States Theorem 1 as an ILP over how often each action occurs, with the order fixed by the components.

An action that is alone in its component comes after all its helpers and before all that harm it, so its
rows are exact and need no big-M. Subclasses say what happens inside the larger components.
"""

import math
from collections.abc import Iterator, Mapping, Sequence

from planner_core.compiled import CompiledDefault, Criterion, Runs
from planner_core.errors import UnboundedError
from planner_core.ilp.highs import Expression, Solution, Variable
from planner_core.ilp.program import Program, integer_value, linear_sum
from planner_core.progress import SearchProgress

Term = tuple[Variable, float]


class CountModel:
    def __init__(self, progress: SearchProgress, caps: Sequence[float]) -> None:
        self.compiled = progress.compiled
        self.limits = progress.limits
        self.components = progress.components
        self.program = Program()
        self.counts = {action: self.program.integer(caps[action]) for action in self.limits.usable}
        """For each action, the variable for how often it occurs: P[g, a], summed over the copies of a."""
        self._switches = {self.compiled.goal: self.program.one}
        self._rewards: dict[Variable, str] = {}
        for side, need in self.compiled.needs[self.compiled.goal].items():
            if need > -self.limits.supply[side ^ 1]:
                self.program.at_least(self.final_level(side), need)
        for group in self.components.groups:
            if len(group) == 1:
                self.require_help(group[0])

    def used(self, action: int) -> Variable:
        if action not in self._switches:
            self._switches[action] = self.program.switch(self.counts[action])
        return self._switches[action]

    def total(self, side: int, factor: int = 1) -> list[Term]:
        """Returns the linear terms for all the help that the side gets from any action."""
        helpers = self.compiled.movers[side].items()
        return [(self.counts[a], factor * amount) for a, amount in helpers if a in self.counts]

    def help_from_outside(self, action: int, side: int) -> list[Term]:
        """Returns the terms for help from other components, which all precede an action that needs it."""
        helpers = self.compiled.movers[side].items()
        inside = self.components.together
        return [(self.counts[a], n) for a, n in helpers if a in self.counts and not inside(a, action)]

    def final_level(self, side: int, factor: int = 1) -> list[Term]:
        return self.total(side, factor) + self.total(side ^ 1, -factor)

    def require_help(self, action: int) -> None:
        """Requires the action's preconditions at its first and last occurrence, given all possible help."""
        count = self.counts[action]
        for side, need in self.compiled.needs[action].items():
            helpers = [term for term in self.total(side) if term[0] is not count]
            harm = self.compiled.self_harm(action, side) if count.upBound != 1 else 0
            if harm and need <= harm:
                self.program.at_least([*helpers, (count, -harm)], need - harm)
            elif harm:
                self.program.at_least([*helpers, (count, -harm), (self.used(action), harm - need)], 0)
            elif need > 0:
                enough = [(variable, min(amount, need)) for variable, amount in helpers]
                self.program.at_least([*enough, (self.used(action), -need)], 0)

    def objective(self, criterion: Criterion) -> Expression:
        terms: list[Term] = []
        for action, count in self.counts.items():
            if weight := criterion.weights[action]:
                terms.append((count, weight))
                if weight < 0:
                    self._rewards[count] = self.compiled.place(action)
        for default in criterion.defaults:
            if default.owner == self.compiled.goal or default.owner in self.counts:
                for variable, factor in self.price(default):
                    terms.append((variable, factor * default.weight))
                    if not default.has_target:
                        place = self.compiled.place(default.owner, default.side)
                        self._rewards[variable] = f"the default of {place}"
        return linear_sum(terms)

    def price(self, default: CompiledDefault) -> Iterator[Term]:
        """Yields the terms for the default's cost before its weight, assuming that all help comes first."""
        program = self.program
        if default.owner == self.compiled.goal:
            price = program.real(lower=0 if default.has_target else -math.inf)
            program.at_least([(price, 1), *self.final_level(default.side, default.unit)], default.need)
            yield price, 1
            return
        count, used = self.counts[default.owner], self.used(default.owner)
        helpers = [term for term in self.total(default.side, default.unit) if term[0] is not count]
        harm = default.unit * self.compiled.self_harm(default.owner, default.side)
        repeats: list[Term] = [(count, harm), (used, -harm)] if harm and count is not used else []
        if not default.has_target:
            reward = program.real(default.unit * self.limits.supply[default.side])
            program.at_least([*helpers, (reward, -1)], 0)
            program.only_if(reward, used)
            yield from [(reward, -1), *repeats]
        elif repeats or (default.need > 0 and helpers):
            price = program.real()
            gap = [(variable, -factor) for variable, factor in (*repeats, (used, default.need))]
            program.at_least([(price, 1), *helpers, *gap], 0)
            yield price, 1
        elif default.need > 0:
            yield used, default.need

    def runs(self, solution: Solution) -> Runs:
        return [(action, integer_value(solution, count)) for action, count in self.counts.items()]

    def start(self, counts: Mapping[int, int]) -> dict[int, float]:
        """Returns the solver's start values for these action counts and for their on/off variables."""
        known = {action: count for action, count in counts.items() if action in self.counts}
        switches = {
            self._switches[a].index: min(count, 1) for a, count in known.items() if a in self._switches
        }
        return {**switches, **{self.counts[action].index: count for action, count in known.items()}}

    def unbounded(self, objective: Expression, far: Solution) -> UnboundedError:
        """Returns an error that names the reward which has grown most in a solution far along the ray."""
        rewards = [variable for variable in self._rewards if variable in objective]
        return UnboundedError(self._rewards[min(rewards, key=lambda v: objective[v] * far[v.index])])
