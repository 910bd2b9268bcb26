"""Solves PDDL texts. The time limit includes reading, and the result gives PDDL steps and the metric."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from planner_core.clock import DEFAULT_TIME_LIMIT, Clock, OutOfTimeError
from planner_core.compiled import CompiledProblem
from planner_core.errors import PrecisionError
from planner_core.mvpop import MvPOP
from planner_core.problem import Problem
from planner_core.reference import Phi
from planner_core.result import Result, Status
from planner_core.solver import solve

if TYPE_CHECKING:
    from planner_core.pddl.translation import Translation

# Setting up the search cannot be interrupted, and takes about this share of the time spent reading.
_SETUP_SHARE = 0.5
_TOO_FINE = (
    "its numbers, as multiples of a unit that all costs or amounts share, are too large for the solver to be "
    "exact; replace quotients by rounded values, and keep all numbers to about six digits"
)


def solve_pddl(
    domain: str,
    problem: str,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    on_plan: Callable[[Result], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
    phi: Phi | None = None,
) -> Result:
    """Find the best plan for the texts of a PDDL domain and problem. The other arguments are `solve`'s.

    Steps are written `(name arg1 arg2)`, and the cost is the final value of the `:metric`, or without one
    the plan's length. A metric to maximise has no `lower_bound`.
    """
    clock = Clock(time_limit, cancelled)
    from planner_core.pddl.translation import translate  # Slow to load, and no degree plan needs it.

    try:
        translation = translate(domain, problem, clock)
        if clock.remaining + 1 < _SETUP_SHARE * clock.elapsed:
            raise OutOfTimeError
    except OutOfTimeError:
        return Result(Status.UNKNOWN, (), 0, None, clock.elapsed, CompiledProblem(Problem([], {})), ())

    def in_pddl(result: Result) -> Result:
        metric, bound = translation.metric, result.lower_bound
        return _PddlResult(
            result.status,
            (*map(metric.value, result.values[:1]), *result.values[1:]),
            result.proved,
            None if bound is None or metric.maximised else metric.value(bound),
            clock.elapsed,
            result._compiled,
            result._runs,
            translation,
            warnings=translation.warnings,
        )

    report = None if on_plan is None else lambda result: on_plan(in_pddl(result))
    limit = clock.remaining
    try:
        result = solve(translation.problem, time_limit=limit, on_plan=report, cancelled=cancelled, phi=phi)
    except PrecisionError as error:
        # The engine's message names integers that the translation made, which are not in the user's files.
        raise PrecisionError(error.place, _TOO_FINE) from error
    return in_pddl(result)


@dataclass(frozen=True)
class _PddlResult(Result):
    _translation: "Translation" = field(repr=False, compare=False)

    @cached_property
    def runs(self) -> tuple[tuple[str, int], ...]:
        steps = self._translation.steps
        return tuple((steps[name], count) for name, count in super().runs if name in steps)

    @property
    def cost(self) -> float | None:
        return self.values[0] if self.found else None

    @cached_property
    def mvpop(self) -> MvPOP:
        whole, steps = super().mvpop, self._translation.steps
        kept = [*(copy for copy, name in enumerate(whole.copies) if name in steps), whole.maximum]
        return MvPOP([name for name, _ in self.runs], whole.matrix[np.ix_(kept, kept)])
