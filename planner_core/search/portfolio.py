"""The methods take turns by counted effort, not by the clock, so the same input gives the same plan."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from planner_core.clock import OutOfTimeError
from planner_core.progress import Progress
from planner_core.search.bounding import Bounding
from planner_core.search.growing import grow_sequences
from planner_core.search.pumping import refuse_unbounded
from planner_core.search.situations import search_exhaustively, search_greedily, search_in_columns
from planner_core.search.stage import Method, Stage

# A method that clearly narrows the gap between plan and bound is forgiven a part of what it has spent.
NARROWED = 0.9
REWARD = 0.7
# So few can be searched to the end in a second or two.
FEW_SITUATIONS = 100_000


class Share(NamedTuple):
    """A method's part of the effort."""

    without_plan: float
    with_plan: float


def fast_methods(stage: Stage) -> dict[Method, Share]:
    peaks = stage.progress.limits.peaks
    situations = sum(math.log(up + down + 1) for up, down in zip(peaks[::2], peaks[1::2], strict=True))
    return {
        Bounding(stage).run(): Share(8, 8),
        search_greedily(stage): Share(2, 1),
        search_in_columns(stage): Share(5, 2),
        search_exhaustively(stage): Share(24, 24) if situations < math.log(FEW_SITUATIONS) else Share(1, 2),
        grow_sequences(stage): Share(2, 2),
    }


def solve_by_turns(progress: Progress, methods: Callable[[Stage], dict[Method, Share]]) -> None:
    with suppress(OutOfTimeError):
        while not progress.over():
            stage = Stage(progress, progress.stage)
            _take_turns(stage, methods(stage))
            if not stage.over():
                return


def _take_turns(stage: Stage, shares: dict[Method, Share]) -> None:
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
