"""Lays a directed graph out in columns, after Sugiyama: rank, order, place, route.

It is our own because a course's long edges share one lane and a cycle shares one column, which keeps hundreds
of courses legible, whereas igraph's and grandalf's layouts give each edge a lane and Graphviz is a program.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations, pairwise
from statistics import fmean
from typing import NamedTuple

import networkx as nx

BOX_WIDTH = 164
BOX_HEIGHT = 52
COLUMN_GAP = 64
ROW_GAP = 8
MARGIN = 8
SWEEPS = 12

Edge = tuple[str, str]


class Vertex(NamedTuple):
    """A node's box or, in a later column, the lane in which the node's long edges pass between boxes."""

    node: str
    column: int


Neighbours = Mapping[Vertex, list[Vertex]]


@dataclass(frozen=True)
class GraphLayout:
    width: int
    height: int
    corners: Mapping[str, tuple[int, int]]
    """The top left corner of each box."""
    paths: Mapping[Edge, str]
    """The SVG path data of each edge."""


def lay_out(nodes: Sequence[str], edges: Iterable[Edge]) -> GraphLayout:
    """Lays the graph out so that edges run left to right. The nodes of a cycle share a column."""
    edges = list(edges)
    boxes = _assign_columns(nodes, edges)
    routes = {(source, target): _edge_vertices(boxes[source], boxes[target]) for source, target in edges}
    steps = dict.fromkeys(step for route in routes.values() for step in pairwise(route))
    slots = dict.fromkeys([*boxes.values(), *(slot for step in steps for slot in step)])
    left: dict[Vertex, list[Vertex]] = {slot: [] for slot in slots}
    right: dict[Vertex, list[Vertex]] = {slot: [] for slot in slots}
    for start, end in steps:
        if start.column < end.column:
            left[end].append(start)
            right[start].append(end)
    columns = _order_columns(list(slots), left, right)
    heights = {slot: BOX_HEIGHT if boxes[slot.node] == slot else 0 for slot in slots}
    middles = _place_vertically(columns, heights, {slot: left[slot] + right[slot] for slot in slots})
    return GraphLayout(
        width=_column_x(len(columns) - 1) + BOX_WIDTH + COLUMN_GAP // 2,
        height=max(middles[slot] + heights[slot] // 2 for slot in slots) + MARGIN,
        corners={
            node: (_column_x(box.column), middles[box] - BOX_HEIGHT // 2) for node, box in boxes.items()
        },
        paths={edge: _svg_path(route, middles) for edge, route in routes.items()},
    )


def _assign_columns(nodes: Sequence[str], edges: Sequence[Edge]) -> dict[str, Vertex]:
    """Puts each node one column to the right of the rightmost node that leads to it."""
    graph = nx.DiGraph(edges)
    graph.add_nodes_from(nodes)
    groups = nx.condensation(graph)
    columns = {
        group: column
        for column, generation in enumerate(nx.topological_generations(groups))
        for group in generation
    }
    return {node: Vertex(node, columns[groups.graph["mapping"][node]]) for node in nodes}


def _edge_vertices(start: Vertex, end: Vertex) -> list[Vertex]:
    return [start, *(Vertex(start.node, column) for column in range(start.column + 1, end.column)), end]


def _order_columns(slots: Sequence[Vertex], left: Neighbours, right: Neighbours) -> list[list[Vertex]]:
    """Sorts each column by where its neighbours are, back and forth, and keeps the fewest crossings."""
    grouped = defaultdict(list)
    for slot in slots:
        grouped[slot.column].append(slot)
    columns = [grouped[number] for number in range(len(grouped))]
    rows = {slot: row / len(column) for column in columns for row, slot in enumerate(column)}
    tried = []
    for sweep in range(SWEEPS):
        neighbours, turn = (right, columns[::-1]) if sweep % 2 else (left, columns)
        for column in turn:
            column.sort(key=_barycentres(column, neighbours, rows).__getitem__)
            rows.update((slot, row / len(column)) for row, slot in enumerate(column))
        tried.append((_count_crossings(columns, right, rows), [column[:] for column in columns]))
    return min(tried)[1]


def _barycentres(
    column: Sequence[Vertex], neighbours: Neighbours, at: Mapping[Vertex, float]
) -> dict[Vertex, float]:
    return {slot: fmean(at[other] for other in neighbours[slot] or [slot]) for slot in column}


def _count_crossings(
    columns: Sequence[Sequence[Vertex]], right: Neighbours, rows: Mapping[Vertex, float]
) -> int:
    return sum(
        rows[upper_end] > rows[lower_end]
        for column in columns
        for upper, lower in combinations(column, 2)
        for upper_end in right[upper]
        for lower_end in right[lower]
    )


def _place_vertically(
    columns: Sequence[Sequence[Vertex]], heights: Mapping[Vertex, int], neighbours: Neighbours
) -> dict[Vertex, int]:
    """Moves each vertex toward its neighbours, as far as its column's order and the tallest column allow."""
    packed: dict[Vertex, float] = {}
    for column in columns:
        bottoms = accumulate(heights[slot] + ROW_GAP for slot in column)
        packed.update(
            (slot, bottom - ROW_GAP - heights[slot] / 2) for slot, bottom in zip(column, bottoms, strict=True)
        )
    sizes = [packed[column[-1]] + heights[column[-1]] / 2 for column in columns]
    middles = dict(packed)
    for _ in range(SWEEPS):
        for column, size in zip(columns, sizes, strict=True):
            wishes = _barycentres(column, neighbours, middles)
            shifts = _isotonic_fit([wishes[slot] - packed[slot] for slot in column])
            for slot, shift in zip(column, shifts, strict=True):
                middles[slot] = packed[slot] + min(max(shift, 0), max(sizes) - size)
    return {slot: round(middle) + MARGIN for slot, middle in middles.items()}


def _isotonic_fit(values: Sequence[float]) -> list[float]:
    """Returns the closest non-decreasing sequence, by the pool-adjacent-violators algorithm."""
    pools: list[list[float]] = []
    for value in values:
        pools.append([value])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            last = pools.pop()
            pools[-1] += last
    return [mean for pool in pools for mean in [fmean(pool)] * len(pool)]


def _column_x(column: int) -> int:
    return MARGIN + column * (BOX_WIDTH + COLUMN_GAP)


def _svg_path(route: Sequence[Vertex], middles: Mapping[Vertex, int]) -> str:
    x, y = _column_x(route[0].column) + BOX_WIDTH, middles[route[0]]
    commands = [f"M{x} {y}"]
    for slot in route[1:]:
        bend = x + COLUMN_GAP // 2
        end = x if slot.column == route[0].column else _column_x(slot.column)
        commands.append(f"C{bend} {y} {bend} {middles[slot]} {end} {middles[slot]}")
        if slot != route[-1]:
            x, y = end + BOX_WIDTH, middles[slot]
            commands.append(f"H{x}")
    return "".join(commands)
