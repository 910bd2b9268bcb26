"""Gives each value its role, by the header above it or by what the whole file has in its position."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from studyplanner.curriculum.formats.marks import HIGHEST_MARK, LETTER_GRADE, lower_is_better
from studyplanner.curriculum.formats.transcript.alignment import columns_of
from studyplanner.curriculum.formats.transcript.headers import RESULT_ROLES, SIZE_ROLES, TranscriptHeader
from studyplanner.curriculum.formats.transcript.rows import ResultRow
from studyplanner.curriculum.formats.transcript.tokens import LineToken
from studyplanner.curriculum.formats.transcript.values import is_grade
from studyplanner.curriculum.formats.values import spell_grade
from studyplanner.curriculum.grouping import grouped
from studyplanner.curriculum.programme import Programme

Cell = tuple[ResultRow, LineToken]

_SAMPLE_ROWS = 30


def assign_roles(rows: Sequence[ResultRow], programme: Programme) -> None:
    for header, table in grouped(rows, lambda row: row.header).items():
        if header:
            header = _assign_roles_by_header(header, table)
        _assign_roles_by_content([row for row in table if row.courses] or table, header, programme)
        if header is None:
            _assign_roles_by_content([row for row in table if not row.courses], header, programme)


def _assign_roles_by_header(header: TranscriptHeader, rows: Sequence[ResultRow]) -> TranscriptHeader:
    """Gives the rows' values the roles of their headings, and returns the header as it was understood."""
    header = _with_credits_column(header, rows)
    columns = columns_of(header, rows)
    finals = {column.role for column in header.columns if column.is_final and column.role in RESULT_ROLES}
    no_grades = ("points", "credits", "attempted", *(() if header.has(*RESULT_ROLES) else ("remark",)))
    for token in (token for row in rows for token in row.tokens):
        column = columns.get(token)
        role = {"code": "status"}.get(column.role, column.role) if column else "unknown"
        if column and role in finals and not column.is_final:
            role = "other"
        if role in no_grades and LETTER_GRADE.fullmatch(token.text):
            role = "unknown"  # A grade stands under the wrong heading where headings run together.
        if not token.role or (token.role == "credits" and role in (*SIZE_ROLES, "other")):
            token.role = role
    for row in rows:
        _share_roles(row)
        if any(c.role == "requirement" and c.start <= row.anchor.start < c.end for c in header.columns):
            row.label = "needed"
    return header


def _share_roles(row: ResultRow) -> None:
    """Gives the figure in a result such as "gut (2)" the role of the words before it."""
    for words, bracket, figure in zip(row.after, row.after[1:], row.after[2:], strict=False):
        is_result = words.kind == "outcome" and words.role in RESULT_ROLES
        if is_result and bracket.text == "(" and figure.kind == "number" and figure.role == "unknown":
            figure.role = words.role


def _with_credits_column(header: TranscriptHeader, rows: Sequence[ResultRow]) -> TranscriptHeader:
    """Takes a column headed "Points" or the like for credits, if its numbers are the courses' credits."""
    ours = [row for row in rows if row.courses and row.kind != "needed"][:_SAMPLE_ROWS]
    results = sum(role in RESULT_ROLES for role in header.roles)
    for column in () if header.has(*SIZE_ROLES) else header.columns:
        if column.role not in ("points", "mark"):
            continue
        sizes = replace(column, role="credits")
        tried = replace(header, columns=tuple(sizes if each is column else each for each in header.columns))
        found = columns_of(tried, ours)
        fitting = [any(found.get(t) == sizes and row.has_size(t.number) for t in row.values) for row in ours]
        is_only_result = column.role == "mark" and results == 1
        if 2 * sum(fitting) > len(ours) and (all(fitting) or not is_only_result):
            return tried
    return header


