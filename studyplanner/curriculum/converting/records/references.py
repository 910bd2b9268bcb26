"""Resolves rules that name courses as a database does: by ids, as in `4;5`, or in two columns."""

import re
from collections.abc import Iterable, Mapping, Sequence

from studyplanner.curriculum.converting.records.grid import RecordTable
from studyplanner.curriculum.converting.records.headings import heading_fit, is_id
from studyplanner.files import heading

_ID = re.compile(r"(?<![\w.-])(?=[\w-]{0,40}\d)[\w-]++(?! of )")
_ONLY_IDS = re.compile(r"(?:[\d\W]|and|or|of)*")
_PARTS = (re.compile("subj|prefix|dept"), re.compile("(?:numb(?:er)?|num|nbr)$"))
_DISTINCT_ID = re.compile(r".{6}|\D")
"""Matches the start of an id that cannot be mistaken for an amount or a course number."""


def join_split_codes(grid: RecordTable) -> None:
    """Joins such columns as `prereq_subject` and `prereq_number`."""
    titles = [title for title in grid.headings if heading_fit("prerequisites", title) > 0]
    subject, number = (next((t for t in titles if part.search(heading(t))), "") for part in _PARTS)
    if subject and number and subject != number:
        grid.headings.remove(number)
        for row in (row for row in grid.rows if number in row):
            row[subject] = f"{row.get(subject, '')} {row[number]}".strip()


def replace_ids(grid: RecordTable, codes: Sequence[str], titles: Iterable[str]) -> None:
    """Replaces ids by codes, in those of the columns that mostly hold ids. `codes` has each row's code."""
    keys = (key for key in grid.headings if is_id(key) and key not in grid.inherited)
    tables = [_codes_by_id(grid, codes, key) for key in keys]
    numbers = {number for code in codes for number in re.findall(r"\d{3,}", code)}
    for title in titles if any(tables) else ():
        cells = [row[title] for row in grid.rows if _ID.search(row.get(title, "")[:2000])][:200]
        counts = [sum(_has_ids(cell[:2000], table) for cell in cells) for table in tables]
        # Courses' own numbers may happen to be ids too.
        if 2 * max(counts) > len(cells) and not numbers.issuperset(_ID.findall(" ".join(cells))):
            table = tables[counts.index(max(counts))]
            for row in (row for row in grid.rows if title in row):
                row[title] = _replace_ids_in_cell(row[title], table)


def _codes_by_id(grid: RecordTable, codes: Sequence[str], key: str) -> dict[str, str]:
    """Maps a column's ids to course codes. Empty if courses share the ids, as with a department's id."""
    pairs = {(row[key], code) for row, code in zip(grid.rows, codes, strict=True) if key in row and code}
    table = dict(sorted(pairs))
    return table if len(table) > 0.8 * len(pairs) else {}


def _has_ids(cell: str, table: Mapping[str, str]) -> bool:
    found = [each for each in _ID.findall(cell) if each in table]
    return bool(found) and (any(map(_DISTINCT_ID.match, found)) or bool(_ONLY_IDS.fullmatch(cell)))


def _replace_ids_in_cell(cell: str, table: Mapping[str, str]) -> str:
    is_bare = bool(_ONLY_IDS.fullmatch(cell))
    return _ID.sub(lambda m: table.get(m[0], m[0]) if is_bare or _DISTINCT_ID.match(m[0]) else m[0], cell)
