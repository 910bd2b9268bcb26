"""PuLP's HiGHS solver, with what an anytime search needs: warm starts, callbacks and a model that is kept."""

import math
import queue
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import highspy
import numpy as np
import pulp

from planner_core.clock import Clock
from planner_core.ilp.branching import BranchTree, new_highs, run_highs, set_highs_options
from planner_core.ilp.running_sums import differences, in_running_sums

Variable: TypeAlias = pulp.LpVariable
Expression: TypeAlias = pulp.LpAffineExpression
Solution = Sequence[float]
"""A solution of an ILP: the value of each variable, at the variable's `index`."""

_Status = highspy.HighsModelStatus
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit, _Status.kObjectiveTarget)
_TOLERANCE = 0.005
_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.25
# The work charged for each matrix entry whenever HiGHS checks its limits. HiGHS reports no iterations
# while it runs, but it makes these checks at the same points in every run.
_WORK_AT_ROOT, _WORK_IN_TREE = 1e-6, 2e-7
# Above these sizes, a program needs the scaling and presolve that only HiGHS's own search has.
_MAX_BARE_COEFFICIENT = 10**4
_MAX_BARE_ENTRIES = 50_000


@dataclass(frozen=True)
class Settings:
    """The limits and options for one run of the ILP solver."""

    clock: Clock
    below: float = math.inf
    """The cutoff: only solutions with a lower objective value are wanted."""
    enough: float = -math.inf
    """A known lower bound. The search ends when a solution reaches it."""
    nodes: int | None = None
    """The limit on branch-and-bound nodes, which unlike a time limit gives the same result in every run."""
    start: Mapping[int, float] = field(default_factory=dict)
    """Start values for some variables, by index. HiGHS completes them to a first solution if it can."""
    on_solution: Callable[[Solution], object] = lambda _: None
    fractional: bool = False
    """Whether to solve only the linear relaxation."""
    continuous: Sequence[Variable] = ()
    """The integer variables that may take fractional values in this run."""
    ranges: Mapping[Variable, tuple[float, float]] = field(default_factory=dict)
    """Bounds that replace the usual bounds of some variables in this run."""
    bare: bool = False
    """Whether to run our own branch and bound for `nodes` nodes, with no presolve, cuts or heuristics."""
    jump: bool = False
    """Whether to run HiGHS's feasibility jump first. Its fixed cost pays only where solutions are rare."""
    warm: bool = False
    """Whether to continue from the simplex basis of the previous run."""


@dataclass(frozen=True)
class IlpOutcome:
    bound: float
    """The proved lower bound on the objective. Infinity means that there is no solution."""
    solution: Solution | None = None
    value: float = math.inf
    unbounded: bool = False
    """Whether the linear relaxation is unbounded. The program may still have no integer solution."""
    iterations: int = 0
    reduced_costs: Sequence[float] = ()


