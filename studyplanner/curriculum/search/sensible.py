"""The search for a sensible plan: the whole aim of `typical`, and what breaks the other goals' ties."""

from planner_core.clock import Clock
from studyplanner.curriculum.encoding.problems import encode
from studyplanner.curriculum.encoding.task import Aim, Task
from studyplanner.curriculum.search.attempts import ROUNDS, Attempts
from studyplanner.curriculum.search.best import SENSE
from studyplanner.curriculum.search.shortlist import shortlist
from studyplanner.curriculum.search.windows import capped, narrowed, with_exactly

SHARE_OF_CHOOSING = 0.7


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
        _minimise(attempts, task, 2, clock, proves=is_small)


def break_ties(attempts: Attempts, catalogue: Task, clock: Clock) -> None:
    """A more sensible plan that is as good in every other aim, if one is quickly found."""
    best = attempts.best
    if (whole := attempts.within(catalogue, best.values[0])) is None:
        return
    whole = capped(attempts.measured(whole), best.value("peak"))
    attempts.arrange(whole, best.runs, ("shortfall", *SENSE), ROUNDS[0].patience)
    chosen = with_exactly(whole, {number for number, _ in best.runs})
    if chosen and best.oddness > _least_oddness(chosen):
        _lessen_oddness(attempts, chosen, clock)
    if len(whole.necessary) < len(whole.options) and not clock.expired():
        before = best.runs
        _lessen_oddness(
            attempts, narrowed(shortlist(whole, attempts.in_use) or whole, whole.horizon) or whole, clock
        )
        if best.runs != before:
            attempts.arrange(whole, best.runs, ("shortfall", *SENSE), ROUNDS[0].patience)


def _lessen_oddness(attempts: Attempts, task: Task, clock: Clock) -> None:
    if not clock.expired():
        kept: tuple[Aim, ...] = ("credits", "shortfall")
        encoding = encode(task, (*kept, "oddness"))
        floors = [encoding.objective(aim, attempts.best.value(aim)) for aim in kept]
        attempts.solve(encoding, [*floors, encoding.objective("oddness")], clock)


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
