"""A short branch and bound on the bare linear relaxation.

Where the relaxation is tight, warm-started LPs settle a program in less time than HiGHS spends
on presolve and cuts. Where they do not, HiGHS takes over from the best solution.
"""

import heapq
import math
from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from planner_core.clock import Clock

Vector = NDArray[np.float64]

_Status = highspy.HighsModelStatus
# An LP cannot be cancelled, so a longer one is left to HiGHS's own search, which can be.
_MAX_ITERATIONS = 10_000
CHECKPOINTS = (30, 120, 500, 1500)
"""At each of these node counts, the search gives up if its bound has not risen since the last check."""
_WHOLE = 1e-6
_TOLERANCE = 0.005
_PRIOR_WEIGHT = 0.3
_WORK_PER_ROW = 2.5e-8
_ITERATIONS_PER_NODE = 12
"""Setting up a node's LP and branching take about as long as this many simplex iterations."""


def new_highs(**options: object) -> highspy.Highs:
    highs = highspy.Highs()
    # With more threads HiGHS hangs in forked workers.
    set_highs_options(highs, output_flag=False, threads=1, **options)
    return highs


def set_highs_options(highs: Any, **options: object) -> None:
    for name, value in options.items():
        highs.setOptionValue(name, value)


def run_highs(highs: highspy.Highs) -> highspy.HighsModelStatus:
    """Runs HiGHS and returns its status. After an error, HiGHS itself may still report an earlier status."""
    return _Status.kSolveError if highs.run() == highspy.HighsStatus.kError else highs.getModelStatus()


class Branch(NamedTuple):
    column: int
    up: int
    distance: float


class BranchNode(NamedTuple):
    bound: float
    age: int
    lower: Vector
    upper: Vector
    branch: Branch | None


