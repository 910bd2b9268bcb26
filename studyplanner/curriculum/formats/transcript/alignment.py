"""Matches the values of a table's rows to its headings: by their places, or else by their order."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from studyplanner.curriculum.formats.marks import HIGHEST_MARK
from studyplanner.curriculum.formats.transcript.headers import (
    RESULT_ROLES,
    SIZE_ROLES,
    HeaderColumn,
    TranscriptHeader,
)
from studyplanner.curriculum.formats.transcript.rows import ResultRow
from studyplanner.curriculum.formats.transcript.tokens import LineToken
from studyplanner.curriculum.formats.transcript.values import is_grade

SeenNumbers = Mapping[HeaderColumn, set[str]]
"""The numbers that each column has in the rows with most values."""

_POOR_FIT = 0.1
_MIN_FITTING_SHARE = 0.8
_FITS: dict[str, dict[str, float]] = {
    "number": {
        "credits": 3, "attempted": 3, "earned": 3, "mark": 2.6, "points": 2.5, "grade": 2.4, "attempt": 2,
        "status": 1.5, "term": 0.8,
    },
    "letter": {"grade": 4, "code": 2, "status": 3, "mark": 2, "earned": 1, "remark": 1.2, "dropped": 1},
    "outcome": {"status": 4, "code": 2, "grade": 3, "mark": 2, "remark": 2, "earned": 1, "dropped": 1},
    "term": {"term": 4, "date": 2},
    "date": {"date": 4, "term": 2, "dropped": 1, "grade": 0.5, "earned": 0.5},
}  # fmt: skip
"""How well each kind of value suits each role of a column."""


def columns_of(header: TranscriptHeader, rows: Sequence[ResultRow]) -> dict[LineToken, HeaderColumn]:
    placed = [row for row in rows if _is_code_in_its_column(header, row)]
    if not header.in_table and not _values_under_headings(header, [row for row in placed if row.courses]):
        placed = []
    elif not header.in_table:
        placed = [row for row in placed if not any(_is_misplaced(header, token) for token in row.values)]
    found = {
        t: column for row in placed for t in row.tokens if t.key and (column := _heading_above(header, t))
    }
    done = set(placed)
    others = [row for row in rows if row not in done]
    header = _with_room_for_a_code(header)
    counts = {row: sum(token.kind == "number" for token in row.values) for row in others if row.courses}
    most = max(counts.values(), default=0)
    seen: dict[HeaderColumn, set[str]] = defaultdict(set)
    for row in (row for row, count in counts.items() if count == most):
        for token, column in _match_columns_by_order(header, row, {}).items():
            seen[column] |= {token.text, _decimal_pattern(token)} if token.kind == "number" else set()
    for row in others:
        found |= _match_columns_by_order(header, row, {} if counts.get(row) == most else seen)
    return found


def _values_under_headings(header: TranscriptHeader, rows: Sequence[ResultRow]) -> bool:
    """Whether the values stand under their headings. Copied text may keep wide gaps and yet lose places."""
    tokens = [token for row in rows for token in row.values]
    fitting = [
        t
        for t in tokens
        if (column := _heading_above(header, t)) and _token_column_fit(t, column) > _POOR_FIT
    ]
    mostly_fit = len(fitting) >= _MIN_FITTING_SHARE * len(tokens)
    if not mostly_fit or any(row.line.page for row in rows):
        return mostly_fit
    spans = [span for row in rows for span in row.line.spans[1:]]
    starts = Counter([span.start for span in spans] + [column.start for column in header.columns])
    ends = Counter([span.end for span in spans] + [column.end for column in header.columns])
    least = max(2, len(rows) // 4)
    aligned = sum(max(starts[span.start], ends[span.end]) >= least for span in spans)
    return aligned >= _MIN_FITTING_SHARE * len(spans)


def _is_misplaced(header: TranscriptHeader, token: LineToken) -> bool:
    return token.kind == "letter" and is_grade(token) and _role_above(header, token) in SIZE_ROLES


def _role_above(header: TranscriptHeader, token: LineToken) -> str:
    return column.role if (column := _heading_above(header, token)) else ""


def _with_room_for_a_code(header: TranscriptHeader) -> TranscriptHeader:
    """Adds a column after a lone column of grades, which may hold a mark and its code, as in "5.5 A"."""
    results = [column for column in header.columns if column.role in RESULT_ROLES]
    if len(results) != 1:
        return header
    at = header.columns.index(results[0]) + 1
    code = replace(results[0], role="code")
    return replace(header, columns=(*header.columns[:at], code, *header.columns[at:]))


def _decimal_pattern(token: LineToken) -> str:
    return "." + "0" * len("".join(re.findall(r"[.,](\d+)", token.text)[:1]))


def _is_code_in_its_column(header: TranscriptHeader, row: ResultRow) -> bool:
    has_places = header.placed and row.anchor.end and header.columns[-1].end
    if not has_places or header.in_table != row.line.in_table:
        return False
    if not header.in_table:
        return len(row.line.spans) > 1
    # Copied text may lose the empty first cells of a row or of the header.
    if row.title and _role_above(header, row.title[0]) in (*RESULT_ROLES, *SIZE_ROLES):
        return False
    return _role_above(header, row.anchor) in ("course", "title", "unknown", "other")


def _heading_above(header: TranscriptHeader, token: LineToken) -> HeaderColumn | None:
    def overlap(column: HeaderColumn) -> float:
        return min(column.end, token.end) - max(column.start, token.start)

    if header.in_table:
        return next((column for column in header.columns if overlap(column) > 0), None)
    reach = 3 * (token.end - token.start) / len(token.text)
    near = [column for column in header.columns if overlap(column) > -reach]
    return max(
        near, key=lambda c: (overlap(c) > 0, bool(_token_column_fit(token, c)), overlap(c)), default=None
    )


def _token_column_fit(token: LineToken, column: HeaderColumn) -> float:
    if column.role in ("other", "unknown", "requirement", "course", "title"):
        return _POOR_FIT if column.role in ("course", "title") else 1
    return _FITS.get(token.kind, {}).get(column.role, 0)


def _match_columns_by_order(
    header: TranscriptHeader, row: ResultRow, seen: SeenNumbers
) -> dict[LineToken, HeaderColumn]:
    """Matches values to headings by order: those before the code, before the title, and after both."""
    columns, roles = header.columns, header.roles
    code = next((at for at, role in enumerate(roles) if role in ("course", "title")), 0)
    title = roles.index("title") if "title" in roles else code
    before = [token for token in row.values if token.place < row.anchor.place]
    after = [token for token in row.values if token not in before]
    between = [token for token in after if row.title and token.place < row.title[0].place]
    if title == code or not row.title or row.title[0].place < row.anchor.place or between == after != []:
        between, title = [], code
    return {
        **_best_ordered_match(row, before, columns[:code], seen),
        **_best_ordered_match(row, between, columns[code:title], seen),
        **_best_ordered_match(row, after[len(between) :], columns[title:], seen),
    }


def _best_ordered_match(
    row: ResultRow, tokens: Sequence[LineToken], columns: Sequence[HeaderColumn], seen: SeenNumbers
) -> dict[LineToken, HeaderColumn]:
    """Returns the best match of values to columns that keeps their order. Ties go to earlier columns."""
    best: list[tuple[float, dict[LineToken, HeaderColumn]]] = [(0, {})] * (len(columns) + 1)
    for token in tokens[: len(columns) + 5]:
        previous, best = best, [best[0]]
        for at, column in enumerate(columns):
            options = [best[at], previous[at + 1]]
            if (fit := _match_score(row, token, column)) > _POOR_FIT:
                if token.kind == "number" and seen.get(column):
                    fit += (
                        1.5
                        if token.text in seen[column]
                        else 0
                        if _decimal_pattern(token) in seen[column]
                        else -0.7
                    )
                options.insert(1, (previous[at][0] + fit, {**previous[at][1], token: column}))
            best.append(max(options, key=lambda option: round(option[0], 3)))
    return best[-1][1]


def _match_score(row: ResultRow, token: LineToken, column: HeaderColumn) -> float:
    fit = _token_column_fit(token, column)
    if token.role:
        return 5 if token.role == column.role or {token.role, column.role} <= set(SIZE_ROLES) else 0
    if token.kind == "letter" and column.role == "grade" and not is_grade(token):
        return 2
    if token.kind != "number":
        return fit
    if column.role in SIZE_ROLES:
        return 4 if row.has_size(token.number) else 3 if token.number == 0 else 0 if token.out_of else 2.2
    if column.role == "attempt":
        return 2.7 if token.text in ("1", "2", "3", "4") else 0
    is_no_mark = (token.text.startswith("00") and len(token.text) > 2) or (token.number or 0) > HIGHEST_MARK
    return 0 if is_no_mark and column.role in RESULT_ROLES else fit
