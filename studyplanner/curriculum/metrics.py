"""The structural metrics of Curricular Analytics, on one graph of all three kinds of requisite."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from studyplanner.curriculum.calendar import regular_seasons
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.requisites import necessary_requisites


@dataclass(frozen=True)
class Metrics:
    blocking: int
    """How many courses need this course, directly or indirectly."""
    delay: int
    """The number of courses on the longest chain of requisites through this course."""
    centrality: int
    """The summed lengths of all whole chains of requisites on which this course is neither first nor last."""
    complexity: Decimal
    """The blocking factor plus the delay factor, or two thirds of that sum if the year has quarters."""


class _Chains(NamedTuple):
    """The chains from a course to one end of the graph, with the course counted in their lengths."""

    number: int
    total_length: int
    longest: int


def runs_in_quarters(programme: Programme) -> bool:
    return len(regular_seasons(programme)) >= 3


def curricular_metrics(programme: Programme) -> dict[str, Metrics]:
    """Returns the metrics by course code. Chains are counted, not listed: they can be exponentially many."""
    needs = _acyclic_needs(programme)
    unlocks: dict[str, list[str]] = {code: [] for code in reversed(needs)}
    for code, needed in needs.items():
        for other in needed:
            unlocks[other].append(code)
    earlier, later = _count_chains(needs), _count_chains(unlocks)
    blocked: dict[str, int] = {}
    for position, (code, unlocked) in enumerate(unlocks.items()):
        blocked[code] = 1 << position
        for other in unlocked:
            blocked[code] |= blocked[other]
    metrics = {}
    for code in programme.by_code:
        back, on = earlier[code], later[code]
        blocking, delay = blocked[code].bit_count() - 1, back.longest + on.longest - 1
        lengths = back.total_length * on.number + on.total_length * back.number - back.number * on.number
        complexity = Decimal(blocking + delay)
        if runs_in_quarters(programme):
            complexity = round(complexity * 2 / 3, 1)
        metrics[code] = Metrics(blocking, delay, lengths if needs[code] and unlocks[code] else 0, complexity)
    return metrics


def _acyclic_needs(programme: Programme) -> dict[str, list[str]]:
    """Maps each course to the courses it needs, which come earlier. An edge that closes a cycle is cut."""
    import networkx as nx  # Imported late, since networkx is slow to load.

    edges = {
        course.code: [*(need.course for need in necessary_requisites(course.requires)), *course.together]
        for course in programme.courses
    }
    graph = nx.DiGraph(edges)
    ordered: dict[str, list[str]] = {}
    for code in nx.dfs_postorder_nodes(graph):
        ordered[code] = [other for other in graph[code] if other in ordered]
    return ordered


def _count_chains(neighbours: Mapping[str, Sequence[str]]) -> dict[str, _Chains]:
    """Counts the chains that start at each course. `neighbours` must list a course after its neighbours."""
    chains: dict[str, _Chains] = {}
    for code, others in neighbours.items():
        onward = [chains[other] for other in others] or [_Chains(1, 0, 0)]
        number = sum(chain.number for chain in onward)
        total_length = number + sum(chain.total_length for chain in onward)
        chains[code] = _Chains(number, total_length, 1 + max(chain.longest for chain in onward))
    return chains
