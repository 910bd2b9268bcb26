"""A log's cells, column by column. Each different text is kept, and later interpreted, only once."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mining.logs.limits import MAX_CELL

Mask = NDArray[np.bool_]
Codes = NDArray[np.intp]

_MISSING = frozenset({"-", "--", "–", "—", ".", "n/a", "#n/a", "#nv", "null", "nan", "<na>", "\\n"})
# Removes invisible characters, and turns full-width digits into plain ones.
_PLAIN_FORMS = str.maketrans("０１２３４５６７８９．", "0123456789.", "\0\xad\u200b\ufeff")
_SAMPLE = 300


def clean_cell(cell: str) -> str:
    """Returns the cell without stray spaces, or an empty text if it is a placeholder for a missing value."""
    text = " ".join(cell[:MAX_CELL].translate(_PLAIN_FORMS).split())
    return "" if text.lower() in _MISSING else text


@dataclass(frozen=True, eq=False)
class LogColumn:
    name: str
    values: list[str]
    """The column's different texts, sorted so that nothing depends on the order of the rows."""
    codes: Codes
    """For each row, its value's position in `values`."""

    @classmethod
    def of(cls, name: str, cells: Sequence[str]) -> "LogColumn":
        positions = {cell: position for position, cell in enumerate(dict.fromkeys(cells))}
        codes = np.fromiter(map(positions.__getitem__, cells), np.intp, len(cells))
        return cls(name, list(positions), codes).renamed(clean_cell)

    def renamed(self, rename: Callable[[str], str]) -> "LogColumn":
        """Returns the column with `rename` applied to every value. Values that become equal merge."""
        names = [rename(value) for value in self.values]
        values = sorted(set(names))
        positions = {value: position for position, value in enumerate(values)}
        return LogColumn(self.name, values, np.array([positions[n] for n in names], np.intp)[self.codes])

    def joined(self, other: "LogColumn") -> "LogColumn":
        """Returns both columns' values with a space between them, and an empty cell where one is missing."""
        codes, pairs = pd.factorize(self.codes * len(other.values) + other.codes)
        parts = [(self.values[p // len(other.values)], other.values[p % len(other.values)]) for p in pairs]
        values = [" ".join(part) if all(part) else "" for part in parts]
        return LogColumn(f"{self.name} + {other.name}", values, codes).renamed(clean_cell)

    def only(self, rows: Mask) -> "LogColumn":
        """Returns the column with empty cells outside the given rows."""
        codes = np.where(rows, self.codes, len(self.values))
        return LogColumn(self.name, [*self.values, ""], codes).renamed(str)

    def where(self, test: Callable[[str], object]) -> Mask:
        return np.array([bool(test(value)) for value in self.values], np.bool_)[self.codes]

    @cached_property
    def counts(self) -> Counter[str]:
        """The number of rows with each value that is not empty."""
        rows = np.bincount(self.codes, minlength=len(self.values)).tolist()
        return Counter({value: n for value, n in zip(self.values, rows, strict=True) if value and n})

    def share(self, test: Callable[[str], object]) -> float:
        """Estimates the share of filled rows that pass the test, from the most common values."""
        sample = self.counts.most_common(_SAMPLE)
        return sum(n for value, n in sample if test(value)) / max(1, sum(n for _, n in sample))


@dataclass(frozen=True, eq=False)
class LogSheet:
    columns: tuple[LogColumn, ...]
    numbers: Codes
    """Each row's number in the file, which for XES is the event's number."""
    unusable: tuple[tuple[str, Mask], ...] = ()
    """Rows that the file's format already rules out, each with the reason."""
    ordered_by: str = ""
    """The column that stands in for the term where there is none."""

    def of_rows(self, rows: Mask) -> "LogSheet":
        """Returns the sheet as if the file held only the given rows."""
        columns = []
        for column in self.columns:
            used, codes = np.unique(column.codes[rows], return_inverse=True)
            columns.append(LogColumn(column.name, [column.values[code] for code in used], codes))
        unusable = tuple((reason, ruled_out[rows]) for reason, ruled_out in self.unusable)
        return LogSheet(tuple(columns), self.numbers[rows], unusable, self.ordered_by)

    def find(self, name: str) -> LogColumn | None:
        """Returns the column with this name in any letter case, or with this number."""
        by_number = {str(position): column for position, column in enumerate(self.columns, 1)}
        by_name = {column.name.casefold(): column for column in self.columns}
        return (by_number | by_name).get(clean_cell(name).casefold())


def are_few_enough_to_skip(strays: int, rows: int) -> bool:
    """Tells whether unreadable rows are few enough to skip and count, rather than to ask the user about."""
    return strays <= max(2, rows // 20) and strays < rows / 2
