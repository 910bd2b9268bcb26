"""Searches for the plan an advisor would write: the aim of `typical`, and the other goals' tie-breaker."""

from collections import Counter

from studyplanner.curriculum.encoding.instance import EXTRA_CREDIT_PENALTY, Aim, Instance
from studyplanner.curriculum.encoding.problems import encode_ties
from studyplanner.curriculum.search.best import TYPICAL_OBJECTIVES, BestPlan
from studyplanner.curriculum.search.horizon_solver import ROUNDS, HorizonSolver
from studyplanner.curriculum.search.presolve.shortlist import LARGE_CATALOGUE, shortlist
from studyplanner.curriculum.search.presolve.windows import (
    narrow_to_horizon,
    with_exact_options,
    with_load_cap,
)

CHOOSING_WORK, PLACING_WORK, EXCHANGING_WORK = 0.15, 0.08, 0.1
"""The work for minimising `oddness`, for the `drift` of the chosen courses, and for swapping electives.

`typical` finds its plan early, and a proof would keep the student waiting for nothing that they can see.
"""
NOTICEABLE_POINTS, FURTHER_WORK = 20, 1.5
"""Where the `oddness` may still fall by `NOTICEABLE_POINTS`, the search gets `FURTHER_WORK` more work."""
PROVING_WORK = 0.75
"""The work for `oddness`, and again for `drift`, in a catalogue that is small enough for a proof."""
TIES_WORK = 0.3
PATIENCE_WITH_TIES = 30


def make_typical(solver: HorizonSolver, catalogue: Instance) -> None:
    """Lowers the best plan's `oddness` and `drift` within its terms. Only small instances are proved."""
    best = solver.best
    whole = None if solver.clock.expired() else solver.within(catalogue, best.values[0])
    if whole is None:
        return
    whole = solver.with_scorer(whole)
    instance = shortlist(whole, solver.in_use) or whole
    is_whole = instance is whole
    solver.arrange(instance, best.runs, TYPICAL_OBJECTIVES, ROUNDS[0].patience)
    best.prove(best.values[:1], _least_oddness(whole))
    if not best.is_proved(1):
        work = PROVING_WORK if is_whole else CHOOSING_WORK
        bound = solver.minimise(instance, [best.floor(1)], work, proves=is_whole, exact=is_whole)
        if whole.scorer and best.value("oddness") - bound >= NOTICEABLE_POINTS * whole.scorer.point:
            solver.minimise(
                instance, [max(bound, best.floor(1))], FURTHER_WORK, proves=is_whole, exact=is_whole
            )
        solver.arrange(instance, best.runs, TYPICAL_OBJECTIVES, ROUNDS[0].patience)
    if is_whole and best.is_proved(1):
        solver.minimise(instance, [best.value("oddness"), 0], PROVING_WORK, proves=True)
        return
    if chosen := with_exact_options(instance, {number for number, _ in best.runs}):
        solver.minimise(chosen, [best.value("oddness"), 0], PLACING_WORK, proves=False)
    electives = [option for option in instance.options.values() if option.id not in instance.necessary]
    if any(option.advice or option.usual_term_penalty for option in electives):
        solver.minimise(instance, [best.value("oddness"), 0], EXCHANGING_WORK, proves=False)


def follows_official_plan(best: BestPlan, catalogue: Instance, likeliest: Counter[int] | None) -> bool:
    """Whether the plan has the likeliest courses, all with usual terms, which leaves no ties to break."""
    is_official = all(catalogue.options[number].usual_term_penalty for number, _ in best.runs)
    return is_official and not _has_unlikely_courses(best, catalogue, likeliest)


def _has_unlikely_courses(best: BestPlan, catalogue: Instance, likeliest: Counter[int] | None) -> bool:
    if likeliest is None:
        return False
    chosen = sum(catalogue.options[number].choice_penalty for number, _ in best.runs)
    return chosen > sum(catalogue.options[number].choice_penalty for number in likeliest.elements())


def break_ties(solver: HorizonSolver, catalogue: Instance, likeliest: Counter[int] | None) -> None:
    """Looks briefly for a more typical plan that is as good as the best one in every other objective."""
    best = solver.best
    aims: list[Aim] = ["shortfall", *TYPICAL_OBJECTIVES]
    if follows_official_plan(best, catalogue, likeliest) or solver.clock.expired():
        return
    if best.guide is None or (whole := solver.within(catalogue, best.values[0])) is None:
        return
    is_unlikely = _has_unlikely_courses(best, catalogue, likeliest)
    whole = with_load_cap(solver.with_scorer(whole), best.value("peak"))
    solver.arrange(whole, best.runs, aims, PATIENCE_WITH_TIES)
    scorer, before = best.guide.scorer(whole.horizon), best.runs
    is_odd = any(scorer.is_out_of_place(whole.options[number].code, term) for number, term in best.runs)
    if (is_odd or (is_unlikely and len(whole.options) <= LARGE_CATALOGUE)) and not solver.clock.expired():
        encoding = encode_ties(
            narrow_to_horizon(shortlist(whole, solver.in_use) or whole, whole.horizon) or whole
        )
        solver.solve(encoding, [encoding.objective("shortfall")], TIES_WORK)
        if best.runs != before:
            solver.arrange(whole, best.runs, aims, PATIENCE_WITH_TIES)


def _least_oddness(instance: Instance) -> int:
    """Returns a lower bound on the `oddness`: what the necessary courses add in their best terms."""
    assert instance.scorer is not None
    costs = {number: instance.scorer.oddness(instance.options[number].code) for number in instance.necessary}
    enlarged = EXTRA_CREDIT_PENALTY * sum(instance.options[number].added for number in costs)
    return enlarged + sum(min(own[term - 1] for term in instance.starts[n]) for n, own in costs.items())
