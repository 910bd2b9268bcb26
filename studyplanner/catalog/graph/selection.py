"""Chooses a part of the prerequisite graph that is small enough to read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import networkx as nx

from studyplanner.catalog.outline import Link, Outline, Requirement

MAX_COURSES = 60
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
    if len(graph) <= MAX_COURSES:
        return _select(outline, graph, graph)
    leaves = [each for each in outline.by_name.values() if not each.parts]
    chosen: set[str] = set()
    for leaf in sorted(leaves, key=lambda leaf: (not leaf.compulsory, len(leaf.courses))):
        more = chosen | _with_prerequisites(graph, [course.code for course in leaf.courses])
        if len(more) <= MAX_COURSES:
            chosen = more
    return _select(outline, chosen or _best_connected(graph, list(graph)), graph)


def of_requirement(outline: Outline, requirement: Requirement) -> Selection:
    graph = _graph(outline)
    codes = [course.code for course in requirement.courses if course.code in graph]
    subject = {*codes, *(source for code in codes for source in graph.pred[code])}
    return _select(
        outline, subject if len(subject) <= MAX_COURSES else _best_connected(graph, codes), subject
    )


def around_course(outline: Outline, code: str) -> Selection:
    """What leads to a course, nearest first, and what it opens directly."""
    graph = _graph(outline)
    if code not in graph:
        return Selection((), (), 0)
    before = list(nx.bfs_tree(graph, code, reverse=True))
    after = sorted(graph.succ[code], key=lambda target: _breadth(outline, target))
    shown = after[:MAX_UNLOCKED]
    return _select(outline, [*before[: MAX_COURSES - len(shown)], *shown], {*before, *after})


def _graph(outline: Outline) -> nx.DiGraph:
    return nx.DiGraph((link.source, link.target, {"kind": link.kind}) for link in outline.links)


def _breadth(outline: Outline, code: str) -> int:
    """Few courses share a requirement with one that is central to the degree."""
    home = outline.home(code)
    return len(home.courses) if home else len(outline.rules.courses) + 1


def _with_prerequisites(graph: nx.DiGraph, codes: Iterable[str]) -> set[str]:
    """The courses and those they cannot do without. Alternatives, which may be dozens, are left out."""
    linked = [code for code in codes if code in graph]
    needed = (source for source, _target, kind in graph.in_edges(linked, data="kind") if kind != "option")
    return {*linked, *needed}


def _best_connected(graph: nx.DiGraph, codes: Sequence[str]) -> set[str]:
    """Grows outward from the course with most links, so that the part shown hangs together."""
    chosen: set[str] = set()
    waiting = sorted(codes, key=graph.degree, reverse=True)
    while waiting:
        near = (code for code in waiting if not chosen.isdisjoint(nx.all_neighbors(graph, code)))
        code = next(near, waiting[0])
        more = chosen | _with_prerequisites(graph, [code])
        if len(more) > MAX_COURSES:
            return chosen or set(list(nx.bfs_tree(graph, code, reverse=True))[:MAX_COURSES])
        chosen = more
        waiting.remove(code)
    return chosen


def _select(outline: Outline, chosen: Iterable[str], subject: Iterable[str]) -> Selection:
    kept = set(chosen)
    links = [link for link in outline.links if link.source in kept and link.target in kept]
    codes = tuple(course.code for course in outline.rules.courses if course.code in kept)
    return Selection(codes, _without_implied(links), len(set(subject) - kept))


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
