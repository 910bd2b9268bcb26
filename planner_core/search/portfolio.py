"""Lists the search methods that work on a problem, and the share of the effort that each one gets."""

import math

from planner_core.search.bounding import Bounding
from planner_core.search.concatenating import concatenate_loops
from planner_core.search.first_plans import draft_by_climbing, draft_by_pursuit
from planner_core.search.growing import grow_sequences
from planner_core.search.parts import solve_in_parts
from planner_core.search.revising import revise_plans
from planner_core.search.situations import search_exhaustively, search_greedily, search_in_columns
from planner_core.search.stage import Method, Stage
from planner_core.search.turns import Share

# This many situations can be searched exhaustively in a second or two.
FEW_SITUATIONS = 100_000
# With this few actions a situation is cheap, so exhaustive search is the best hope once drafts fail.
FEW_ACTIONS = 100


def fast_methods(stage: Stage) -> dict[Method, Share]:
    peaks = stage.progress.limits.peaks
    situations = sum(math.log(up + down + 1) for up, down in zip(peaks[::2], peaks[1::2], strict=True))
    exhaustive = Share(30 if len(stage.progress.limits.usable) <= FEW_ACTIONS else 8, 10)
    return {
        draft_by_pursuit(stage): Share(7, 0.7),
        draft_by_climbing(stage): Share(3, 0.7),
        Bounding(stage).run(): Share(4, 8),
        revise_plans(stage): Share(1, 3),
        concatenate_loops(stage): Share(1, 1),
        search_greedily(stage): Share(2, 0.5),
        search_in_columns(stage): Share(3, 1),
        search_exhaustively(stage): Share(24, 24) if situations < math.log(FEW_SITUATIONS) else exhaustive,
        grow_sequences(stage): Share(2, 1.5),
        solve_in_parts(stage, fast_methods): Share(1, 1),
    }
