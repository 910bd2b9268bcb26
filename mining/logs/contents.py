"""Tests what a column holds by its cells, whatever its header says."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mining.logs.dates import holds_dates
from mining.logs.labels import parse_term
from mining.logs.sheet import Codes, LogColumn, Mask
from mining.logs.text import number
from mining.logs.words import is_spelled_out, known_meaning

ENOUGH_ROWS = 20
"""A column's cells are judged only from this many rows on: in fewer, any pattern may be chance."""
_ENOUGH_GROUPS = 5
_TOLERATED_SHARE = 0.02
_HIGHEST_GRADE = 100
_MOST_CODES = 4


def row_group_numbers(*columns: LogColumn) -> Codes:
    """Numbers the rows, with one number for all rows that agree in these columns."""
    groups = columns[0].codes
    for column in columns[1:]:
        groups = pd.factorize(groups * len(column.values) + column.codes)[0]
    return groups


@dataclass(frozen=True)
class Variation:
    """Says for each group of rows whether a column has several filled cells, and whether they differ."""

    several: Mask
    differs: Mask

    @classmethod
    def of(cls, column: LogColumn, groups: Codes) -> "Variation":
        size, filled = int(groups.max()) + 1, column.where(bool)
        groups, codes = groups[filled], column.codes[filled]
        any_code = np.zeros(size, np.intp)
        any_code[groups] = codes
        differs = np.bincount(groups[codes != any_code[groups]], minlength=size) > 0
        return cls(np.bincount(groups, minlength=size) > 1, differs)

    @property
    def fixed(self) -> bool:
        """Whether the column is constant within nearly every group, and so describes the groups."""
        groups = int(self.several.sum())
        return groups >= _ENOUGH_GROUPS and int(self.differs.sum()) <= _TOLERATED_SHARE * groups


def is_determined_by(column: LogColumn, *others: LogColumn | None) -> bool:
    """Tells whether rows that agree in the `others` nearly always agree in `column` too."""
    known = [other for other in others if other]
    return len(known) == len(others) and Variation.of(column, row_group_numbers(*known)).fixed


def is_row_number(column: LogColumn) -> bool:
    return len(column.counts) == column.counts.total() > 10


def is_numeric(column: LogColumn) -> bool:
    return column.share(lambda value: value[0].isdigit()) > 0.5


def holds_terms(column: LogColumn) -> bool:
    return column.share(lambda value: (term := parse_term(value)) and term.dated and term.part) > 0.8


def holds_times(column: LogColumn) -> bool:
    return holds_terms(column) or holds_dates(column)


def holds_results(column: LogColumn) -> bool:
    meanings = {known_meaning(value) for value, _ in column.counts.most_common(20)}
    return {"pass", "fail"} <= meanings and column.share(known_meaning) > 0.8


def holds_result_words(column: LogColumn) -> bool:
    return holds_results(column) and column.share(is_spelled_out) > 0.8


def holds_codes(column: LogColumn) -> bool:
    """Tells whether the column holds a few small whole numbers, other than just the 0 and 1 of no and yes."""
    if len(column.counts) > _MOST_CODES or column.counts.total() < ENOUGH_ROWS:
        return False
    figures = {number(value) for value in column.counts}
    return figures <= set(range(10)) and not figures <= {0, 1}


def holds_marks(column: LogColumn) -> bool:
    """Tells whether the column holds letter grades, or numbers that could be grades."""
    if len(column.counts) <= _MOST_CODES:
        return False
    if column.share(lambda text: (mark := number(text)) is not None and 0 <= mark <= _HIGHEST_GRADE) > 0.9:
        return True
    letters = {"A", "B", "C", "F"} <= column.counts.keys() and column.share(known_meaning) > 0.9
    # Letters that name sections run through the alphabet, E included, and have no plus or minus.
    return letters and ("E" not in column.counts or any(sign in column.counts for sign in ("B+", "B-")))
