"""Proves an objective unbounded, by finding a segment of the best plan that pays to repeat for ever."""

from collections import Counter

from planner_core.compiled import Runs
from planner_core.errors import UnboundedError
from planner_core.search.stage import Stage

MAX_STRETCH = 24
MAX_STARTS = 200


def refuse_unbounded(stage: Stage) -> None:
    runs = stage.progress.runs
    if runs is None or stage.criterion.never_falls:
        return
    for end in range(len(runs), max(len(runs) - MAX_STARTS, 0), -1):
        for start in range(max(end - MAX_STRETCH, 0), end):
            if culprit := _gains_for_ever(stage, runs, start, end):
                raise UnboundedError(culprit)


def _gains_for_ever(stage: Stage, runs: Runs, start: int, end: int) -> str | None:
    compiled, stretch = stage.progress.compiled, runs[start:end]
    moved = compiled.stretch(stretch).levels
    affected = {compiled.goal, *(action for action, _ in runs[start:])}
    watched = [side for action in affected for side in compiled.needs[action]]
    watched += [wish.side for c in stage.criteria for wish in c.wishes if wish.owner in affected]
    if any(moved[side] < 0 for side in watched):
        return None
    if any(c.weight_of(stretch) > 0 for c in stage.criteria[:-1]):
        return None
    changes: Counter[str] = Counter()
    for action, count in stretch:
        changes[compiled.place(action)] += stage.criterion.weights[action] * count
    # A default is paid at the worst occurrence, so it gains only if all occurrences come afterwards.
    afterwards = affected - {action for action, _ in runs[:end]}
    for wish in stage.criterion.wishes:
        if wish.owner in afterwards and not wish.has_target:
            changes[f"the default of {compiled.place(wish.owner, wish.side)}"] += wish.price(moved[wish.side])
    return min(changes, key=changes.__getitem__) if changes.total() < 0 else None