class BranchTree:
    """Minimises an integer-valued objective by branch and bound, looking only for values under `below`."""

    def __init__(self, model: Any, below: float, enough: float) -> None:
        self._whole = np.array([kind == highspy.HighsVarType.kInteger for kind in model.integrality_])
        model.integrality_ = []
        self._highs = new_highs(presolve="off", simplex_dual_edge_weight_strategy=2)
        set_highs_options(self._highs, simplex_iteration_limit=_MAX_ITERATIONS)
        self._highs.passModel(model)
        self._work_per_iteration = _WORK_PER_ROW * model.num_row_
        self.below, self._enough = below, enough
        self.solution: list[float] | None = None
        self._loaded = BranchNode(-math.inf, 0, np.array(model.col_lower_), np.array(model.col_upper_), None)
        self._open = [self._loaded]
        self._checked_bound = math.inf
        """The lower bound at the last checkpoint, or the root's bound before the first checkpoint."""
        self._ages = count(-1, -1)
        self._prior = 1 + np.abs(model.col_cost_) / (np.abs(model.col_cost_).mean() or 1)
        self._gains, self._trials = np.zeros((2, 2, model.num_col_))

    @property
    def bound(self) -> float:
        """The proved lower bound on the objective."""
        least = min((node.bound for node in self._open), default=math.inf)
        return min(math.ceil(least - _TOLERANCE) if math.isfinite(least) else least, self.below)

    def grow(self, nodes: int, clock: Clock, on_solution: Callable[[list[float]], object]) -> None:
        """Explores up to `nodes` nodes, diving from the open node with the best bound down to a leaf."""
        child: BranchNode | None = None
        grown = 0
        while grown < nodes and (child or self._open) and self.below > self._enough and not clock.expired():
            node, child = child or heapq.heappop(self._open), None
            if self._is_hopeless(node.bound):
                continue
            if (grown in CHECKPOINTS and self._is_stuck(node)) or (value := self._relax(node, clock)) is None:
                child = node
                break
            grown += 1
            if not self._is_hopeless(value):
                child = self._split(node._replace(bound=value), on_solution)
        if child:
            heapq.heappush(self._open, child)

    def _is_stuck(self, node: BranchNode) -> bool:
        """Whether the bound has stalled. The hard part is then to find a solution, which needs heuristics."""
        before, self._checked_bound = self._checked_bound, min([node, *self._open[:1]]).bound
        return self._checked_bound <= before + _TOLERANCE

    def _is_hopeless(self, bound: float) -> bool:
        return bound == math.inf or bound > self.below - 1 + _TOLERANCE

    def _relax(self, node: BranchNode, clock: Clock) -> float | None:
        """Solves the node's LP. Returns its value, infinity if it is too high, or `None` if HiGHS fails."""
        highs, loaded = self._highs, self._loaded
        changed = np.flatnonzero((node.lower != loaded.lower) | (node.upper != loaded.upper)).astype(np.int32)
        highs.changeColsBounds(len(changed), changed, node.lower[changed], node.upper[changed])
        self._loaded = node
        highs.setOptionValue("objective_bound", self.below - 1 + 2 * _TOLERANCE)
        highs.setOptionValue("time_limit", highs.getRunTime() + clock.remaining)
        status = run_highs(highs)
        iterations = max(0, highs.getInfoValue("simplex_iteration_count")[1])
        clock.spend(self._work_per_iteration * (_ITERATIONS_PER_NODE + iterations))
        if status not in (_Status.kOptimal, _Status.kInfeasible, _Status.kObjectiveBound):
            return None
        value = highs.getObjectiveValue() if status == _Status.kOptimal else math.inf
        if node.branch is not None:
            column, up, distance = node.branch
            gain = min(value, self.below) - node.bound
            self._gains[up, column] += (gain if gain < math.inf else 4 * self._usual_gain()) / distance
            self._trials[up, column] += 1
        return value

    def _split(self, node: BranchNode, on_solution: Callable[[list[float]], object]) -> BranchNode | None:
        solution = self._highs.getSolution()
        values, slopes = np.array(solution.col_value), np.array(solution.col_dual)
        self._checked_bound = min(self._checked_bound, node.bound)
        fractions = values - np.floor(values + _WHOLE)
        candidates = np.flatnonzero((fractions > _WHOLE) & self._whole)
        if not candidates.size:
            self.below, self.solution = round(node.bound), solution.col_value
            on_solution(solution.col_value)
            return None
        # An integer is fixed if its reduced cost exceeds what can still be gained.
        room = np.where(self._whole, self.below - 1 + _TOLERANCE - node.bound, math.inf).clip(min=_TOLERANCE)
        lower = np.where(slopes < -room, node.upper, node.lower)
        upper = np.where(slopes > room, node.lower, node.upper)
        column, first = self._choose(candidates, fractions[candidates])
        raised, lowered = lower.copy(), upper.copy()
        raised[column], lowered[column] = math.ceil(values[column]), math.floor(values[column])
        children = [
            BranchNode(node.bound, next(self._ages), lower, lowered, Branch(column, 0, fractions[column])),
            BranchNode(node.bound, next(self._ages), raised, upper, Branch(column, 1, 1 - fractions[column])),
        ]
        heapq.heappush(self._open, children[1 - first])
        return children[first]

    def _choose(self, candidates: NDArray[np.intp], fractions: Vector) -> tuple[int, int]:
        """Picks by pseudo-costs the column whose branches raise the bound most, and its cheaper branch."""
        prior = _PRIOR_WEIGHT * self._usual_gain() * self._prior[candidates]
        rates = (self._gains[:, candidates] + prior) / (self._trials[:, candidates] + _PRIOR_WEIGHT)
        down, up = rates[0] * fractions, rates[1] * (1 - fractions)
        best = np.argmax(np.maximum(down, 1e-3) * np.maximum(up, 1e-3))
        return int(candidates[best]), int(up[best] < down[best])

    def _usual_gain(self) -> float:
        return float((self._gains.sum() + 1) / (self._trials.sum() + 1))
