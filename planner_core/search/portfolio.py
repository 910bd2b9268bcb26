"""Lists the search methods that work on a problem, and the share of the effort that each one gets."""

import math

from planner_core.search.bounding import RelaxationBounds
from planner_core.search.concatenating import concatenate_loops
from planner_core.search.first_plans import draft_by_best_first, draft_by_means_ends
from planner_core.search.growing import grow_sequences
from planner_core.search.interleaving import EffortShare
from planner_core.search.parts import solve_in_parts
from planner_core.search.revising import revise_plans
from planner_core.search.situations import search_exhaustively, search_greedily, search_in_columns
from planner_core.search.stage import SearchMethod, Stage

# This many situations can be searched exhaustively in a second or two.
FEW_SITUATIONS = 100_000
# With this few actions a situation is cheap, so exhaustive search is the best hope once drafts fail.
FEW_ACTIONS = 100


def fast_methods(stage: Stage) -> dict[SearchMethod, EffortShare]:
    peaks = stage.progress.limits.peaks
    situations = sum(math.log(up + down + 1) for up, down in zip(peaks[::2], peaks[1::2], strict=True))
    exhaustive = EffortShare(30 if len(stage.progress.limits.usable) <= FEW_ACTIONS else 8, 10)
    if situations < math.log(FEW_SITUATIONS):
        exhaustive = EffortShare(24, 24)
    return {
        draft_by_means_ends(stage): EffortShare(7, 0.7),
        draft_by_best_first(stage): EffortShare(3, 0.7),
        RelaxationBounds(stage).run(): EffortShare(4, 8),
        revise_plans(stage): EffortShare(1, 3),
        concatenate_loops(stage): EffortShare(1, 1),
        search_greedily(stage): EffortShare(2, 0.5),
        search_in_columns(stage): EffortShare(3, 1),
        search_exhaustively(stage): exhaustive,
        grow_sequences(stage): EffortShare(2, 1.5),
        solve_in_parts(stage, fast_methods): EffortShare(1, 1),
    }
