"""Finds the row of a table that holds the names of its columns."""

from collections import Counter
from collections.abc import Sequence
from operator import itemgetter

import numpy as np

from mining.logs import names
from mining.logs.labels import parse_term
from mining.logs.limits import MAX_COLUMNS, LogError
from mining.logs.sheet import LogColumn, LogSheet, clean_cell
from mining.logs.vocabulary import ROLES
from mining.logs.words import known_meaning
from mining.translation import gettext as _
from mining.translation import gettext_noop

_SEARCHED_ROWS = 50


def sheet_of(rows: Sequence[Sequence[str]], numbers: Sequence[int]) -> LogSheet:
    """Returns the table below its header, which may follow title rows or be missing."""
    top = [_trim_row(row) for row in rows[:_SEARCHED_ROWS]]
    if not any(top):
        raise LogError(_("is empty"))
    usual_width = Counter(len(row) for row in top if row).most_common(1)[0][0]
    header, start = _find_header(top, usual_width)
    width = max(len(header), usual_width)
    if width > MAX_COLUMNS:
        values = {"columns": width, "limit": MAX_COLUMNS}
        raise LogError(_("has %(columns)s columns, more than the limit of %(limit)s") % values)
    body = list(rows[start:])
    if not body:
        raise LogError(_("has a header but no rows"))
    widths = np.fromiter(map(len, body), np.intp, len(body))
    for short in np.flatnonzero(widths < width).tolist():
        body[short] = (*body[short], *[""] * (width - len(body[short])))
    columns = tuple(
        LogColumn.of(name, list(map(itemgetter(position), body)))
        for position, name in enumerate(_distinct_names(header, width))
    )
    overlong = widths > width
    overlong[overlong] = [
        any(map(clean_cell, body[long][width:])) for long in np.flatnonzero(overlong).tolist()
    ]
    echoes = sum(column.where(column.name.__eq__).astype(np.int16) for column in columns)
    unusable = (
        (gettext_noop("more cells than the header has"), overlong),
        (gettext_noop("the header again"), np.asarray(echoes) >= 2),
    )
    return LogSheet(columns, np.array(numbers[start:], np.intp), unusable)


def _trim_row(row: Sequence[str]) -> list[str]:
    cells = [clean_cell(cell) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _find_header(top: list[list[str]], usual_width: int) -> tuple[list[str], int]:
    """Returns the names of the columns, and the position of the first row after them."""
    roles = [
        sum(any(names.rank_header(cell, role) is not None for cell in row[:MAX_COLUMNS]) for role in ROLES)
        for row in top
    ]
    if max(roles) >= 2:
        position = roles.index(max(roles))
        return top[position], position + 1
    position = next(place for place, row in enumerate(top) if len(row) >= usual_width)
    if any(parse_term(cell) or known_meaning(cell) in ("pass", "fail") for cell in top[position]):
        return [], position
    return top[position], position + 1


def _distinct_names(header: list[str], width: int) -> list[str]:
    taken: dict[str, str] = {}
    for position, cell in enumerate(header + [""] * (width - len(header)), 1):
        name = cell or f"column {position}"
        while name.casefold() in taken:
            name = f"{name} ({position})"
        taken[name.casefold()] = name
    return list(taken.values())
