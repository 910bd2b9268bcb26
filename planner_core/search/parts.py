"""Solves the parts of a problem that share no register separately, so their situations do not multiply."""

import math
from collections.abc import Sequence

import rustworkx

from planner_core.concatenation import Concatenation
from planner_core.search.interleaving import Portfolio, interleave
from planner_core.search.stage import SearchMethod, Stage
from planner_core.search.subproblem import expand_plan, subproblem

# The effort that the other methods get first, since an easy problem is solved faster as a whole.
HEAD_START = 0.01


def solve_in_parts(stage: Stage, methods: Portfolio) -> SearchMethod:
    """Solves independent parts separately. Their best plans are joined, and their bounds add up.

    Once it has found parts, it takes all the effort, since work on the whole would only repeat theirs.
    """
    if stage.number or stage.criterion.defaults or not stage.criterion.never_falls:
        return
    yield HEAD_START
    progress, compiled = stage.progress, stage.progress.compiled
    if len(groups := _independent_parts(stage)) < 2:
        return
    parts = []
    for actions, goal in groups:
        progress.clock.check()
        pieces = [
            Concatenation([(action, 1)], compiled.needs[action], compiled.moves[action]) for action in actions
        ]
        parts.append((subproblem(stage, pieces, goal), pieces))
    searches = {interleave(part, methods(part)): 0.0 for part, _ in parts}
    while searches:
        search = min(searches, key=searches.__getitem__)
        if (effort := next(search, None)) is None:
            del searches[search]
        else:
            searches[search] += effort
        _combine_part_results(stage, parts)
        yield 0


def _combine_part_results(stage: Stage, parts: Sequence[tuple[Stage, Sequence[Concatenation]]]) -> None:
    stage.prove(sum(math.inf if part.progress.unsolvable else part.bound for part, _ in parts))
    if any(part.progress.runs is None for part, _ in parts):
        return
    if stage.progress.runs is None or sum(part.to_beat for part, _ in parts) < stage.to_beat:
        plans = (expand_plan(pieces, part.progress.runs or ()) for part, pieces in parts)
        stage.progress.offer(run for plan in plans for run in plan or ())


def _independent_parts(stage: Stage) -> list[tuple[list[int], dict[int, int]]]:
    """Returns the actions and the goal of each independent part whose goal does not hold at the start."""
    compiled, graph = stage.progress.compiled, rustworkx.PyGraph()
    for action in stage.progress.limits.usable:
        sides = (*compiled.needs[action], *compiled.moves[action])
        graph.extend_from_edge_list([(action, compiled.goal + side // 2) for side in sides])
    goal, parts = compiled.needs[compiled.goal], []
    unmet = {compiled.goal + side // 2 for side, need in goal.items() if need > 0}
    for nodes in rustworkx.connected_components(graph):
        if not unmet.isdisjoint(nodes):
            own = {side: need for side, need in goal.items() if compiled.goal + side // 2 in nodes}
            parts.append((sorted(node for node in nodes if node < compiled.goal), own))
    return parts
