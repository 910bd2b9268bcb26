"""The methods take turns by counted effort, not by the clock, so the same input gives the same plan."""

from collections.abc import Callable

from planner_core.progress import Progress
from planner_core.search.bounding import Bounding
from planner_core.search.growing import grow_sequences
from planner_core.search.pumping import refuse_unbounded
from planner_core.search.situations import search_exhaustively, search_greedily, search_in_columns
from planner_core.search.stage import Method, Stage

Shares = dict[Method, float]

# A method that betters the plan or the bound is forgiven a part of what it has spent.
REWARD = 0.7


def fast_methods(stage: Stage) -> Shares:
    return {
        Bounding(stage).run(): 4.0,
        search_greedily(stage): 1.0,
        search_in_columns(stage): 1.0,
        search_exhaustively(stage): 1.0,
        grow_sequences(stage): 1.0,
    }


def solve_by_turns(progress: Progress, methods: Callable[[Stage], Shares]) -> None:
    while not progress.over():
        stage = Stage(progress, progress.stage)
        _take_turns(stage, methods(stage))
        if not stage.over():
            return


def _take_turns(stage: Stage, shares: Shares) -> None:
    spent = dict.fromkeys(shares, 0.0)
    examined = None
    while spent and not stage.over():
        method = min(spent, key=spent.__getitem__)
        before = stage.bound, stage.to_beat
        if (effort := next(method, None)) is None:
            del spent[method]
        else:
            spent[method] += effort / shares[method]
            if (stage.bound, stage.to_beat) != before:
                spent[method] *= REWARD
        if examined is not stage.progress.runs:
            examined = stage.progress.runs
            refuse_unbounded(stage)
