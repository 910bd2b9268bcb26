"""Keeps the best plan and the best bounds so far. Every search method reports here, and gets its status."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction

from planner_core.clock import Clock
from planner_core.compiled import CompiledProblem, Runs, to_int_or_float
from planner_core.components import Components
from planner_core.propagation import PropagatedLimits
from planner_core.result import Result, Status
from planner_core.simplification import with_fewer_copies, without_padding

# Plans with more runs are not simplified, since that happens after the time limit and must be quick.
MAX_RUNS_SIMPLIFIED = 5000


class SearchProgress:
    """The state of one search. A *stage* minimises one criterion, once the earlier ones are proved."""

    def __init__(
        self, compiled: CompiledProblem, clock: Clock, on_plan: Callable[[Result], object] | None = None
    ) -> None:
        self.compiled = compiled
        self.clock = clock
        self.limits = PropagatedLimits(compiled)
        self.components = Components(compiled, self.limits.usable)
        self.runs: Runs | None = None
        self.values: tuple[int, ...] = ()
        self.bounds = [criterion.floor for criterion in compiled.criteria]
        self.unsolvable = self.limits.unsolvable
        self._on_plan = on_plan

    @property
    def stage(self) -> int:
        """The number of leading criteria that are proved optimal, which is the current stage's number."""
        return next((s for s, value in enumerate(self.values) if value > self.bounds[s]), len(self.values))

    @property
    def settled(self) -> bool:
        return self.unsolvable or (self.runs is not None and self.stage == len(self.bounds))

    def over(self) -> bool:
        return self.settled or self.clock.expired()

    def to_beat(self, stage: int) -> float:
        return self.values[stage] if self.values else math.inf

    def offer(self, runs: Iterable[tuple[int, int]]) -> bool:
        """Checks the runs in exact integers, keeps them if they are best, and returns if they are valid."""
        ordered = self.components.sort(runs)
        values = self.compiled.score(ordered)
        if values is not None and (self.runs is None or values < self.values):
            self.runs, self.values = ordered, values
            if self._on_plan is not None:
                self._on_plan(self._result(Status.FEASIBLE))
        return values is not None

    def simplify(self) -> None:
        if self.runs is not None and len(self.runs) <= MAX_RUNS_SIMPLIFIED:
            simpler = with_fewer_copies(self.compiled, without_padding(self.compiled, self.runs))
            if self.offer(simpler):
                self.runs = self.components.sort(simpler)

    def prove(self, stage: int, bound: float) -> None:
        """Records a lower bound for the stage. A bound of infinity means that there is no plan at all."""
        if bound == math.inf and self.runs is None:
            self.unsolvable = True
        elif stage < len(self.bounds):
            self.bounds[stage] = max(self.bounds[stage], min(bound, self.to_beat(stage)))

    def result(self) -> Result:
        if self.runs is None:
            return self._result(Status.UNSOLVABLE if self.unsolvable else Status.UNKNOWN)
        if self.stage:
            self.compiled.check_precision(self.runs)
        return self._result(Status.OPTIMAL if self.settled else Status.FEASIBLE)

    def _result(self, status: Status) -> Result:
        criteria = self.compiled.criteria
        values = tuple(
            to_int_or_float(Fraction(v, c.scale)) for v, c in zip(self.values, criteria, strict=False)
        )
        bound = None
        if criteria and not self.unsolvable and math.isfinite(self.bounds[0]):
            bound = to_int_or_float(Fraction(int(min(self.bounds[0], self.to_beat(0))), criteria[0].scale))
        return Result(status, values, self.stage, bound, self.clock.elapsed, self.compiled, self.runs or ())
