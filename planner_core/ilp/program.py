"""An integer linear program in PuLP, whose on/off variables (switches) need no guessed big-M."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import pulp

from planner_core.ilp.highs import Expression, IlpOutcome, IncrementalHighs, Settings, Solution, Variable

Terms = Iterable[tuple[Variable, float]]
Fixings = Mapping[Variable, int]

# With a larger big-M, a switch that the solver takes for zero would still let a count through.
MAX_BIG_M = 10**5
# One run of HiGHS on one of our own branches counts as this many nodes against a node limit.
NODES_PER_RUN = 20
_FAR_ALONG_RAY = -(10**9)


class Program:
    def __init__(self) -> None:
        self._problem = pulp.LpProblem()
        self._solver = IncrementalHighs()
        self.variables: list[Variable] = []
        self._loose: dict[Variable, Variable] = {}
        """The switch of each variable that no row ties to it, because the variable has no usable cap."""
        self.effort = 0.0
        """An estimate of the seconds spent solving, counted from size and iterations so that runs repeat."""
        # HiGHS ignores the rows of a program without columns, so there is always this constant column.
        self.one = self.integer(1, lower=1)

    @property
    def size(self) -> int:
        rows: int = self._problem.numConstraints()
        return len(self.variables) + rows

    def take_effort(self) -> float:
        """Returns the effort spent since the last call, and resets it."""
        effort, self.effort = self.effort, 0.0
        return effort

    def integer(self, upper: float = math.inf, lower: float = 0) -> Variable:
        return self._variable(lower, upper, pulp.LpInteger)

    def real(self, upper: float = math.inf, lower: float = 0) -> Variable:
        return self._variable(lower, upper, pulp.LpContinuous)

    def integers_above(self, upper: int) -> list[Variable]:
        """Returns the integer variables whose upper bound is above `upper`."""
        integers = [v for v in self.variables if v.cat == pulp.LpInteger]
        return [v for v in integers if v.upBound is None or v.upBound > upper]

    def add(self, constraint: pulp.LpConstraint) -> None:
        self._problem.addConstraint(constraint)

    def at_least(self, terms: Terms, bound: float) -> None:
        """Adds the row `sum(terms) >= bound`, without the copying that PuLP's operators do."""
        self.add(pulp.LpConstraint(linear_sum(terms), pulp.LpConstraintGE, rhs=bound))

    def link(self, chain: Sequence[Variable]) -> None:
        """Declares a chain of binaries of which at most one is 1. Bare runs solve it in running sums."""
        self._solver.links += pairwise(variable.index for variable in chain)
        for variable in chain[1:]:
            self.at_least([(variable, 1)], 0)

    def switch(self, count: Variable) -> Variable:
        """Returns a binary variable that is 1 exactly when the count is positive."""
        if count.upBound is not None and count.upBound <= 1:
            return count
        used = self.integer(1)
        self.at_least([(count, 1), (used, -1)], 0)
        self.only_if(count, used)
        return used

    def only_if(self, variable: Variable, switch: Variable) -> None:
        """Forces a non-negative variable to 0 unless the switch is 1."""
        if variable.upBound is None or variable.upBound > MAX_BIG_M:
            self._loose[variable] = switch
        else:
            self.at_least([(switch, variable.upBound), (variable, -1)], 0)

    def keep_within(self, objective: Expression, value: float) -> None:
        """Restricts all later solutions to an objective of at most `value`."""
        self.add(objective <= value)
        self._tie_by_price(objective, value)

    def minimise(self, objective: Expression, settings: Settings) -> IlpOutcome:
        """Minimises with HiGHS, branching where an uncapped variable is positive with its switch off."""
        best = IlpOutcome(math.inf)
        pending: list[tuple[Fixings, float]] = [({}, -math.inf)]
        runs_left = math.inf if settings.nodes is None else settings.nodes // NODES_PER_RUN
        while pending:
            fixings, inherited = pending.pop()
            if runs_left < 0 or settings.clock.expired() or best.value < settings.enough + 0.5:
                best = replace(best, bound=min(best.bound, inherited))
                continue
            runs_left -= 1
            outcome = self._solve(objective, settings, fixings)
            bound = max(outcome.bound, inherited)
            misused = None if settings.fractional else self._misused(outcome, fixings)
            if misused is not None:
                pending += [({**fixings, misused: 0}, bound), ({**fixings, self._loose[misused]: 1}, bound)]
                continue
            if outcome.unbounded:
                outcome = self._confirm_unbounded(objective, settings, fixings)
                if outcome.unbounded:
                    return outcome
                bound = outcome.bound
            best = replace(best if outcome.solution is None else outcome, bound=min(best.bound, bound))
            if pending and outcome.solution is not None:
                settings = replace(settings, below=round(best.value), start={})
                self._tie_by_price(objective, round(best.value))
        return best

    def _variable(self, lower: float, upper: float, category: str) -> Variable:
        index = len(self.variables)
        bounds = (lower if lower > -math.inf else None, upper if upper < math.inf else None)
        variable = self._problem.add_variable(f"x{index}", *bounds, category)
        variable.index = index
        self.variables.append(variable)
        return variable

    def _solve(self, objective: Expression, settings: Settings, fixings: Fixings) -> IlpOutcome:
        if settings.clock.expired():
            return IlpOutcome(-math.inf)
        self._solver.load(self._problem, self.variables)
        ranges = {**settings.ranges, **{variable: (value, value) for variable, value in fixings.items()}}
        outcome = self._solver.minimise(objective, replace(settings, ranges=ranges))
        self.effort += 0.002 + 3e-5 * self.size + outcome.iterations * (2e-4 + 3e-8 * self.size)
        return outcome

    def _misused(self, outcome: IlpOutcome, fixings: Fixings) -> Variable | None:
        values = outcome.solution
        for variable, switch in self._loose.items():
            if variable in fixings or fixings.get(switch) == 1:
                continue
            if outcome.unbounded or (values and values[variable.index] > 0.5 > values[switch.index]):
                return variable
        return None

    def _confirm_unbounded(self, objective: Expression, settings: Settings, fixings: Fixings) -> IlpOutcome:
        """Checks that an unbounded program has a solution. If so, returns a point far along the ray."""
        witness = self._solve(linear_sum(()), Settings(settings.clock, nodes=settings.nodes), fixings)
        if witness.solution is None:
            return IlpOutcome(math.inf if witness.bound == math.inf else -math.inf)
        depth = self.real(lower=-math.inf)
        self.add(depth >= objective)
        relaxed = Settings(settings.clock, fractional=True)
        far = self._solve(linear_sum(()), relaxed, {**fixings, depth: _FAR_ALONG_RAY})
        return IlpOutcome(-math.inf, far.solution, unbounded=far.solution is not None)

    def _tie_by_price(self, objective: Expression, value: float) -> None:
        """Ties uncapped variables to their switches, using as big-M how many units the budget can pay for."""
        if not self._loose or any(price < 0 or v.lowBound is None for v, price in objective.items()):
            return
        for variable in [v for v in self._loose if objective.get(v)]:
            cap = (value - objective.constant) // objective[variable]
            if cap <= MAX_BIG_M:
                self.at_least([(self._loose.pop(variable), cap), (variable, -1)], 0)


def linear_sum(terms: Terms) -> Expression:
    """Returns the sum of the terms as an expression. A variable may occur in several terms."""
    terms = list(terms)
    expression = pulp.LpAffineExpression(terms)
    if len(expression) < len(terms):
        expression = pulp.LpAffineExpression()
        for variable, factor in terms:
            expression.addterm(variable, factor)
    return expression


def integer_value(solution: Solution, variable: Variable) -> int:
    return round(float(solution[variable.index]))
