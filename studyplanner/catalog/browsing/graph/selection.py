"""Chooses a part of the prerequisite graph that is small enough to read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import networkx as nx

from studyplanner.catalog.browsing.outline import Link, Outline, Requirement

MAX_WHOLE = 250
"""So many can still be told apart by zooming in."""
MAX_COURSES = 60
PART_SIZE = 36
"""Of a graph that cannot be whole anyway, less reads better."""
MAX_UNLOCKED = 14


@dataclass(frozen=True)
class Selection:
    codes: tuple[str, ...]
    links: tuple[Link, ...]
    left_out: int
    """How many courses with links belong to the subject and found no room."""


def whole_programme(outline: Outline) -> Selection:
    """Every course with a link or, where they are too many, those of the narrowest requirements."""
    graph = _graph(outline)
    subject = outline.relevant.intersection(graph) if outline.rules.catalogue else set(graph)
    if len(subject) <= (MAX_COURSES if outline.rules.catalogue else MAX_WHOLE):
        return _select(outline, subject, subject)
    chosen: set[str] = set()
    for leaf in outline.leaves:
        chosen = _grown(graph, chosen, leaf)
    return _select(outline, chosen, subject)


def of_requirement(outline: Outline, requirement: Requirement) -> Selection:
    graph = _graph(outline)
    codes = [course.code for course in requirement.courses if course.code in graph]
    subject = {*codes, *(source for code in codes for source in graph.pred[code])}
    return _select(
        outline, subject if len(subject) <= MAX_COURSES else _grown(graph, set(), requirement), subject
    )


def around_course(outline: Outline, code: str) -> Selection:
    """What leads to a course, nearest first, and what it opens directly."""
    graph = _graph(outline)
    if code not in graph:
        return Selection((), (), 0)
    before = list(nx.bfs_tree(graph, code, reverse=True))
    after = sorted(graph.succ[code], key=lambda target: _breadth(outline, target))
    shown = after[:MAX_UNLOCKED]
    return _select(outline, [*before[: PART_SIZE - len(shown)], *shown], {*before, *after})


@lru_cache(maxsize=8)
def _graph(outline: Outline) -> nx.DiGraph:
    return nx.DiGraph((link.source, link.target, {"kind": link.kind}) for link in outline.links)


def _breadth(outline: Outline, code: str) -> int:
    """Few courses share a requirement with one that is central to the degree."""
    home = outline.home(code)
    return len(home.courses) if home else len(outline.rules.courses) + 1


def _grown(graph: nx.DiGraph, chosen: set[str], requirement: Requirement) -> set[str]:
    """Adds offered courses while there is room: neighbours and hubs first, so that they hang together."""
    codes = [course.code for course in requirement.offered if course.code in graph]
    waiting = sorted((code for code in codes if code not in chosen), key=graph.degree, reverse=True)
    while waiting and len(chosen) < PART_SIZE:
        near = (code for code in waiting if not chosen.isdisjoint(nx.all_neighbors(graph, code)))
        code = next(near, waiting[0])
        waiting.remove(code)
        # Alternative prerequisites may be dozens, so they come only if they are chosen in their own right.
        needed = [source for source, link in graph.pred[code].items() if link["kind"] != "option"]
        chosen = chosen.union([code], needed[: MAX_COURSES - PART_SIZE])
    return chosen


def _select(outline: Outline, chosen: Iterable[str], subject: Iterable[str]) -> Selection:
    kept = set(chosen)
    links = _without_implied([link for link in outline.links if link.source in kept and link.target in kept])
    linked = {code for link in links for code in (link.source, link.target)}
    codes = tuple(course.code for course in outline.rules.courses if course.code in linked)
    return Selection(codes, links, len(set(subject) - linked))


def _without_implied(links: Sequence[Link]) -> tuple[Link, ...]:
    """A prerequisite of a prerequisite needs no line of its own."""
    required = nx.DiGraph((link.source, link.target) for link in links if link.kind == "required")
    if nx.is_directed_acyclic_graph(required):
        required = nx.transitive_reduction(required)
    return tuple(
        link
        for link in links
        if link.source != link.target
        and (link.kind != "required" or required.has_edge(link.source, link.target))
    )