def _assign_roles_by_content(
    rows: Sequence[ResultRow], header: TranscriptHeader | None, programme: Programme
) -> None:
    positions: dict[Hashable, list[Cell]] = defaultdict(list)
    for row in rows:
        for key, token in _token_positions(row):
            positions[key].append((row, token))
    if header is None or not header.has(*SIZE_ROLES):
        _assign_credit_roles(_unassigned_columns(positions.values(), "number"))
    if header and (header.has("grade", "mark") or (header.has("status") and not header.has("unknown"))):
        return
    numbers = _unassigned_columns(positions.values(), "number")
    for cells in numbers:
        _set_role(cells, "mark" if _are_marks(cells, header, programme) else "other")
    for row in rows if header is None and any(cells[0][1].role == "mark" for cells in numbers) else ():
        # A code such as CR stands in the place of a mark.
        last = row.values[-1] if row.values else row.anchor
        if last.kind == "letter" and len(last.key) > 1 and not row.with_role("mark"):
            last.role = "grade"
    has_marks = 2 * sum(bool(row.with_role("mark")) for row in rows) > len(rows)
    graded = [
        cells for cells in _unassigned_columns(positions.values(), "letter") if _are_grades(cells, header)
    ]
    for cells in graded:
        # One letter all the way down is a level or a section, where another position varies.
        is_constant = len({token.text for _row, token in cells}) == 1 and len(cells) > 2
        # A letter before the code is no grade either, where marks give the result.
        is_constant |= has_marks and all(token in row.before for row, token in cells)
        is_other = is_constant and (len(graded) > 1 or has_marks or cells[0][1].key == "u")
        _set_role(cells, "other" if is_other else "grade")


def _token_positions(row: ResultRow) -> Iterator[tuple[Hashable, LineToken]]:
    counts: Counter[Hashable] = Counter()
    for token in row.with_role("", "unknown"):
        side = token.start if row.line.in_table else token in row.before
        key = token.kind, side, bool(row.title) and token.place < row.title[0].place
        counts[key] += 1
        yield (key, counts[key]), token


def _unassigned_columns(positions: Iterable[list[Cell]], kind: str) -> list[list[Cell]]:
    left = ([cell for cell in cells if cell[1].role in ("", "unknown")] for cells in positions)
    return [cells for cells in left if cells and cells[0][1].kind == kind]


def _set_role(cells: Sequence[Cell], role: str) -> None:
    for _row, token in cells:
        token.role = role


def _assign_credit_roles(positions: Sequence[list[Cell]]) -> None:
    """Gives the roles of credits and credits earned to the numbers that fit."""
    by_row: dict[ResultRow, list[LineToken]] = defaultdict(list)
    share: dict[LineToken, float] = {}
    for cells in positions:
        fitting = sum(row.has_size(token.number) for row, token in cells) / len(cells)
        for row, token in cells:
            by_row[row].append(token)
            share[token] = fitting
    for row, tokens in by_row.items():
        tokens.sort(key=lambda token: token.place)
        usual = [t for t in tokens if share[t] > 0.6 and len(by_row) > 2] if row.courses else tokens
        sizes = [t for t in tokens if not t.out_of and (row.has_size(t.number) or t in usual)]
        if not sizes or row.with_role("credits"):
            continue
        size = max(sizes, key=lambda token: share[token] > 0.6)
        size.role = "credits"
        rest = tokens[tokens.index(size) + 1 :]
        if rest and rest[0].number in (0, size.number) and share[rest[0]] >= 0.5 and len(by_row) > 1:
            rest[0].role = "earned"


def _are_marks(cells: Sequence[Cell], header: TranscriptHeader | None, programme: Programme) -> bool:
    numbers = [token.number or 0 for _row, token in cells]
    if max(numbers) > (6 if lower_is_better(programme.grades) and len(cells) > 2 else HIGHEST_MARK):
        return False
    if any(len(token.text) > 2 and token.text.isdigit() and token.text[0] == "0" for _row, token in cells):
        return False
    if all(token.text in ("1", "2", "3") for _row, token in cells) and len(cells) > 2:
        return False  # The numbers are attempts, terms or footnotes.
    is_leading = all(token in row.before and token.text.isdigit() for row, token in cells)
    if is_leading and len(cells) > 1 and all(a < b for a, b in pairwise(numbers)):
        return False  # The rows are numbered.
    if all(token.text.endswith("%") and row.kind == "running" for row, token in cells):
        return False  # The percentages give the pace of study.
    with_letters = sum(any(LETTER_GRADE.fullmatch(t.text) for t in row.values) for row, _token in cells)
    is_on_scale = any(spell_grade(t.text, programme.grades) and t.text.isdigit() for _row, t in cells)
    if 2 * with_letters > len(cells) and not is_on_scale:
        return False  # Numbers beside letter grades are grade points.
    return header is None or len(set(numbers)) > 2 or any(number % 1 for number in numbers)


def _are_grades(cells: Sequence[Cell], header: TranscriptHeader | None) -> bool:
    """Whether the letters are grades. Under an unknown heading, A and B alone could be sections."""
    texts = {token.text for _row, token in cells}
    if 2 * sum(is_grade(token) for _row, token in cells) < len(cells) and len(cells) > 2:
        return False
    if all(len(text) > 1 and text.islower() for text in texts):
        return False
    return header is None or not texts <= {"A", "B", "C", "D"} or len(texts) > 2
