"""Finds the order among actions that some best plan follows, so that the search need not decide it.

Draw u → v when u helps a need or a default of v, or v harms one of u. Sorting a plan by the strongly
connected components of this graph only moves help forward and harm back, so it stays valid and no worse.
An action that is alone in its component therefore needs one ordered copy, in a known place.
"""

from collections.abc import Iterable, Iterator, Sequence

from planner_core.compiled import CompiledProblem, Runs
from planner_core.objectives import DEFAULTS
from planner_core.problem import Problem


class Components:
    def __init__(self, compiled: CompiledProblem, actions: Sequence[int]) -> None:
        groups = strongly_connected(_influence(compiled, actions), reversed(actions))
        without_hubs = [sorted(a for a in group if a < compiled.goal) for group in groups]
        self.groups = [group for group in reversed(without_hubs) if group]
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
        return merged(sorted(kept, key=lambda run: self.rank[run[0]]))


def components_of(problem: Problem) -> list[list[str]]:
    """Returns the actions in groups, such that some best plan finishes each group before the next starts."""
    compiled = CompiledProblem(problem, [DEFAULTS])
    groups = Components(compiled, range(compiled.goal)).groups
    return [[problem.actions[action].name for action in group] for group in groups]


def merged(runs: Iterable[tuple[int, int]]) -> Runs:
    """Joins neighbouring runs of the same action into one run, and drops empty runs."""
    joined: list[tuple[int, int]] = []
    for run in runs:
        if joined and joined[-1][0] == run[0]:
            joined[-1] = run[0], joined[-1][1] + run[1]
        elif run[1]:
            joined.append(run)
    return joined


def _influence(compiled: CompiledProblem, actions: Sequence[int]) -> list[list[int]]:
    """Returns the help and harm edges. Two hub nodes per side keep the graph linear, without false cycles."""
    help_hub, harm_hub = compiled.goal, compiled.goal + len(compiled.sides)
    edges: list[list[int]] = [[] for _ in range(harm_hub + len(compiled.sides))]
    watched = set()
    for action in actions:
        for side in compiled.watched[action]:
            watched.add(side)
            edges[help_hub + side].append(action)
            edges[action].append(harm_hub + side)
    for action in actions:
        for side in compiled.moves[action]:
            if side in watched:
                edges[action].append(help_hub + side)
            if side ^ 1 in watched:
                edges[harm_hub + (side ^ 1)].append(action)
    return edges


def strongly_connected(edges: Sequence[Sequence[int]], roots: Iterable[int]) -> Iterator[list[int]]:
    """Yields the strongly connected components in reverse topological order (Tarjan's algorithm).

    Every plan needs them. Loading networkx or SciPy would add a tenth of a second or more to each command,
    and `graphlib` takes no cycles and sorts ties differently, which changes what courses wait for.
    """
    done = len(edges) + 1
    low = [0] * len(edges)
    stack: list[int] = []
    path: list[tuple[int, int, Iterator[int]]] = []

    def enter(node: int) -> None:
        stack.append(node)
        low[node] = len(stack)
        path.append((node, len(stack), iter(edges[node])))

    for root in roots:
        if not low[root]:
            enter(root)
        while path:
            node, depth, successors = path[-1]
            for successor in successors:
                if not low[successor]:
                    enter(successor)
                    break
                low[node] = min(low[node], low[successor])
            else:
                path.pop()
                if low[node] < depth:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
                    continue
                group, stack[depth - 1 :] = stack[depth - 1 :], []
                for member in group:
                    low[member] = done
                yield group
