"""PuLP's HiGHS solver, with what an anytime search needs: warm starts, callbacks and a model that is kept."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import highspy
import numpy as np
import pulp

from planner_core.clock import Clock

Variable: TypeAlias = pulp.LpVariable
Expression: TypeAlias = pulp.LpAffineExpression
Solution = Sequence[float]
"""A value for each variable, at its `index`."""

_Status = highspy.HighsModelStatus
_OPTIONS = {
    "output_flag": False,
    # With more threads HiGHS hangs in forked workers.
    "threads": 1,
    # Objectives are integers, so a gap below 1 is a proof.
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.99,
    # It takes a fixed effort that is longer than most of these programs need in all.
    "mip_heuristic_run_feasibility_jump": False,
}
_DUST = 0.005


@dataclass(frozen=True)
class Request:
    """How to run one minimisation."""

    clock: Clock
    below: float = math.inf
    """Only values below this are of interest."""
    enough: float = -math.inf
    """A known lower bound: reaching it ends the search."""
    nodes: int | None = None
    """A limit on effort that, unlike time, gives the same result in every run."""
    start: Mapping[int, float] = field(default_factory=dict)
    """Values for some variables, by index. HiGHS completes them to a first solution if it can."""
    on_solution: Callable[[Solution], object] | None = None
    fractional: bool = False
    """Solve the linear relaxation only."""


@dataclass(frozen=True)
class Outcome:
    bound: float
    """No solution is below this. Infinity says that there is none."""
    solution: Solution | None = None
    value: float = math.inf
    unbounded: bool = False
    """The linear relaxation has a ray; whether there is any solution is not known."""
    iterations: int = 0


class KeptHighs(pulp.HiGHS):  # type: ignore[misc]
    """Hands over in bulk, and only what is new since the last run."""

    def __init__(self) -> None:
        super().__init__(msg=False)
        self._highs = highspy.Highs()
        self._largest = 1.0
        self._configure(_OPTIONS)

    def load(self, problem: pulp.LpProblem, variables: Sequence[Variable]) -> None:
        self._add_columns(variables[self._highs.getNumCol() :])
        self._add_rows(problem.constraints()[self._highs.getNumRow() :])

    def set_bounds(self, variable: Variable, lower: float | None, upper: float | None) -> None:
        self._highs.changeColBounds(variable.index, _or(lower, -math.inf), _or(upper, math.inf))

    def minimise(self, objective: Expression, request: Request) -> Outcome:
        highs, columns = self._highs, self._highs.getNumCol()
        costs = np.zeros(columns)
        costs[[variable.index for variable in objective]] = list(objective.values())
        highs.changeColsCost(columns, np.arange(columns, dtype=np.int32), costs)
        highs.changeObjectiveOffset(objective.constant)
        highs.clearSolver()
        self._configure(
            {
                "time_limit": request.clock.remaining + (highs.getRunTime() if request.fractional else 0),
                "objective_bound": request.below - 0.5,
                "objective_target": request.enough + 0.5,
                "mip_max_nodes": _or(request.nodes, highspy.kHighsIInf),
                "mip_feasibility_tolerance": min(1e-6, max(1e-9, 0.1 / self._largest)),
                "solve_relaxation": request.fractional,
            }
        )
        if request.start:
            indices = np.fromiter(request.start, dtype=np.int32)
            highs.setSolution(len(indices), indices, np.fromiter(request.start.values(), dtype=float))
        self._run(request)
        return self._outcome(request)

    def _configure(self, options: Mapping[str, object]) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def _add_columns(self, variables: Sequence[Variable]) -> None:
        lower = np.array([_or(variable.lowBound, -math.inf) for variable in variables], dtype=float)
        upper = np.array([_or(variable.upBound, math.inf) for variable in variables], dtype=float)
        self._highs.addVars(len(variables), lower, upper)
        whole = np.array([v.index for v in variables if v.cat == pulp.LpInteger], dtype=np.int32)
        self._highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))

    def _add_rows(self, rows: Sequence[pulp.LpConstraint]) -> None:
        starts, indices, values = [], list[int](), list[float]()
        for row in rows:
            starts.append(len(indices))
            indices.extend([variable.index for variable in row.expr])
            values.extend(row.expr.values())
        coefficients = np.array(values, dtype=float)
        self._largest = float(np.abs(coefficients).max(initial=self._largest))
        self._highs.addRows(
            len(rows),
            np.array([_or(row.getLb(), -math.inf) for row in rows], dtype=float),
            np.array([_or(row.getUb(), math.inf) for row in rows], dtype=float),
            len(indices),
            np.array(starts, dtype=np.int32),
            np.array(indices, dtype=np.int32),
            coefficients,
        )

    def _run(self, request: Request) -> None:
        """An exception must not unwind through HiGHS: it stops the run and is raised afterwards."""
        errors: list[BaseException] = []

        def poll(event: Any) -> None:
            try:
                event.interrupt(bool(errors) or request.clock.expired())
            except BaseException as error:
                errors.append(error)

        def report(event: Any) -> None:
            try:
                if request.on_solution is not None and not errors:
                    request.on_solution(event.data_out.mip_solution.tolist())
            except BaseException as error:
                errors.append(error)

        self._highs.cbMipInterrupt.subscribe(poll)
        self._highs.cbMipImprovingSolution.subscribe(report)
        self._highs.run()
        self._highs.clearCallbacks()
        if errors:
            raise errors[0]

    def _outcome(self, request: Request) -> Outcome:
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        work = max(0, info.simplex_iteration_count)
        if status in (_Status.kUnbounded, _Status.kUnboundedOrInfeasible):
            return Outcome(-math.inf, unbounded=True, iterations=work)
        if status in (_Status.kInfeasible, _Status.kObjectiveBound):
            return Outcome(request.below, iterations=work)
        value = info.objective_function_value
        branched = info.mip_node_count >= 0 and not request.fractional
        if status == _Status.kOptimal:
            bound = round(value) if branched else value
        else:
            stopped = (
                _Status.kTimeLimit,
                _Status.kInterrupt,
                _Status.kSolutionLimit,
                _Status.kObjectiveTarget,
            )
            bound = info.mip_dual_bound if branched and status in stopped else -math.inf
        bound = min(math.ceil(bound - _DUST), request.below) if math.isfinite(bound) else -math.inf
        if info.primal_solution_status != highspy.kSolutionStatusFeasible or value > request.below - 0.5:
            return Outcome(bound, iterations=work)
        return Outcome(bound, self._highs.getSolution().col_value, value, iterations=work)


def _or(value: float | None, otherwise: float) -> float:
    return otherwise if value is None else value
