"""The entry points of the search: the best plan, any plan, and the terms in which each course can start."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from planner_core.clock import DEFAULT_TIME_LIMIT, Clock
from studyplanner.curriculum.encoding.instance import Aim, Instance, Run, scaled
from studyplanner.curriculum.encoding.preparing import prepare_instance
from studyplanner.curriculum.guidance import Guide, with_open_choices
from studyplanner.curriculum.guidance.slots import with_earlier_choices
from studyplanner.curriculum.plan import Criterion, EarlierPlan, Goal, Plan, Request, Schedule, Status
from studyplanner.curriculum.search.best import (
    TYPICAL_OBJECTIVES,
    BestPlan,
    criteria_among,
    possible_plan_lengths,
)
from studyplanner.curriculum.search.fewest_changes import FewestChangesSearch
from studyplanner.curriculum.search.horizon_solver import ROUNDS
from studyplanner.curriculum.search.presolve.windows import narrow_to_horizon
from studyplanner.curriculum.search.stages.aims import AimSearch
from studyplanner.curriculum.search.stages.horizons import HorizonSearch
from studyplanner.curriculum.search.stages.partial_order import waits_for
from studyplanner.curriculum.search.stages.typical import break_ties, follows_official_plan, make_typical

AIMS: Mapping[Goal, tuple[Aim, ...]] = {
    "recommended": ("credits", "shortfall", "peak"),
    "balanced": ("credits", "peak", "shortfall"),
    "typical": TYPICAL_OBJECTIVES,
}
FEWEST_TERMS_WORK = 1.5
"""The most work for proving the fewest possible terms, where the plan itself may be longer."""
WORK_PER_COURSE = 3e-5
"""The approximate work that preparing a search takes, for each course of the catalogue."""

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
    earlier: EarlierPlan | None = None,
) -> Plan:
    """Returns the best plan that can be found in time. `on_plan` gets each better plan on the way.

    With `near`, moving few courses from that schedule comes right after the number of terms; `typical`
    weighs it against the rest of the oddness. With `unlike`, only plans that really differ from each of
    those schedules count. `proved` always speaks of all plans.

    With `keep`, as little of `near` changes as may be, whatever the goal. The plan ends when that does, or
    else as early as it can, and the fewest courses are moved or added. A course that no rule needs is
    dropped, unless `earlier` names it as spare. Where the plan must grow, a thesis stays at its end.
    """
    return best_plan(request, Clock(time_limit, cancelled), on_plan, near, unlike, keep, earlier)


def best_plan(
    request: Request,
    clock: Clock,
    on_plan: OnPlan = None,
    near: Schedule | None = None,
    unlike: Sequence[Schedule] = (),
    keep: bool = False,
    earlier: EarlierPlan | None = None,
) -> Plan:
    """Searches like `propose`, on a shared clock. If the clock runs out of work, the plan is `timed_out`."""
    clock.spend(WORK_PER_COURSE * len(request.programme.courses))
    is_typical = request.goal == "typical"
    earlier = (earlier or EarlierPlan()) if keep and near is not None else None
    guide = Guide(request, () if earlier else near or ())
    advised = guide.with_series() if is_typical else request
    instance = prepare_instance(advised, near or (), unlike, guide.unlikely, guide.preferences, earlier)
    if earlier:
        plan, runs = _search_near_earlier_plan(advised, guide, instance, len(near or ()), clock, on_plan)
    elif is_typical:
        plan, runs = _search_typical_plan(guide, instance, clock, on_plan)
    else:
        aims = AIMS[request.goal] if near is None else ("moves", *AIMS[request.goal])
        plan, runs = _search_shortest_plan(
            BestPlan(request, instance, aims, clock, on_plan, guide), instance, clock
        )
    plan = replace(plan, timed_out=clock.timed_out or clock.work_left <= 0 or plan.status == "unknown")
    if plan.score is None:
        return plan
    terms = plan.score.terms
    if is_typical:
        if clock.is_cancelled():
            # A cancelled search should free the worker at once, so the open choices are not worked out.
            return replace(plan, timed_out=True)
        plan = with_open_choices(guide, plan)
        plan = with_earlier_choices(guide, plan, near or (), earlier) if earlier else plan
    waits = waits_for(instance, runs, terms)
    return replace(plan, waits_for=waits, seconds=clock.elapsed)


def _search_shortest_plan(best: BestPlan, instance: Instance, clock: Clock) -> tuple[Plan, Collection[Run]]:
    horizons = HorizonSearch(instance, best, clock)
    horizons.begin()
    tidied: Collection[Run] = ()
    # Ties are broken after each round, so that a plan that cannot be proved in time is still a typical one.
    for effort in ROUNDS:
        horizons.shorten(effort)
        breaks_ties = best.found and "moves" not in best.aims
        is_last = breaks_ties and follows_official_plan(best, horizons.instance, horizons.choice.runs)
        AimSearch(horizons.solver, horizons.choice, effort).improve(horizons.instance, is_last=is_last)
        if breaks_ties and best.runs != tidied:
            break_ties(horizons.solver, horizons.instance, horizons.choice.runs)
            tidied = best.runs
    return best.answer(), best.runs


def _search_typical_plan(
    guide: Guide, instance: Instance, clock: Clock, on_plan: OnPlan
) -> tuple[Plan, Collection[Run]]:
    request = guide.with_series()
    possible = possible_plan_lengths(instance, request.student.terms)
    usual = guide.pace.horizons(possible)
    # With minimums for each term, there may be too few courses for the usual pace; then any length will do.
    for allowed in (usual, possible) if instance.has_minimums and usual != possible else (usual,):
        best = BestPlan(request, instance, TYPICAL_OBJECTIVES, clock, on_plan, guide, allowed)
        horizons = HorizonSearch(instance, best, clock)
        horizons.begin()
        horizons.finish()
        if best.horizons:
            break
    if not best.found:
        return replace(best.answer(), goal="typical"), ()
    make_typical(horizons.solver, horizons.instance)
    plan, last = best.answer(), clock.part(FEWEST_TERMS_WORK)
    refuted = () if instance.unlike else set(allowed).difference(best.horizons)
    fewest = (
        None if last.expired() else _fewest_terms(guide.request, horizons.instance, best.runs, refuted, last)
    )
    proved = ("terms", *plan.proved) if fewest == len(plan.terms) else plan.proved
    return replace(plan, fewest_terms=fewest, proved=proved), best.runs


def _search_near_earlier_plan(
    request: Request, guide: Guide, instance: Instance, deadline: int, clock: Clock, on_plan: OnPlan
) -> tuple[Plan, Collection[Run]]:
    def unproved(plan: Plan) -> Plan:
        """Removes the plan's proofs, which hold only among the plans that change as little."""
        return replace(plan, status="feasible", proved=())

    search = FewestChangesSearch(request, instance, guide, clock)
    nearest = search.fewest_changes(deadline)
    if nearest is None:
        goal = request.goal if request.goal == "typical" else None
        status: Status = "unknown" if search.lengths else "impossible"
        return Plan(status, seconds=clock.elapsed, goal=goal), ()
    nearest = search.shortest(search.closing_last(nearest, deadline))
    best = search.by_goal(nearest, AIMS[request.goal], lambda plan: on_plan and on_plan(unproved(plan)))
    plan = unproved(best.answer())
    possible = possible_plan_lengths(instance, request.student.terms) if instance.unlike else search.lengths
    return _with_proofs(plan, guide, instance, best.runs, possible, clock.part(FEWEST_TERMS_WORK)), best.runs


