"""Searches for the plan an advisor would write: the aim of `typical`, and the other goals' tie-breaker."""

from collections import Counter

from studyplanner.curriculum.encoding.instance import ENLARGING, Aim, Instance
from studyplanner.curriculum.encoding.problems import encode_ties
from studyplanner.curriculum.search.best import SENSE, Best
from studyplanner.curriculum.search.methods import ROUNDS, Methods
from studyplanner.curriculum.search.presolve.shortlist import LARGE_CATALOGUE, shortlist
from studyplanner.curriculum.search.presolve.windows import capped, narrowed, with_exactly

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


def make_typical(methods: Methods, catalogue: Instance) -> None:
    """Lowers the best plan's `oddness` and `drift` within its terms. Only small instances are proved."""
    best = methods.best
    whole = None if methods.clock.expired() else methods.within(catalogue, best.values[0])
    if whole is None:
        return
    whole = methods.measured(whole)
    instance = shortlist(whole, methods.in_use) or whole
    is_whole = instance is whole
    methods.arrange(instance, best.runs, SENSE, ROUNDS[0].patience)
    best.prove(best.values[:1], _least_oddness(whole))
    if not best.is_proved(1):
        work = PROVING_WORK if is_whole else CHOOSING_WORK
        bound = methods.minimise(instance, [best.floor(1)], work, proves=is_whole, exact=is_whole)
        if whole.yardstick and best.value("oddness") - bound >= NOTICEABLE_POINTS * whole.yardstick.point:
            methods.minimise(
                instance, [max(bound, best.floor(1))], FURTHER_WORK, proves=is_whole, exact=is_whole
            )
        methods.arrange(instance, best.runs, SENSE, ROUNDS[0].patience)
    if is_whole and best.is_proved(1):
        methods.minimise(instance, [best.value("oddness"), 0], PROVING_WORK, proves=True)
        return
    if chosen := with_exactly(instance, {number for number, _ in best.runs}):
        methods.minimise(chosen, [best.value("oddness"), 0], PLACING_WORK, proves=False)
    electives = [option for option in instance.options.values() if option.id not in instance.necessary]
    if any(option.advice or option.away for option in electives):
        methods.minimise(instance, [best.value("oddness"), 0], EXCHANGING_WORK, proves=False)


def follows_official_plan(best: Best, catalogue: Instance, likeliest: Counter[int] | None) -> bool:
    """Whether the plan has the likeliest courses, all with usual terms, which leaves no ties to break."""
    is_official = all(catalogue.options[number].away for number, _ in best.runs)
    return is_official and not _has_unlikely_courses(best, catalogue, likeliest)


def _has_unlikely_courses(best: Best, catalogue: Instance, likeliest: Counter[int] | None) -> bool:
    chosen = sum(catalogue.options[number].unlikely for number, _ in best.runs)
    return likeliest is not None and chosen > sum(catalogue.options[n].unlikely for n in likeliest.elements())


def break_ties(methods: Methods, catalogue: Instance, likeliest: Counter[int] | None) -> None:
    """Looks briefly for a more typical plan that is as good as the best one in every other objective."""
    best = methods.best
    aims: list[Aim] = ["shortfall", *SENSE]
    if follows_official_plan(best, catalogue, likeliest) or methods.clock.expired():
        return
    if best.guide is None or (whole := methods.within(catalogue, best.values[0])) is None:
        return
    is_unlikely = _has_unlikely_courses(best, catalogue, likeliest)
    whole = capped(methods.measured(whole), best.value("peak"))
    methods.arrange(whole, best.runs, aims, PATIENCE_WITH_TIES)
    yardstick, before = best.guide.yardstick(whole.horizon), best.runs
    is_odd = any(yardstick.is_out_of_place(whole.options[number].code, term) for number, term in best.runs)
    if (is_odd or (is_unlikely and len(whole.options) <= LARGE_CATALOGUE)) and not methods.clock.expired():
        encoding = encode_ties(narrowed(shortlist(whole, methods.in_use) or whole, whole.horizon) or whole)
        methods.solve(encoding, [encoding.objective("shortfall")], TIES_WORK)
        if best.runs != before:
            methods.arrange(whole, best.runs, aims, PATIENCE_WITH_TIES)


def _least_oddness(instance: Instance) -> int:
    """Returns a lower bound on the `oddness`: what the necessary courses add in their best terms."""
    assert instance.yardstick is not None
    costs = {
        number: instance.yardstick.oddness(instance.options[number].code) for number in instance.necessary
    }
    enlarged = ENLARGING * sum(instance.options[number].added for number in costs)
    return enlarged + sum(min(own[term - 1] for term in instance.starts[n]) for n, own in costs.items())
