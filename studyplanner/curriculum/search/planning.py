"""The two questions that the search answers: the best plan, and any plan."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from planner_core.clock import DEFAULT_TIME_LIMIT, Clock
from studyplanner.curriculum.encoding.preparing import prepare
from studyplanner.curriculum.encoding.task import Aim, scaled
from studyplanner.curriculum.plan import Goal, Plan, Request, Schedule
from studyplanner.curriculum.search.aims import Aims
from studyplanner.curriculum.search.attempts import ROUNDS, Attempts
from studyplanner.curriculum.search.best import Best
from studyplanner.curriculum.search.horizons import Horizons
from studyplanner.curriculum.search.order import waits_for

AIMS: Mapping[Goal, tuple[Aim, ...]] = {
    "recommended": ("credits", "shortfall", "peak"),
    "balanced": ("credits", "peak", "shortfall"),
}


def propose(
    request: Request,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    on_plan: Callable[[Plan], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
    near: Schedule | None = None,
    unlike: Sequence[Schedule] = (),
) -> Plan:
    """The best plan that can be found in time. `on_plan` gets each better one on the way.

    With `near`, moving few courses from that schedule comes right after the number of terms. With `unlike`,
    only plans that really differ from each of those schedules count. `proved` always speaks of all plans.
    """
    clock = Clock(time_limit, cancelled)
    task = prepare(request, near or (), unlike)
    aims = AIMS[request.goal] if near is None else ("moves", *AIMS[request.goal])
    best = Best(request, task, aims, clock, on_plan)
    attempts = Attempts(best, clock)
    horizons = Horizons(task, attempts)
    horizons.begin()
    for effort in ROUNDS:
        horizons.shorten(effort)
        Aims(attempts, horizons.choice, effort).improve(horizons.task)
    plan = best.answer(timed_out=not best.settled)
    if plan.score is None:
        return plan
    waits = waits_for(task, best.runs, plan.score.terms, scaled(plan.score.shortfall))
    return replace(plan, waits_for=waits, seconds=clock.elapsed)


def find_any(
    request: Request,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    cancelled: Callable[[], bool] | None = None,
    fewest_terms: bool = False,
) -> Plan:
    """The first valid plan, or a proof that there is none."""
    clock = Clock(time_limit, cancelled)
    task = prepare(replace(request, defaults=()))
    best = Best(request, task, (), clock)
    horizons = Horizons(task, Attempts(best, clock))
    horizons.begin(any_will_do=not fewest_terms)
    for effort in ROUNDS:
        if fewest_terms or not best.found:
            horizons.shorten(effort)
    return best.answer(timed_out=not best.settled and (fewest_terms or not best.found))
