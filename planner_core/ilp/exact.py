"""Solves a problem whose components are all single actions, with one ILP of linear size (Theorem 2)."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial

from planner_core.clock import Clock
from planner_core.errors import PrecisionError
from planner_core.ilp.exclusive import ExactModel
from planner_core.ilp.highs import Expression, IlpOutcome, Settings, Solution
from planner_core.ilp.program import linear_sum
from planner_core.progress import SearchProgress

SIZE_FOR_JUMP = 400
BARE_NODES = 3000
"""Up to about this many nodes, our own branch and bound beats HiGHS severalfold while its bound rises."""
SHARE_OF_WORK = 0.6
"""The share of the remaining work that one objective may use when others are still to be minimised."""


class ExactSolver:
    """Minimises the criteria in order on one model, each stage starting from the best plan so far.

    Where the work is limited, a stage that is too hard keeps its best value, and leaves some to the next.
    """

    def __init__(self, progress: SearchProgress) -> None:
        self._progress = progress
        self._model = ExactModel(progress)
        self._program = self._model.program
        # Caching a method would form a cycle, which keeps HiGHS's memory until the next garbage collection.
        self._objective = cache(partial(_divided_objective, self._model))

    def solve(self, hint: Mapping[int, int]) -> None:
        progress = self._progress
        stages = range(len(progress.compiled.criteria))
        if hint and progress.runs is None:
            self._complete(hint)
        if not stages:
            self._find_any()
        for stage in stages:
            if progress.stage == stage and stage == stages[-1] and self._suits_descent(stage):
                self._descend(stage)
            else:
                share = SHARE_OF_WORK if any(map(self._is_open, stages[stage + 1 :])) else 1
                self._minimise(stage, progress.clock.part(share * progress.clock.work_left))
            if progress.runs is None or progress.over():
                return
            objective, step = self._objective(stage)
            self._program.keep_within(objective, progress.values[stage] // step)

    def _find_any(self) -> None:
        """Looks for any plan. The linear relaxation goes first, as it refutes sooner than presolve does."""
        settings = Settings(self._progress.clock, enough=0)
        for attempt in (replace(settings, bare=True, nodes=1), replace(settings, jump=self._is_large())):
            if not self._progress.over():
                self._progress.prove(0, self._run(linear_sum(()), attempt).bound)

    def _is_open(self, stage: int) -> bool:
        return self._progress.to_beat(stage) > self._progress.bounds[stage]

    def _complete(self, hint: Mapping[int, int]) -> None:
        counts, criteria = self._model.counts, self._progress.compiled.criteria
        objectives = [self._objective(stage)[0] for stage, c in enumerate(criteria) if c.never_falls]
        objective = linear_sum(term for objective in objectives for term in objective.items())
        ranges = {counts[action]: (count, count) for action, count in hint.items() if action in counts}
        settings = Settings(self._progress.clock, nodes=BARE_NODES, ranges=ranges, on_solution=self._offer)
        outcome = self._program.minimise(objective, replace(settings, bare=True))
        if outcome.solution is None and outcome.bound < math.inf:
            outcome = self._program.minimise(objective, settings)
        if outcome.solution is not None:
            self._offer(outcome.solution)

    def _minimise(self, stage: int, clock: Clock) -> None:
        progress, (objective, step) = self._progress, self._objective(stage)
        if math.isfinite(progress.bounds[stage]):
            # Every plan's value is a multiple of the step, so the bound can be rounded up.
            progress.prove(stage, math.ceil(progress.bounds[stage] / step) * step)
        for bare in (True, False) if objective else (False,):
            if not self._is_open(stage) or progress.settled or clock.expired():
                return
            floor = progress.bounds[stage]
            settings = Settings(clock, enough=math.ceil(floor / step) if math.isfinite(floor) else floor)
            if bare:
                below = progress.to_beat(stage) / step
                settings = replace(settings, bare=True, nodes=BARE_NODES, below=below)
            elif progress.runs is not None:
                counts = dict.fromkeys(self._model.counts, 0) | dict(progress.runs)
                settings = replace(settings, start=self._model.start(counts), jump=self._is_large())
            progress.prove(stage, self._run(objective, settings).bound * step)

    def _is_large(self) -> bool:
        return self._program.size >= SIZE_FOR_JUMP

    def _suits_descent(self, stage: int) -> bool:
        """Whether the previous stage traded defaults off, and this one has only weights of 0 or more."""
        criteria = self._progress.compiled.criteria
        traded = stage > 0 and self._progress.values[stage - 1] > 0 and bool(criteria[stage - 1].defaults)
        return traded and not criteria[stage].defaults and criteria[stage].never_falls

    def _descend(self, stage: int) -> None:
        """Lowers this stage's value one step at a time, while the solver minimises the previous objective.

        Few plans are best in the previous objective, and its bounds rule out the rest sooner than a row does.
        """
        progress, (objective, step), (guide, unit) = self._progress, *map(self._objective, (stage, stage - 1))
        value = progress.values[stage - 1] // unit
        settings = Settings(progress.clock, below=value + 1, enough=value)
        progress.simplify()
        while not progress.over():
            before = progress.values
            self._program.keep_within(objective, before[stage] // step - 1)
            outcome = self._run(guide, replace(settings, bare=True, nodes=BARE_NODES))
            if outcome.solution is None and outcome.bound <= value:
                outcome = self._run(guide, settings)
            if progress.values == before:
                progress.prove(stage, math.inf if outcome.bound > value else -math.inf)
                return
            progress.simplify()

    def _run(self, objective: Expression, settings: Settings) -> IlpOutcome:
        outcome = self._program.minimise(objective, replace(settings, on_solution=self._offer))
        if outcome.solution is not None and outcome.unbounded:
            raise self._model.unbounded(objective, outcome.solution)
        if outcome.solution is not None and not self._offer(outcome.solution):
            raise self._inexact(outcome.solution)
        return outcome

    def _offer(self, solution: Solution) -> bool:
        return self._progress.offer(self._model.runs(solution))

    def _inexact(self, solution: Solution) -> PrecisionError:
        compiled, runs = self._progress.compiled, self._progress.components.sort(self._model.runs(solution))
        unmet = compiled.unmet(compiled.worst_levels(runs))
        assert unmet is not None
        cause = "its numbers are too far apart for the solver to be exact"
        return PrecisionError(compiled.place(*unmet), cause)


def _divided_objective(model: ExactModel, stage: int) -> tuple[Expression, int]:
    """Returns the criterion divided by its common factor, and that factor. Proofs then come sooner."""
    objective = model.objective(model.compiled.criteria[stage])
    step = math.gcd(*map(int, objective.values())) or 1
    return linear_sum((v, weight // step) for v, weight in objective.items()), step
