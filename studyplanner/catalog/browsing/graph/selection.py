"""Chooses a part of the prerequisite graph that is small enough to read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import networkx as nx

from studyplanner.catalog.browsing.outline import ListedRequirement, PrerequisiteLink, ProgrammeOutline

MAX_FULL_GRAPH = 250
"""A programme without a catalogue is drawn whole up to this many courses, which zooming keeps legible."""
MAX_COURSES = 60
PARTIAL_GRAPH_SIZE = 36
"""The number of courses to draw when the whole graph is too large, since fewer are easier to read."""
MAX_UNLOCKED = 14


@dataclass(frozen=True)
class Subgraph:
    codes: tuple[str, ...]
    links: tuple[PrerequisiteLink, ...]
    left_out: int
    """The number of linked courses that belong in this graph but were left out for lack of room."""


def whole_programme(outline: ProgrammeOutline) -> Subgraph:
    """Selects every linked course or, if they are too many, those of the narrowest requirements."""
    graph = _prerequisite_graph(outline)
    subject = outline.relevant.intersection(graph) if outline.rules.catalogue else set(graph)
    if len(subject) <= (MAX_COURSES if outline.rules.catalogue else MAX_FULL_GRAPH):
        return _subgraph_of(outline, subject, subject)
    chosen: set[str] = set()
    for leaf in outline.leaves:
        chosen = _with_courses_of(graph, chosen, leaf)
    return _subgraph_of(outline, chosen, subject)


def requirement_subgraph(outline: ProgrammeOutline, requirement: ListedRequirement) -> Subgraph:
    graph = _prerequisite_graph(outline)
    codes = [course.code for course in requirement.courses if course.code in graph]
    subject = {*codes, *(source for code in codes for source in graph.pred[code])}
    chosen = subject if len(subject) <= MAX_COURSES else _with_courses_of(graph, set(), requirement)
    return _subgraph_of(outline, chosen, subject)


def around_course(outline: ProgrammeOutline, code: str) -> Subgraph:
    """Selects a course's prerequisites, nearest first, and the courses that it unlocks directly."""
    graph = _prerequisite_graph(outline)
    if code not in graph:
        return Subgraph((), (), 0)
    before = list(nx.bfs_tree(graph, code, reverse=True))
    after = sorted(graph.succ[code], key=lambda target: _requirement_size(outline, target))
    shown = after[:MAX_UNLOCKED]
    return _subgraph_of(outline, [*before[: PARTIAL_GRAPH_SIZE - len(shown)], *shown], {*before, *after})


@lru_cache(maxsize=8)
def _prerequisite_graph(outline: ProgrammeOutline) -> nx.DiGraph:
    return nx.DiGraph((link.source, link.target, {"kind": link.kind}) for link in outline.links)


def _requirement_size(outline: ProgrammeOutline, code: str) -> int:
    """Counts the courses of the course's requirement. A small count marks a course as central."""
    home = outline.home(code)
    return len(home.courses) if home else len(outline.rules.courses) + 1


def _with_courses_of(graph: nx.DiGraph, chosen: set[str], requirement: ListedRequirement) -> set[str]:
    """Adds the requirement's offered courses while there is room, neighbours and well-linked ones first."""
    codes = [course.code for course in requirement.offered if course.code in graph]
    waiting = sorted((code for code in codes if code not in chosen), key=graph.degree, reverse=True)
    while waiting and len(chosen) < PARTIAL_GRAPH_SIZE:
        near = (code for code in waiting if not chosen.isdisjoint(nx.all_neighbors(graph, code)))
        code = next(near, waiting[0])
        waiting.remove(code)
        # Alternative prerequisites may be dozens, so they come only if they are chosen in their own right.
        needed = [source for source, link in graph.pred[code].items() if link["kind"] != "option"]
        chosen = chosen.union([code], needed[: MAX_COURSES - PARTIAL_GRAPH_SIZE])
    return chosen


def _subgraph_of(outline: ProgrammeOutline, chosen: Iterable[str], subject: Iterable[str]) -> Subgraph:
    kept = set(chosen)
    links = _without_implied([link for link in outline.links if link.source in kept and link.target in kept])
    linked = {code for link in links for code in (link.source, link.target)}
    codes = tuple(course.code for course in outline.rules.courses if course.code in linked)
    return Subgraph(codes, links, len(set(subject) - linked))


def _without_implied(links: Sequence[PrerequisiteLink]) -> tuple[PrerequisiteLink, ...]:
    """Drops each link that a chain of other required prerequisites implies."""
    required = nx.DiGraph((link.source, link.target) for link in links if link.kind == "required")
    if nx.is_directed_acyclic_graph(required):
        required = nx.transitive_reduction(required)
    return tuple(
        link
        for link in links
        if link.source != link.target
        and (link.kind != "required" or required.has_edge(link.source, link.target))
    )
