"""Tracks which rows of a log are skipped, and why."""

from dataclasses import dataclass

import numpy as np

from mining.logs.sheet import LogColumn, LogSheet, Mask
from mining.logs.text import quoted_list

_EXAMPLES = 5


@dataclass(frozen=True)
class SkippedRows:
    reason: str
    """Why the rows were skipped. The text is in English, because it is stored."""
    rows: int
    first: tuple[int, ...]
    """The row numbers of the first few skipped rows."""
    values: tuple[str, ...] = ()
    """The most common cell values that caused the rows to be skipped."""

    def __str__(self) -> str:
        values = f" ({quoted_list(self.values)})" if self.values else ""
        places = ", ".join(map(str, self.first)) + (", …" if self.rows > len(self.first) else "")
        return f"{self.reason}{values}: {'row' if self.rows == 1 else 'rows'} {places}"


class RowFilter:
    """Counts each skipped row once, for the first reason that applies to it."""

    def __init__(self, sheet: LogSheet) -> None:
        self._numbers = sheet.numbers
        self.kept: Mask = np.ones(len(sheet.numbers), np.bool_)
        self.skipped: list[SkippedRows] = []
        for reason, rows in sheet.unusable:
            self.drop(reason, rows)

    def drop(self, reason: str, rows: Mask, at_fault: LogColumn | None = None) -> None:
        rows = rows & self.kept
        if rows.any():
            common = at_fault.only(rows).counts.most_common(_EXAMPLES) if at_fault else []
            first = tuple(self._numbers[rows][:_EXAMPLES].tolist())
            self.skipped.append(SkippedRows(reason, int(rows.sum()), first, tuple(dict(common))))
            self.kept = self.kept & ~rows
