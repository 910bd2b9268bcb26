"""A table of text cells from any kind of file, and the search for its header row."""

import re
from array import array
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from studyplanner.files.text import heading, refusal
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

MAX_ROWS = 3_000_000
MAX_CELLS = 40_000_000
_MAX_TITLE_ROWS = 50
_MAX_COLUMNS_SEARCHED = 500
_WITH_UNIT = re.compile(
    r"(.+?)[(\[]\s*(?:in )?(?:h|hrs?|hours|ects|cp|lp|cfu|credits|units)\s*[)\]]", re.I | re.S
)


@dataclass(frozen=True)
class TableHeader:
    index: int
    """The position of the header in `CellTable.rows`."""
    columns: Mapping[str, int]

    def cells(self, row: Sequence[str]) -> dict[str, str]:
        """Returns the row's cells that are not empty, keyed by field name."""
        return {key: row[at] for key, at in self.columns.items() if at < len(row) and row[at]}


@dataclass(frozen=True)
class CellTable:
    """Cells are trimmed and empty rows left out. Title rows are kept, and rows may differ in length."""

    rows: list[tuple[str, ...]]
    numbers: Sequence[int]
    """The number that a spreadsheet shows beside each row."""
    unfilled: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
    """The rows into which `with_merged` copied a merged cell, as they were typed, keyed by index."""

    def as_typed(self, index: int) -> tuple[str, ...]:
        return self.unfilled.get(index, self.rows[index])

    def with_merged(self, ranges: Iterable[tuple[int, int, int, int]]) -> "CellTable":
        """Repeats each merged cell in the later rows that it covers. A range is (left, top, right, bottom).

        Merged titles and headings are left alone. The header is taken to be the first well-filled row.
        """
        sizes = [len(row) - row.count("") for row in self.rows[:_MAX_TITLE_ROWS]]
        header = next((index for index, size in enumerate(sizes) if 2 * size > max(sizes)), 0)
        filled: dict[int, list[str]] = {}
        ends: dict[int, int] = {}
        for left, top, _right, bottom in sorted(ranges):
            column, first, end = (
                left - 1,
                bisect_left(self.numbers, top),
                bisect_left(self.numbers, bottom + 1),
            )
            if max(header + 1, ends.get(column, 0)) <= first < end and column < len(self.rows[first]):
                ends[column] = end
                for index in range(first + 1, end):
                    if index not in filled:
                        filled[index] = list(self.rows[index])
                    filled[index][column] = self.rows[first][column]
        rows = [tuple(filled[index]) if index in filled else row for index, row in enumerate(self.rows)]
        return CellTable(rows, self.numbers, {index: self.rows[index] for index in filled})

    def header(self, names: Mapping[str, Sequence[str]], required: Collection[str]) -> TableHeader | None:
        """Finds the row near the top that names the most fields, including all the required ones.

        `names` gives the headings of each field, best first. A heading may end in a unit in brackets.
        """
        wanted = {key: [heading(name) for name in headings] for key, headings in names.items()}
        best: TableHeader | None = None
        for index, row in enumerate(self.rows[:_MAX_TITLE_ROWS]):
            found: dict[str, int] = {}
            for position, cell in enumerate(row[:_MAX_COLUMNS_SEARCHED]):
                found.setdefault(heading(cell), position)
            for position, cell in enumerate(row[:_MAX_COLUMNS_SEARCHED]):
                if with_unit := _WITH_UNIT.fullmatch(cell[:300]):
                    found.setdefault(heading(with_unit[1]), position)
            columns: dict[str, int] = {}
            for key, headings in wanted.items():
                free = (found[name] for name in headings if name in found)
                if (at := next((at for at in free if at not in columns.values()), None)) is not None:
                    columns[key] = at
            is_fuller = len(columns) > (len(best.columns) if best else 0)
            if is_fuller and all(key in columns for key in required):
                best = TableHeader(index, columns)
        return best


def collect(
    records: Iterable[tuple[int, list[str]]], clean: Callable[[str], str], name: str, max_rows: int
) -> CellTable:
    """Builds a table from numbered rows, and stops reading as soon as they pass a limit."""
    cell_text = cache(clean)  # Equal cells share one string, which keeps long logs small.
    rows, numbers, cells = [], array("L"), 0
    for number, record in records:
        cells += len(record)
        if number > MAX_ROWS or cells > MAX_CELLS:
            limits = {"rows": figure(MAX_ROWS), "cells": figure(MAX_CELLS)}
            raise refusal(name, _("has more than the limit of %(rows)s rows or %(cells)s cells") % limits)
        row = tuple(map(cell_text, record))
        if any(row):
            rows.append(row)
            numbers.append(number)
            if len(rows) > max_rows:
                raise refusal(name, _("has more than the limit of %s rows") % figure(max_rows))
    return CellTable(rows, numbers)


def trim(text: str) -> str:
    return text.replace("\xa0", " ").replace("\u200b", "").replace("\ufeff", "").strip()
