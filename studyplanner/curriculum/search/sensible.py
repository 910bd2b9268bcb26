"""The search for a sensible plan: the whole aim of `typical`, and what breaks the other goals' ties."""

from collections import Counter

from planner_core.clock import Clock
from studyplanner.curriculum.encoding.problems import encode, encode_ties
from studyplanner.curriculum.encoding.task import Aim, Task
from studyplanner.curriculum.search.attempts import ROUNDS, Attempts
from studyplanner.curriculum.search.best import SENSE
from studyplanner.curriculum.search.bounds import least_peak
from studyplanner.curriculum.search.shortlist import LARGE_CATALOGUE, shortlist
from studyplanner.curriculum.search.windows import capped, narrowed, with_exactly

SHARE_OF_CHOOSING, SHARE_OF_AIMING = 0.7, 0.15
SHARE_OF_LAST_PROOF = 0.35
"""By then the tabu search has nearly always found the least drift, and only the proof is left."""
PATIENCE_WITH_TIES = 30


def make_typical(attempts: Attempts, catalogue: Task, clock: Clock) -> None:
    """The least oddness, then the least drift, in the best plan's terms. Only a small task is proved."""
    best = attempts.best
    whole = attempts.within(catalogue, best.values[0])
    if whole is None:
        return
    whole = attempts.measured(whole)
    task = shortlist(whole, attempts.in_use) or whole
    attempts.arrange(task, best.runs, SENSE, ROUNDS[0].patience)
    best.prove(best.values[:1], _least_oddness(whole))
    if not best.is_proved(1):
        _minimise(
            attempts, task, 1, Clock(clock.remaining * SHARE_OF_CHOOSING, clock.expired), proves=task is whole
        )
        attempts.arrange(task, best.runs, SENSE, ROUNDS[0].patience)
    is_small = task is whole and best.is_proved(1)
    if not is_small and (chosen := with_exactly(task, {number for number, _ in best.runs})):
        _minimise(attempts, chosen, 2, clock, proves=False)
    if is_small or any(o.advice or o.away for o in task.options.values() if o.id not in task.necessary):
        last = Clock(clock.remaining * SHARE_OF_LAST_PROOF, clock.expired)
        _minimise(attempts, task, 2, last, proves=is_small)


def aim_for_the_bounds(attempts: Attempts, catalogue: Task) -> None:
    """In a large catalogue many plans meet every bound. Led by the oddness, the first is a sensible one."""
    best = attempts.best
    whole = attempts.within(catalogue, best.values[0])
    if whole is None or (sample := shortlist(attempts.measured(whole), attempts.in_use)) is None:
        return
    if even := narrowed(capped(sample, least_peak(sample, best.value("credits"))), sample.horizon):
        before, share = best.runs, attempts.part(SHARE_OF_AIMING)
        encoding = encode_ties(even)
        clock = Clock(share.remaining, lambda: share.expired() or best.runs != before)
        attempts.solve(encoding, [encoding.objective("shortfall")], clock, afresh=True)


def break_ties(attempts: Attempts, catalogue: Task, likeliest: Counter[int] | None) -> None:
    """A more sensible plan that is as good in every other aim, if one is quickly found."""
    best, aims = attempts.best, list[Aim](["shortfall", *SENSE])
    chosen = [catalogue.options[number] for number, _ in best.runs]
    least = sum(catalogue.options[number].unlikely for number in (likeliest or Counter()).elements())
    is_unlikely = likeliest is not None and sum(option.unlikely for option in chosen) > least
    is_official = all(option.away for option in chosen)
    whole = attempts.within(catalogue, best.values[0]) if is_unlikely or not is_official else None
    if whole is None or best.guide is None:
        return
    whole = capped(attempts.measured(whole), best.value("peak"))
    attempts.arrange(whole, best.runs, aims, PATIENCE_WITH_TIES)
    yardstick, before = best.guide.yardstick(whole.horizon), best.runs
    is_odd = any(yardstick.is_out_of_place(whole.options[number].code, term) for number, term in best.runs)
    if (is_odd or (is_unlikely and len(whole.options) <= LARGE_CATALOGUE)) and not attempts.clock.expired():
        encoding = encode_ties(narrowed(shortlist(whole, attempts.in_use) or whole, whole.horizon) or whole)
        attempts.solve(encoding, [encoding.objective("shortfall")], attempts.clock)
        if best.runs != before:
            attempts.arrange(whole, best.runs, aims, PATIENCE_WITH_TIES)


def _least_oddness(task: Task) -> int:
    """What the necessary courses add in their best terms."""
    assert task.yardstick is not None
    costs = {number: task.yardstick.oddness(task.options[number].code) for number in task.necessary}
    return sum(min(own[term - 1] for term in task.starts[number]) for number, own in costs.items())


def _minimise(attempts: Attempts, task: Task, stage: int, clock: Clock, *, proves: bool) -> None:
    """The oddness enters the second stage as if at its bound, so the engine only keeps it."""
    best = attempts.best
    if clock.expired():
        return
    encoding = encode(task, SENSE[:stage])
    floors = [*best.values[1:stage], best.floor(stage)]
    result = attempts.solve(encoding, list(map(encoding.objective, SENSE, floors)), clock)
    if proves and result is not None and result.proved == stage:
        best.prove((task.horizon, *map(int, result.values[:-1])), int(result.values[-1]))
