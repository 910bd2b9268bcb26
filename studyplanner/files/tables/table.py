"""A table of text cells from any kind of file, and the search for its header row."""

import re
from array import array
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from studyplanner.files.text import heading, refusal
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

MAX_ROWS = 3_000_000
MAX_CELLS = 40_000_000
MAX_TITLE_ROWS = 50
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
    """The rows into which a merged cell was copied, as they were typed, keyed by index."""

    def as_typed(self, index: int) -> tuple[str, ...]:
        return self.unfilled.get(index, self.rows[index])

    def header(self, names: Mapping[str, Sequence[str]], required: Collection[str]) -> TableHeader | None:
        """Finds the row near the top that names the most fields, including all the required ones.

        `names` gives the headings of each field, best first. A heading may end in a unit in brackets.
        """
        wanted = {key: [heading(name) for name in headings] for key, headings in names.items()}
        headers = []
        for index, row in enumerate(self.rows[:MAX_TITLE_ROWS]):
            cells = list(enumerate(row[:_MAX_COLUMNS_SEARCHED]))
            cells += [(at, match[1]) for at, cell in cells if (match := _WITH_UNIT.fullmatch(cell[:300]))]
            found = {heading(cell): at for at, cell in reversed(cells)}
            columns: dict[str, int] = {}
            for key, headings in wanted.items():
                if free := [found[h] for h in headings if h in found and found[h] not in columns.values()]:
                    columns[key] = free[0]
            if columns and all(key in columns for key in required):
                headers.append(TableHeader(index, columns))
        return max(headers, key=lambda header: len(header.columns), default=None)


def build_table(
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
