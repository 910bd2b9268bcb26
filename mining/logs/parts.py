"""Handles exports with a row for each partial exam, in which an enrolment must count only once."""

import numpy as np

from mining.logs import names
from mining.logs.contents import Variation, row_group_numbers
from mining.logs.layout import ColumnRoles
from mining.logs.sheet import Codes, LogColumn, Mask
from mining.translation import gettext as _

_COMMON_SHARE = 0.25
"""If this share of enrolments has several rows, these are partial exams rather than resits or mistakes."""
_FEWEST_ENROLMENTS = 5


def partial_exams(
    layout: ColumnRoles, enrolment: Codes, result: LogColumn, kept: Mask, guessed: bool
) -> Mask:
    """Marks the rows of partial exams to skip. `enrolment` numbers the rows by student, course and term."""
    spare = np.zeros_like(kept)
    sizes = np.bincount(enrolment[kept])
    if not (sizes > 1).any():
        return spare
    results = Variation.of(result.only(kept), enrolment)
    several = results.several.sum()

    def tells_apart(column: LogColumn) -> bool:
        return bool(Variation.of(column.only(kept), enrolment).differs.sum() >= 0.8 * several)

    part = next(filter(tells_apart, layout.named("part")), None)
    common = several >= max(_FEWEST_ENROLMENTS, _COMMON_SHARE * np.count_nonzero(sizes))
    if results.differs.sum() <= 0.1 * several and (part or (common and any(map(tells_apart, layout.free())))):
        # Rows with another result than the enrolment's first stay, as a resit would.
        rows = np.flatnonzero(kept)
        same = row_group_numbers(LogColumn("", [], enrolment), result)[rows]
        spare[rows] = True
        spare[rows[np.unique(same, return_index=True)[1]]] = False
        return spare
    if part and (final := _final_rows(part) & kept).any():
        return kept & ~final & np.isin(enrolment, enrolment[final])
    if part and common and guessed:
        question = _(
            "“%(part)s” seems to number partial exams, each with its own “%(result)s”. "
            "Which column holds the result of the whole course?"
        )
        layout.ask(question % {"part": part.name, "result": result.name})
    return spare


def _final_rows(part: LogColumn) -> Mask:
    """Marks the rows that hold a course's total or, if there are none, its final exam."""
    totals = part.where(lambda value: value.casefold() in ("total", "overall", "gesamt"))
    return totals if totals.any() else part.where(lambda value: names.rank_header(value, "final") is not None)
