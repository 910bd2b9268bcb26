"""Interleaves the search methods by counted effort, not by time, so the same input gives the same plan."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, TypeAlias

from planner_core.clock import OutOfTimeError
from planner_core.progress import SearchProgress
from planner_core.search.stage import SearchMethod, Stage
from planner_core.search.unboundedness import refuse_unbounded

# A method that narrows the gap between plan and bound to `NARROWED` has its spent effort cut to `REWARD`.
NARROWED = 0.9
REWARD = 0.7


class EffortShare(NamedTuple):
    """A search method's share of the effort, before and after the first plan is found."""

    without_plan: float
    with_plan: float


Portfolio: TypeAlias = Callable[[Stage], dict[SearchMethod, EffortShare]]


def solve_interleaved(progress: SearchProgress, methods: Portfolio) -> None:
    with suppress(OutOfTimeError):
        while not progress.over():
            stage = Stage(progress, progress.stage)
            for _ in interleave(stage, methods(stage)):
                pass
            if not stage.over():
                return


def interleave(stage: Stage, shares: dict[SearchMethod, EffortShare]) -> SearchMethod:
    spent = dict.fromkeys(shares, 0.0)
    examined = None
    while spent and not stage.over():
        method = min(spent, key=spent.__getitem__)
        bound, gap = stage.bound, stage.to_beat - stage.bound
        if (effort := next(method, None)) is None:
            del spent[method]
        else:
            share = shares[method]
            spent[method] += effort / (share.without_plan if examined is None else share.with_plan)
            if stage.to_beat - stage.bound < NARROWED * gap or stage.bound > abs(bound) / NARROWED:
                spent[method] *= REWARD
        if examined is not stage.progress.runs:
            examined = stage.progress.runs
            refuse_unbounded(stage)
        yield effort or 0
