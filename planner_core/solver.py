"""The engine's entry point, `solve`."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from planner_core.clock import DEFAULT_TIME_LIMIT, Clock
from planner_core.compiled import CompiledProblem
from planner_core.ilp.exact import ExactSolver
from planner_core.objectives import COST, DEFAULTS, Objective
from planner_core.problem import Problem
from planner_core.progress import SearchProgress
from planner_core.reference import Phi
from planner_core.result import Result


def solve(
    problem: Problem,
    *,
    objectives: Sequence[Objective] = (COST, DEFAULTS),
    time_limit: float = DEFAULT_TIME_LIMIT,
    on_plan: Callable[[Result], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
    start: Sequence[str] | Mapping[str, int] | None = None,
    phi: Phi | None = None,
) -> Result:
    """Find the plan that is best in the objectives, taken in order. Without objectives any plan will do.

    `on_plan` gets each better plan, and `cancelled` is asked often whether to stop. `start` is a plan to
    improve on, as a list or as counts; if it is no plan, it serves as a hint at most. With `phi`, the
    search is Algorithm 1 on the full matrix, which is faithful to the paper and far slower.
    """
    return solve_within(Clock(time_limit, cancelled), problem, objectives, on_plan, start, phi)


def solve_within(
    clock: Clock,
    problem: Problem,
    objectives: Sequence[Objective],
    on_plan: Callable[[Result], object] | None = None,
    start: Sequence[str] | Mapping[str, int] | None = None,
    phi: Phi | None = None,
) -> Result:
    """Solves like `solve`, but as one step of a larger search, whose clock may limit the work."""
    progress = SearchProgress(CompiledProblem(problem, objectives), clock, on_plan)
    pairs = start.items() if isinstance(start, Mapping) else [(name, 1) for name in start or ()]
    runs = [(problem.position(name), count) for name, count in pairs]
    if start is not None:
        progress.offer(runs)
    if progress.over():
        return progress.result()
    given = progress.runs
    if phi is None and progress.components.all_single:
        ExactSolver(progress).solve(hint=dict(runs) if isinstance(start, Mapping) else {})
    else:
        # These modules are imported late, since a degree plan needs none of them.
        from planner_core.search.algorithm_1 import reference_methods
        from planner_core.search.interleaving import solve_interleaved
        from planner_core.search.portfolio import fast_methods

        solve_interleaved(progress, fast_methods if phi is None else partial(reference_methods, phi=Phi(phi)))
    if progress.runs is not given:
        progress.simplify()
    return progress.result()
