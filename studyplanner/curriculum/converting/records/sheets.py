"""Finds the row of headings in a course table, and reads the rows below it."""

from collections.abc import Collection, Sequence

from studyplanner.curriculum.converting.limits import MAX_COLUMNS
from studyplanner.curriculum.converting.records.grid import RecordTable
from studyplanner.curriculum.converting.records.headings import is_known
from studyplanner.diagnostics import in_row
from studyplanner.files import CellTable, heading, refusal
from studyplanner.translation import gettext as _

_MAX_TITLE_ROWS = 50


def table_grid(table: CellTable, name: str, named: Collection[str]) -> RecordTable:
    """Reads a sheet. `named` are the headings that the user gave. A column without one gets its number."""
    width = max(len(row) for row in table.rows)
    if any(any(row[MAX_COLUMNS:]) for row in table.rows):
        raise refusal(name, _("has more than the limit of %s columns") % MAX_COLUMNS)
    index = _header_index(table.rows[:_MAX_TITLE_ROWS], set(map(heading, named)))
    titles = table.rows[index] if index >= 0 else ()
    headings: list[str] = []
    for at in range(min(width, MAX_COLUMNS)):
        title = " ".join(titles[at].split())[:200] if at < len(titles) else ""
        headings.append(f"{title} {at + 1}".strip() if not title or title in headings else title)
    below = [at for at in range(index + 1, len(table.rows)) if table.rows[at] != titles]
    rows = [{key: cell for key, cell in zip(headings, table.rows[at], strict=False) if cell} for at in below]
    return RecordTable(headings, rows, [in_row(table.numbers[at]) for at in below])


def _header_index(rows: Sequence[Sequence[str]], named: Collection[str]) -> int:
    """Returns the row with most known headings; else the first full row, if it has no digits; else -1."""
    texts = [[cell for cell in row if 0 < len(cell) < 80] for row in rows]
    known = [sum(heading(cell) in named or is_known(cell) for cell in row) for row in texts]
    filled = [sum(map(bool, row)) for row in rows]
    # A course's row may hold such words as "Course" and "3 credits" too, but has a figure in its code.
    figures = [sum(any(map(str.isdigit, cell)) for cell in row) for row in rows]
    best = max(range(len(rows)), key=lambda at: known[at] - figures[at] / 2)
    if known[best] >= 2 and known[best] > figures[best]:
        return best
    first = next(at for at, count in enumerate(filled) if 2 * count > max(filled))
    return first - 1 if figures[first] else first
