"""Turns the PDDL `:metric` into a cost for each operator."""

import math
from collections.abc import Iterable
from fractions import Fraction

from planner_core.compiled import exact_fraction, to_int_or_float
from planner_core.pddl.formulas import ONE, Formulas, Linear, UndefinedError
from planner_core.pddl.lifted import TOTAL_TIME, Number, atom_text
from planner_core.pddl.operators import Operator

_STEPS = (TOTAL_TIME,)


class Metric:
    """Gives operators integer costs to minimise. Without a metric each step costs 1, as in `total-time`."""

    def __init__(self, formulas: Formulas, operators: Iterable[Operator]) -> None:
        form, values = formulas.lifted.metric, formulas.lifted.values
        self.maximised = form is not None and form[1] == "maximize"
        self._factors: Linear = {_STEPS: 1}
        if form is not None:
            try:
                self._factors = formulas.linear(form[2], {})
                if unset := [f for f in self._factors if f not in (ONE, _STEPS) and f not in values]:
                    raise UndefinedError(unset[0])
            except UndefinedError as error:
                cause = f"{atom_text(error.args[0])} is not in :init" if error.args else "it divides by 0"
                raise form.error(f"the metric has no value at the start: {cause}") from error
        self._start = sum(n * (1 if f == ONE else values.get(f, 0)) for f, n in self._factors.items())
        scale = math.lcm(*{self._change(operator).denominator for operator in operators})
        self._scale = -scale if self.maximised else scale

    def cost(self, operator: Operator) -> int:
        return int(self._change(operator) * self._scale)

    def value(self, cost: float) -> float:
        """Returns the metric's value after a plan with this total cost."""
        return to_int_or_float(self._start + Fraction(exact_fraction(cost), self._scale))

    def _change(self, operator: Operator) -> Number:
        factors = self._factors
        return factors.get(_STEPS, 0) + sum(factors[f] * n for f, n in operator.adds.items() if f in factors)