def _with_proofs(
    plan: Plan, guide: Guide, instance: Instance, runs: Collection[Run], possible: Sequence[int], clock: Clock
) -> Plan:
    """Adds to a plan the fewest possible terms, and the criteria in which it meets a bound on all plans."""
    assert plan.score is not None
    request, terms = guide.request, len(plan.terms)
    instance = replace(instance, near=frozenset(), missed=frozenset(), spare=(), unlike=())
    best = BestPlan(request, instance, (), clock, horizons=possible)
    best.offer(runs)
    horizons = HorizonSearch(instance, best, clock)
    if terms and not clock.expired():
        horizons.begin()
    horizons.finish()
    fewest = best.values[0] if best.settled else None
    proved: list[Criterion] = ["terms"] if fewest == terms else []
    if request.goal == "typical":
        usual = guide.pace.horizons(possible_plan_lengths(instance, request.student.terms))
        is_usual = terms == next((length for length in usual if length in best.horizons), None)
        criteria: list[Criterion] = ["pace", "oddness", "drift"]
        met = [is_usual, not terms, not terms]
    else:
        criteria = criteria_among(AIMS[request.goal])
        floors = {"credits": horizons.choice.least_credits}
        met = [bool(proved) and scaled(getattr(plan.score, aim)) <= floors.get(aim, 0) for aim in criteria]
    proved += criteria[: [*met, False].index(False)]
    return replace(
        plan, status="optimal" if all(met) else "feasible", proved=tuple(proved), fewest_terms=fewest
    )


def _fewest_terms(
    request: Request, instance: Instance, known: Collection[Run], refuted: Collection[int], clock: Clock
) -> int | None:
    instance = replace(instance, near=frozenset(), unlike=())
    best = BestPlan(request, instance, (), clock)
    horizons = HorizonSearch(instance, best, clock)
    horizons.resume(refuted, known)
    horizons.finish()
    return best.values[0] if best.found and best.settled else None


def find_any(
    request: Request,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    cancelled: Callable[[], bool] | None = None,
    fewest_terms: bool = False,
) -> Plan:
    """Returns the first valid plan that is found, or a proof that there is none."""
    return any_plan(request, Clock(time_limit, cancelled), fewest_terms=fewest_terms)


def any_plan(request: Request, clock: Clock, *, fewest_terms: bool) -> Plan:
    """Searches like `find_any`, on a shared clock that may limit the work."""
    clock.spend(WORK_PER_COURSE * len(request.programme.courses))
    instance = prepare_instance(replace(request, defaults=()))
    best = BestPlan(request, instance, (), clock)
    horizons = HorizonSearch(instance, best, clock)
    horizons.begin(any_will_do=not fewest_terms)
    for effort in ROUNDS:
        if fewest_terms or not best.found:
            horizons.shorten(effort)
    return replace(best.answer(), timed_out=not best.settled and (fewest_terms or not best.found))


def start_windows(request: Request, terms: int) -> dict[str, frozenset[int]]:
    """Returns, without a search, the only terms in which each course might start within `terms` terms."""
    if (instance := narrow_to_horizon(prepare_instance(replace(request, defaults=())), terms)) is None:
        return {}
    windows: dict[str, frozenset[int]] = defaultdict(frozenset)
    for number, starts in instance.starts.items():
        windows[instance.options[number].code] |= frozenset(starts)
    return dict(windows)
