"""Makes a plan simpler without making it worse: fewer occurrences, and fewer ordered copies."""

import math

from planner_core.commitment import register_slacks
from planner_core.compiled import CompiledProblem, Runs
from planner_core.components import merge_adjacent_runs

# The most runs to replay while trying to join copies, which takes about a tenth of a second.
MAX_REPLAYS = 40_000


def without_padding(compiled: CompiledProblem, runs: Runs) -> Runs:
    """Drops the occurrences whose help nothing later needs. A solver leaves them in if they are free."""
    spare: list[float] = [math.inf] * len(compiled.sides)
    kept = []
    steps = list(zip([*runs, (compiled.goal, 1)], register_slacks(compiled, runs), strict=True))
    for (action, count), slack in reversed(steps):
        needless = count if _may_drop_action(compiled, action) else 0
        for side, amount in compiled.moves[action].items():
            if spare[side] < needless * amount:
                needless = int(spare[side]) // amount
        for side, amount in compiled.moves[action].items():
            spare[side] -= needless * amount
            spare[side ^ 1] += needless * amount
        if needless < count:
            kept.append((action, count - needless))
            for side, room in slack.items():
                spare[side] = min(spare[side], room + needless * compiled.self_harm(action, side))
    return merge_adjacent_runs(reversed(kept[1:]))


def with_fewer_copies(compiled: CompiledProblem, runs: Runs) -> Runs:
    """Joins two runs of one action, at the place of either, wherever the plan stays valid and as good."""
    score, replays, later = None, 0, 1
    while later < len(runs) and replays < MAX_REPLAYS:
        action = runs[later][0]
        earlier = next((i for i in reversed(range(later)) if runs[i][0] == action), None)
        if earlier is not None:
            score = score or compiled.score(runs)
            joined, between = (action, runs[earlier][1] + runs[later][1]), runs[earlier + 1 : later]
            for middle in ([joined, *between], [*between, joined]):
                candidate = merge_adjacent_runs([*runs[:earlier], *middle, *runs[later + 1 :]])
                replays += len(runs)
                if compiled.score(candidate) == score:
                    runs, later = candidate, earlier
                    break
        later += 1
    return runs


def _may_drop_action(compiled: CompiledProblem, action: int) -> bool:
    if action == compiled.goal or not all(default.has_target for default in compiled.defaults[action]):
        return False
    return all(criterion.weights[action] >= 0 for criterion in compiled.criteria)
