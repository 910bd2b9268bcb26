"""The paths that students take: a column for each term, and a ribbon for each frequent step."""

import textwrap
from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from studyplanner.curriculum.describe import course_title
from studyplanner.curriculum.programme import Programme
from studyplanner.history.wording import share_text

BOX_WIDTH, BOX_HEIGHT = 116, 58
_COLUMN, _ROW, _TOP = 148, 72, 28
_LINE_CHARACTERS = 17
_MOST_ROWS = 8
_THICKEST = 7
_SWEEPS = 4
_HARD = 0.7
"""Courses that fewer pass at the first try are marked."""


@dataclass(frozen=True)
class Box:
    code: str
    title: str
    lines: list[str]
    x: int
    y: int
    students: int
    pass_rate: str
    hard: bool


@dataclass(frozen=True)
class Ribbon:
    source: Box
    target: Box
    students: int
    thickness: str

    @property
    def path(self) -> str:
        x1, y1 = self.source.x + BOX_WIDTH, self.source.y + BOX_HEIGHT // 2
        x2, y2 = self.target.x, self.target.y + BOX_HEIGHT // 2
        return f"M{x1} {y1}C{(x1 + x2) // 2} {y1} {(x1 + x2) // 2} {y2} {x2} {y2}"


@dataclass(frozen=True)
class ProcessMap:
    width: int
    height: int
    terms: list[tuple[int, int]]
    """Each column's term of study, and its left edge."""
    boxes: list[Box]
    ribbons: list[Ribbon]
    box_width: int = BOX_WIDTH
    box_height: int = BOX_HEIGHT


def process_map(graph: Mapping[str, Any], facts: Mapping[str, Any], rules: Programme) -> ProcessMap | None:
    if not graph["nodes"]:
        return None
    columns = _columns(graph)
    students = {node["course"]: node["students"] for node in graph["nodes"]}
    boxes = {}
    for position, codes in enumerate(columns.values()):
        for row, code in enumerate(codes):
            rate = facts.get(code, {}).get("pass_rate")
            name = rules.by_code[code].name if code in rules.by_code else code
            boxes[code] = Box(
                code=code,
                title=course_title(rules, code),
                lines=_lines(name),
                x=1 + position * _COLUMN,
                y=_TOP + row * _ROW,
                students=students[code],
                pass_rate=share_text(rate) if rate else "",
                hard=bool(rate) and rate["rate"] < _HARD and rate["bound"] != "at_least",
            )
    edges = _between(graph, boxes)
    most = max((edge["students"] for edge in edges), default=1)
    ribbons = [
        Ribbon(
            boxes[e["from"]], boxes[e["to"]], e["students"], f"{max(1, _THICKEST * e['students'] / most):.1f}"
        )
        for e in edges
    ]
    return ProcessMap(
        width=(len(columns) - 1) * _COLUMN + BOX_WIDTH + 2,
        height=_TOP + max(map(len, columns.values())) * _ROW,
        terms=[(term, 1 + position * _COLUMN) for position, term in enumerate(columns)],
        boxes=list(boxes.values()),
        ribbons=ribbons,
    )


def _between(graph: Mapping[str, Any], courses: Container[str]) -> list[Mapping[str, Any]]:
    return [edge for edge in graph["edges"] if edge["from"] in courses and edge["to"] in courses]


def _lines(name: str) -> list[str]:
    lines = textwrap.wrap(name, _LINE_CHARACTERS)
    return lines if len(lines) <= 2 else [lines[0], " ".join(lines[1:])[: _LINE_CHARACTERS - 1] + "…"]


def _columns(graph: Mapping[str, Any]) -> dict[int, list[str]]:
    """The most taken courses on top, then each moved toward its neighbours so that fewer ribbons cross."""
    columns: dict[int, list[str]] = defaultdict(list)
    for node in sorted(graph["nodes"], key=lambda node: (node["term"], -node["students"], node["course"])):
        if len(columns[node["term"]]) < _MOST_ROWS:
            columns[node["term"]].append(node["course"])
    rows = {code: row for codes in columns.values() for row, code in enumerate(codes)}
    neighbours = defaultdict(list)
    for edge in _between(graph, rows):
        neighbours[edge["from"]].append(edge["to"])
        neighbours[edge["to"]].append(edge["from"])
    for codes in list(columns.values()) * _SWEEPS:
        codes.sort(key=lambda code: fmean(rows[other] for other in neighbours[code] or [code]))
        rows.update({code: row for row, code in enumerate(codes)})
    return columns
