"""Finds the order among actions that some best plan follows, so that the search need not decide it.

Draw u → v when u helps a need or a default of v, or v harms one of u. Sorting a plan by the strongly
connected components of this graph only moves help forward and harm back, so it stays valid and no worse.
An action that is alone in its component therefore needs one ordered copy, in a known place.
"""

from collections.abc import Iterable, Iterator, Sequence

import rustworkx

from planner_core.compiled import CompiledProblem, Runs
from planner_core.objectives import DEFAULTS
from planner_core.problem import Problem


class Components:
    def __init__(self, compiled: CompiledProblem, actions: Sequence[int]) -> None:
        hubs = range(compiled.goal, compiled.goal + 2 * len(compiled.sides))
        groups = strongly_connected([*reversed(actions), *hubs], _influence_edges(compiled, actions))
        self.groups = [sorted(a for a in each if a not in hubs) for each in groups if min(each) not in hubs]
        """The actions of each strongly connected component, with the components in topological order."""
        self.rank = {action: rank for rank, group in enumerate(self.groups) for action in group}

    @property
    def all_single(self) -> bool:
        return len(self.groups) == len(self.rank)

    def is_single(self, action: int) -> bool:
        return len(self.groups[self.rank[action]]) == 1

    def together(self, action: int, other: int) -> bool:
        return self.rank.get(action) == self.rank[other]

    def sort(self, runs: Iterable[tuple[int, int]]) -> Runs:
        """Sorts the runs by the order of their components, and drops actions that are in no component."""
        kept = [run for run in runs if run[1] > 0 and run[0] in self.rank]
        return merge_adjacent_runs(sorted(kept, key=lambda run: self.rank[run[0]]))


def components_of(problem: Problem) -> list[list[str]]:
    """Returns the actions in groups, such that some best plan finishes each group before the next starts."""
    compiled = CompiledProblem(problem, [DEFAULTS])
    groups = Components(compiled, range(compiled.goal)).groups
    return [[problem.actions[action].name for action in group] for group in groups]


def merge_adjacent_runs(runs: Iterable[tuple[int, int]]) -> Runs:
    """Joins neighbouring runs of the same action into one run, and drops empty runs."""
    joined: list[tuple[int, int]] = []
    for run in runs:
        if joined and joined[-1][0] == run[0]:
            joined[-1] = run[0], joined[-1][1] + run[1]
        elif run[1]:
            joined.append(run)
    return joined


def strongly_connected(nodes: Sequence[int], edges: Iterable[tuple[int, int]]) -> list[list[int]]:
    """Returns the strongly connected components in topological order. The order of `nodes` breaks ties."""
    graph = rustworkx.PyDiGraph()
    index = dict(zip(nodes, graph.add_nodes_from(nodes), strict=True))
    # rustworkx lists the components in reverse topological order, so it gets each edge reversed.
    graph.add_edges_from_no_data((index[head], index[tail]) for tail, head in edges)
    return [[nodes[at] for at in group] for group in rustworkx.strongly_connected_components(graph)]


def _influence_edges(compiled: CompiledProblem, actions: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Yields the help and harm edges. Two hub nodes per side keep the graph linear, without false cycles."""
    help_hub, harm_hub = compiled.goal, compiled.goal + len(compiled.sides)
    for action in actions:
        for side in compiled.watched[action]:
            yield help_hub + side, action
            yield action, harm_hub + side
        for side in compiled.moves[action]:
            yield action, help_hub + side
            yield harm_hub + (side ^ 1), action