class IncrementalHighs(pulp.HiGHS):  # type: ignore[misc]
    """A HiGHS solver that keeps its model between runs, and loads only new rows and columns, in bulk."""

    def __init__(self) -> None:
        super().__init__(msg=False)
        # Objectives are integers, so a gap below 1 is a proof.
        self._highs = new_highs(mip_rel_gap=0.0, mip_abs_gap=0.99)
        self.links: list[tuple[int, int]] = []
        """The neighbouring columns in chains of exclusive binaries. Bare runs solve in running sums."""
        self._largest = 1.0
        self._status = _Status.kNotset

    def load(self, problem: pulp.LpProblem, variables: Sequence[Variable]) -> None:
        self._add_columns(variables[self._highs.getNumCol() :])
        self._add_rows(problem.constraints()[self._highs.getNumRow() :])

    def minimise(self, objective: Expression, settings: Settings) -> IlpOutcome:
        highs, columns = self._highs, self._highs.getNumCol()
        costs = np.zeros(columns)
        costs[[variable.index for variable in objective]] = list(objective.values())
        highs.changeColsCost(columns, np.arange(columns, dtype=np.int32), costs)
        highs.changeObjectiveOffset(objective.constant)
        for variable, (lower, upper) in settings.ranges.items():
            highs.changeColBounds(variable.index, lower, upper)
        self._set_whole(settings.continuous, False)
        outcome = self._branch(settings) if settings.bare else self._solve(settings)
        if outcome is None:
            return IlpOutcome(-math.inf)
        for variable in settings.ranges:
            highs.changeColBounds(variable.index, *variable_range(variable))
        self._set_whole(settings.continuous, True)
        return outcome

    def _branch(self, settings: Settings) -> IlpOutcome:
        links, report = self.links, settings.on_solution
        model = in_running_sums(self._highs, links)
        entries = np.abs(model.a_matrix_.value_)
        if entries.max(initial=0) > _MAX_BARE_COEFFICIENT or len(entries) > _MAX_BARE_ENTRIES:
            return IlpOutcome(-math.inf)
        tree = BranchTree(model, settings.below, settings.enough)
        # HiGHS refuses to run with a different number of threads than the calling thread last asked for.
        highspy.Highs.resetGlobalScheduler(True)
        try:
            tree.grow(settings.nodes or 1, settings.clock, lambda sums: report(differences(sums, links)))
        finally:
            highspy.Highs.resetGlobalScheduler(True)
        if tree.solution is None:
            return IlpOutcome(tree.bound)
        return IlpOutcome(tree.bound, differences(tree.solution, links), tree.below)

    def _solve(self, settings: Settings) -> IlpOutcome | None:
        """Runs HiGHS's own search. Returns `None` if HiGHS did not stop in time and is still running."""
        highs = self._highs
        if not settings.warm:
            highs.clearSolver()
        set_highs_options(
            highs,
            time_limit=settings.clock.remaining + (highs.getRunTime() if settings.fractional else 0),
            objective_bound=settings.below - 0.5,
            objective_target=settings.enough + 0.5,
            mip_max_nodes=_value_or_default(settings.nodes, highspy.kHighsIInf),
            mip_feasibility_tolerance=min(1e-6, max(1e-9, 0.1 / self._largest)),
            mip_heuristic_run_feasibility_jump=settings.jump,
            solve_relaxation=settings.fractional,
        )
        if settings.start:
            indices = np.fromiter(settings.start, dtype=np.int32)
            highs.setSolution(len(indices), indices, np.fromiter(settings.start.values(), dtype=float))
        return self._outcome(settings) if self._run(settings) else None

    def _add_columns(self, variables: Sequence[Variable]) -> None:
        lower, upper = (
            np.array([variable_range(variable) for variable in variables], dtype=float).reshape(-1, 2).T
        )
        self._highs.addVars(len(variables), lower.copy(), upper.copy())
        self._set_whole([variable for variable in variables if variable.cat == pulp.LpInteger], True)

    def _set_whole(self, variables: Sequence[Variable], whole: bool) -> None:
        indices = np.array([variable.index for variable in variables], dtype=np.int32)
        self._highs.changeColsIntegrality(len(indices), indices, np.full(len(indices), whole, dtype=np.uint8))

    def _add_rows(self, rows: Sequence[pulp.LpConstraint]) -> None:
        lower = np.array([_value_or_default(row.getLb(), -math.inf) for row in rows], dtype=float)
        upper = np.array([_value_or_default(row.getUb(), math.inf) for row in rows], dtype=float)
        starts = np.cumsum([0, *(len(row.expr) for row in rows)], dtype=np.int32)
        columns = np.array([variable.index for row in rows for variable in row.expr], dtype=np.int32)
        values = np.array([value for row in rows for value in row.expr.values()], dtype=float)
        self._largest = float(np.abs(values).max(initial=self._largest))
        self._highs.addRows(len(rows), lower, upper, len(values), starts, columns, values)

    def _run(self, settings: Settings) -> bool:
        """Runs HiGHS on its own thread, since it can ignore its limits for seconds. Returns false if it is
        late and was left to stop by itself. The caller's callbacks stay on the caller's thread.
        """
        highs, stop = self._highs, threading.Event()
        solutions: queue.SimpleQueue[Solution | None] = queue.SimpleQueue()
        entries, work, most_work = highs.getNumNz(), 0.0, settings.clock.work_left

        def solve() -> None:
            self._status = _Status.kSolveError
            try:
                self._status = run_highs(highs)
                highs.clearCallbacks()
            finally:
                solutions.put(None)

        def check_limits(event: Any) -> None:
            nonlocal work
            work += entries * (_WORK_IN_TREE if event.data_out.mip_node_count else _WORK_AT_ROOT)
            event.interrupt(stop.is_set() or work >= most_work)

        highs.cbMipInterrupt.subscribe(check_limits)
        highs.cbMipImprovingSolution.subscribe(
            lambda event: solutions.put(event.data_out.mip_solution.tolist())
        )
        threading.Thread(target=solve, name="HiGHS").start()
        try:
            patience = math.inf
            while time.monotonic() < patience:
                with suppress(queue.Empty):
                    if (solution := solutions.get(timeout=_POLL_SECONDS)) is None:
                        return True
                    settings.on_solution(solution)
                if not stop.is_set() and settings.clock.expired():
                    stop.set()
                    patience = time.monotonic() + _GRACE_SECONDS
            return False
        finally:
            stop.set()
            settings.clock.spend(work)

    def _outcome(self, settings: Settings) -> IlpOutcome:
        status, info = self._status, self._highs.getInfo()
        iterations = max(0, info.simplex_iteration_count)
        unbounded = status in (_Status.kUnbounded, _Status.kUnboundedOrInfeasible)
        if unbounded or status == _Status.kSolveError:
            return IlpOutcome(-math.inf, unbounded=unbounded, iterations=iterations)
        if status in (_Status.kInfeasible, _Status.kObjectiveBound):
            return IlpOutcome(settings.below, iterations=iterations)
        value, bound = info.objective_function_value, -math.inf
        if status == _Status.kOptimal and settings.fractional:
            bound = value
        elif status == _Status.kOptimal:
            bound = info.mip_dual_bound if settings.continuous else round(value)
        elif status in _STOPPED and not settings.fractional:
            bound = info.mip_dual_bound
        bound = min(math.ceil(bound - _TOLERANCE), settings.below) if math.isfinite(bound) else -math.inf
        if info.primal_solution_status != highspy.kSolutionStatusFeasible or value > settings.below - 0.5:
            return IlpOutcome(bound, iterations=iterations)
        solution = self._highs.getSolution()
        slopes = solution.col_dual if settings.fractional and status == _Status.kOptimal else ()
        return IlpOutcome(bound, solution.col_value, value, iterations=iterations, reduced_costs=slopes)


def variable_range(variable: Variable) -> tuple[float, float]:
    return _value_or_default(variable.lowBound, -math.inf), _value_or_default(variable.upBound, math.inf)


def _value_or_default(value: float | None, otherwise: float) -> float:
    return otherwise if value is None else value
