"""The questions that the search answers: the best plan, any plan, and when each course could start."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from planner_core.clock import DEFAULT_TIME_LIMIT, Clock
from studyplanner.curriculum.encoding.instance import Aim, Instance, Run
from studyplanner.curriculum.encoding.preparing import prepare
from studyplanner.curriculum.guidance import Guide, with_open_choices
from studyplanner.curriculum.plan import Goal, Plan, Request, Schedule
from studyplanner.curriculum.search.best import SENSE, Best, lengths
from studyplanner.curriculum.search.methods import ROUNDS, Methods
from studyplanner.curriculum.search.presolve.windows import narrowed
from studyplanner.curriculum.search.stages.aims import Aims
from studyplanner.curriculum.search.stages.horizons import Horizons
from studyplanner.curriculum.search.stages.partial_order import waits_for
from studyplanner.curriculum.search.stages.sensible import aim_for_the_bounds, break_ties, make_typical

AIMS: Mapping[Goal, tuple[Aim, ...]] = {
    "recommended": ("credits", "shortfall", "peak"),
    "balanced": ("credits", "peak", "shortfall"),
    "typical": SENSE,
}
# `typical` finds its plan early, and a proof would keep the student waiting for nothing that they can see.
TYPICAL_SHARE, LEAST_TYPICAL_SECONDS = 0.15, 1.5
TIES_SHARE, LEAST_TIES_SECONDS = 0.3, 0.2
"""Of the time that the search itself took."""

KEPT_BACK = 0.1
"""Of the time limit: a plan that cannot be proved in time should still be a sensible one."""

OnPlan = Callable[[Plan], object] | None


def propose(
    request: Request,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    on_plan: OnPlan = None,
    cancelled: Callable[[], bool] | None = None,
    near: Schedule | None = None,
    unlike: Sequence[Schedule] = (),
    keep: bool = False,
) -> Plan:
    """The best plan that can be found in time. `on_plan` gets each better one on the way.

    With `near`, moving few courses from that schedule comes right after the number of terms; `typical`
    weighs it against the rest of the oddness. With `unlike`, only plans that really differ from each of
    those schedules count. `proved` always speaks of all plans.
    """
    clock = Clock(time_limit, cancelled)
    is_typical = request.goal == "typical"
    guide = Guide(request, near or ())
    advised = guide.with_series() if is_typical else request
    instance = prepare(advised, near or (), unlike, guide.unlikely, guide.preferences)
    if is_typical:
        plan, runs = _typical(guide, instance, clock, on_plan)
        if cancelled is not None and cancelled():
            return plan  # Whoever gives up the search wants the worker back, not the slots.
        plan = with_open_choices(guide, plan) if plan.score else plan
    else:
        aims = AIMS[request.goal] if near is None else ("moves", *AIMS[request.goal])
        plan, runs = _shortest(Best(request, instance, aims, clock, on_plan, guide), instance, clock)
    if plan.score is None:
        return plan
    waits = waits_for(instance, runs, plan.score.terms)
    return replace(plan, waits_for=waits, seconds=clock.elapsed)


def _shortest(best: Best, instance: Instance, clock: Clock) -> tuple[Plan, Collection[Run]]:
    kept_back = KEPT_BACK * clock.remaining

    def must_stop() -> bool:
        return clock.expired() or (best.found and clock.remaining < kept_back)

    methods = Methods(best, Clock(clock.remaining, must_stop))
    horizons = Horizons(instance, methods)
    horizons.begin()
    for effort in ROUNDS:
        horizons.shorten(effort)
        if effort is ROUNDS[0] and best.found and "moves" not in best.aims:
            aim_for_the_bounds(methods, horizons.instance)
        Aims(methods, horizons.choice, effort).improve(horizons.instance)
    if best.found and "moves" not in best.aims:
        seconds = min(clock.remaining / 2, max(LEAST_TIES_SECONDS, TIES_SHARE * clock.elapsed))
        methods.clock = Clock(seconds, clock.expired)
        break_ties(methods, horizons.instance, horizons.choice.runs)
    return best.answer(timed_out=not best.settled), best.runs


def _typical(guide: Guide, instance: Instance, clock: Clock, on_plan: OnPlan) -> tuple[Plan, Collection[Run]]:
    request = guide.with_series()
    possible = lengths(instance, request.student.terms)
    usual = guide.pace.horizons(possible)
    # Minimums for each term can leave too few courses for the usual pace.
    for allowed in (usual, possible) if instance.has_minimums and usual != possible else (usual,):
        best = Best(request, instance, SENSE, clock, on_plan, guide, allowed)
        methods = Methods(best, clock)
        horizons = Horizons(instance, methods)
        horizons.begin()
        for effort in ROUNDS:
            horizons.shorten(effort)
        if best.horizons:
            break
    if not best.found:
        return replace(best.answer(timed_out=not best.settled), goal="typical"), ()
    seconds = max(LEAST_TYPICAL_SECONDS, TYPICAL_SHARE * (clock.elapsed + clock.remaining))
    make_typical(methods, horizons.instance, Clock(min(seconds, clock.remaining), clock.expired))
    plan = best.answer(timed_out=not best.is_proved(0) or (clock.expired() and not best.settled))
    last = Clock(min(seconds, clock.remaining), clock.expired)
    fewest = None if last.expired() else _fewest_terms(guide.request, horizons.instance, best.runs, last)
    proved = ("terms", *plan.proved) if fewest == len(plan.terms) else plan.proved
    return replace(plan, fewest_terms=fewest, proved=proved), best.runs


def _fewest_terms(request: Request, instance: Instance, known: Collection[Run], clock: Clock) -> int | None:
    instance = replace(instance, near=frozenset(), unlike=())
    best = Best(request, instance, (), clock)
    best.offer(known)
    methods = Methods(best, clock)
    methods.draft = known
    horizons = Horizons(instance, methods)
    horizons.resume()
    for effort in ROUNDS:
        horizons.shorten(effort)
    return best.values[0] if best.found and best.settled else None


def find_any(
    request: Request,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    cancelled: Callable[[], bool] | None = None,
    fewest_terms: bool = False,
) -> Plan:
    """The first valid plan, or a proof that there is none."""
    clock = Clock(time_limit, cancelled)
    instance = prepare(replace(request, defaults=()))
    best = Best(request, instance, (), clock)
    horizons = Horizons(instance, Methods(best, clock))
    horizons.begin(any_will_do=not fewest_terms)
    for effort in ROUNDS:
        if fewest_terms or not best.found:
            horizons.shorten(effort)
    return best.answer(timed_out=not best.settled and (fewest_terms or not best.found))


def start_windows(request: Request, terms: int) -> dict[str, frozenset[int]]:
    """For each course, terms outside which it starts in no plan that is at most so long. Takes no search."""
    if (instance := narrowed(prepare(replace(request, defaults=())), terms)) is None:
        return {}
    windows: dict[str, frozenset[int]] = defaultdict(frozenset)
    for number, starts in instance.starts.items():
        windows[instance.options[number].code] |= frozenset(starts)
    return dict(windows)
