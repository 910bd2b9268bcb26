"""Proves an objective unbounded, by finding a segment of the best plan that pays to repeat for ever."""

from collections import Counter

from planner_core.compiled import Runs
from planner_core.errors import UnboundedError
from planner_core.search.stage import Stage

MAX_SEGMENT = 24
MAX_STARTS = 200


def refuse_unbounded(stage: Stage) -> None:
    runs = stage.progress.runs
    if runs is None or stage.criterion.never_falls:
        return
    for end in range(len(runs), max(len(runs) - MAX_STARTS, 0), -1):
        for start in range(max(end - MAX_SEGMENT, 0), end):
            if culprit := _place_of_endless_gain(stage, runs, start, end):
                raise UnboundedError(culprit)


def _place_of_endless_gain(stage: Stage, runs: Runs, start: int, end: int) -> str | None:
    compiled, segment = stage.progress.compiled, runs[start:end]
    moved = compiled.segment(segment).levels
    affected = {compiled.goal, *(action for action, _ in runs[start:])}
    watched = [side for action in affected for side in compiled.needs[action]]
    watched += [default.side for c in stage.criteria for default in c.defaults if default.owner in affected]
    if any(moved[side] < 0 for side in watched):
        return None
    if any(c.weight_of(segment) > 0 for c in stage.criteria[:-1]):
        return None
    changes: Counter[str] = Counter()
    for action, count in segment:
        changes[compiled.place(action)] += stage.criterion.weights[action] * count
    # A default is paid at the worst occurrence, so it gains only if all occurrences come afterwards.
    afterwards = affected - {action for action, _ in runs[:end]}
    for default in stage.criterion.defaults:
        if default.owner in afterwards and not default.has_target:
            place = compiled.place(default.owner, default.side)
            changes[f"the default of {place}"] += default.price(moved[default.side])
    return min(changes, key=changes.__getitem__) if changes.total() < 0 else None
