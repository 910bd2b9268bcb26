"""Measures what a table's columns hold, on a sample of their cells."""

from collections.abc import Callable
from functools import cache
from statistics import fmean

from studyplanner.curriculum.converting.records.grid import RecordTable, plain_text

_SAMPLE = 200


class ColumnStatistics:
    def __init__(self, grid: RecordTable) -> None:
        self.grid = grid
        self.sample = cache(self._sample)

    def _sample(self, title: str) -> list[str]:
        cells = [row[title] for row in self.grid.rows if title in row]
        return list(filter(None, (plain_text(cell[:2000]) for cell in cells[:: len(cells) // _SAMPLE + 1])))

    def share(self, title: str, holds: Callable[[str], object]) -> float:
        return fmean([bool(holds(cell)) for cell in self.sample(title)] or [0])

    def length(self, title: str) -> float:
        return fmean([len(cell) for cell in self.sample(title)] or [0])

    def filled(self, *titles: str) -> float:
        return sum(titles[-1] in row for row in self.grid.rows) / len(self.grid.rows)

    def distinct(self, *titles: str) -> int:
        return len({tuple(map(row.get, titles)) for row in self.grid.rows})
