"""When every component is a single action, one ILP of linear size is the whole problem (Theorem 2)."""

from collections.abc import Mapping

from planner_core.errors import PrecisionError
from planner_core.ilp.counts import CountModel
from planner_core.ilp.highs import Request, Solution
from planner_core.ilp.program import linear
from planner_core.progress import Progress


def solve_exactly(progress: Progress, hint: Mapping[int, int]) -> None:
    """Minimise the criteria in order on one model, each stage starting from the best plan so far."""
    model = CountModel(progress, progress.limits.caps)
    criteria = progress.task.criteria
    for stage in range(len(criteria) or 1):
        if progress.over():
            return
        objective = model.objective(criteria[stage]) if criteria else linear(())
        if progress.stage == stage:
            counts = hint if progress.runs is None else dict.fromkeys(model.counts, 0) | dict(progress.runs)
            request = Request(
                progress.clock,
                enough=progress.bounds[stage] if criteria else 0,
                start=model.start(counts),
                on_solution=lambda solution: progress.offer(model.runs(solution)),
            )
            outcome = model.program.minimise(objective, request)
            if outcome.solution is not None and outcome.unbounded:
                raise model.unbounded(objective, outcome.solution)
            if outcome.solution is not None and not progress.offer(model.runs(outcome.solution)):
                raise _inexact(progress, model, outcome.solution)
            progress.prove(stage, outcome.bound)
        if progress.stage == stage:
            return
        model.program.keep_within(objective, progress.values[stage])


def _inexact(progress: Progress, model: CountModel, solution: Solution) -> PrecisionError:
    task = progress.task
    unmet = task.unmet(task.worst_levels(progress.components.sort(model.runs(solution))))
    assert unmet is not None
    return PrecisionError(task.place(*unmet), "its numbers are too far apart for the solver to be exact")
