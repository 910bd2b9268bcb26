"""Gives each value its role, by the header above it or by what the whole file has in its position."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence

from mining.logs import languages
from studyplanner.curriculum.formats.marks import HIGHEST_MARK, LETTER_GRADE, lower_is_better
from studyplanner.curriculum.formats.transcript.headers import RESULT_ROLES, Column, Header
from studyplanner.curriculum.formats.transcript.rows import Row
from studyplanner.curriculum.formats.transcript.tokens import Token
from studyplanner.curriculum.formats.values import spell_grade
from studyplanner.curriculum.programme import Programme

SIZE_ROLES = ("credits", "attempted", "earned")
Cell = tuple[Row, Token]

_FITS: dict[str, dict[str, float]] = {
    "number": {"credits": 3, "attempted": 3, "earned": 3, "mark": 2.6, "points": 2.5, "grade": 2.4, "attempt": 2, "status": 1.5, "term": 0.8},
    "letter": {"grade": 4, "status": 3, "mark": 2, "earned": 1, "remark": 1.2, "dropped": 1},
    "outcome": {"status": 4, "grade": 3, "mark": 2, "remark": 2, "earned": 1, "dropped": 1},
    "term": {"term": 4, "date": 2},
    "date": {"date": 4, "term": 2, "dropped": 1, "grade": 0.5, "earned": 0.5},
}  # fmt: skip


def assign_roles(rows: Sequence[Row], programme: Programme) -> None:
    tables: dict[Header | None, list[Row]] = defaultdict(list)
    for row in rows:
        tables[row.header].append(row)
    for header, table in tables.items():
        if header:
            _by_header(header, table)
        _by_content([row for row in table if row.courses] or table, header, programme)
        if header is None:
            _by_content([row for row in table if not row.courses], header, programme)


def _by_header(header: Header, rows: Sequence[Row]) -> None:
    placed = {row: [_above(header, token) for token in row.values] for row in rows if _is_placed(header, row)}
    pairs = [pair for row in placed if row.courses for pair in zip(row.values, placed[row], strict=True)]
    # Text whose columns were not kept apart still has headings in the right order.
    holds = header.in_table or sum(bool(c and _fit(token, c)) for token, c in pairs) >= 0.8 * len(pairs)
    for row in rows:
        columns = placed[row] if holds and row in placed else _in_order(header, row)
        finals = {column.role for column in header.columns if column.is_final}
        for token, column in zip(row.values, columns, strict=True):
            role = column.role if column else "unknown"
            if column and role in finals and role in RESULT_ROLES and not column.is_final:
                role = "other"
            if not token.role or (token.role == "credits" and role in (*SIZE_ROLES, "other")):
                token.role = role
        for token in row.tokens if holds and row in placed else ():
            if token.kind == "word" and (column := _above(header, token)):
                token.role = column.role


def _is_placed(header: Header, row: Row) -> bool:
    if (
        not header.placed
        or header.in_table != row.line.in_table
        or not row.anchor.end
        or not header.columns[-1].end
    ):
        return False
    if not header.in_table:
        return len(row.line.spans) > 1
    # A copy may lose a row's or the header's empty first cells.
    above = _above(header, row.anchor)
    return (
        above is not None
        and above.role in ("course", "title", "unknown", "other")
        and all(
            (column := _above(header, token)) is None or column.role not in (*RESULT_ROLES, *SIZE_ROLES)
            for token in row.title[:1]
        )
    )


def _above(header: Header, token: Token) -> Column | None:
    def overlap(column: Column) -> float:
        return min(column.end, token.end) - max(column.start, token.start)

    if header.in_table:
        return next((column for column in header.columns if overlap(column) > 0), None)
    reach = 3 * (token.end - token.start) / len(token.text)
    near = [column for column in header.columns if overlap(column) > -reach]
    return max(near, key=lambda c: (overlap(c) > 0, bool(_fit(token, c)), overlap(c)), default=None)


def _fit(token: Token, column: Column) -> float:
    if column.role in ("other", "unknown", "course", "title"):
        return 1 if column.role in ("other", "unknown") else 0.01
    return _FITS.get(token.kind, {}).get(column.role, 0)


def _in_order(header: Header, row: Row) -> list[Column | None]:
    """The values matched to the headings on their side of the code, with blanks skipped."""
    at = next((at for at, column in enumerate(header.columns) if column.role in ("course", "title")), 0)
    count = sum(token in row.before for token in row.values)
    values, columns = row.values, header.columns
    titles = [index for index, column in enumerate(columns) if column.role == "title"]
    if titles and row.title and row.title[0].span >= row.anchor.span and titles[0] > at:
        place = (row.title[0].span, row.title[0].offset)
        between = sum((token.span, token.offset) < place for token in values[count:]) + count
        if between == count or between < len(values):
            parts = [
                (values[:count], columns[:at]),
                (values[count:between], columns[at : titles[0]]),
                (values[between:], columns[titles[0] :]),
            ]
            return [column for part in parts for column in _aligned(row, *part)]
    return [*_aligned(row, values[:count], columns[:at]), *_aligned(row, values[count:], columns[at:])]


def _aligned(row: Row, tokens: Sequence[Token], columns: Sequence[Column]) -> list[Column | None]:
    """The best match that keeps the order of both. On a tie, values go to the earlier columns."""
    best: list[tuple[float, list[Column | None]]] = [(0, [])] * (len(columns) + 1)
    for token in tokens:
        previous, best = best, [(best[0][0], [*best[0][1], None])]
        for at, column in enumerate(columns):
            options = [best[at], (previous[at + 1][0], [*previous[at + 1][1], None])]
            if (fit := _likelihood(row, token, column)) > 0.1:
                options.insert(1, (previous[at][0] + fit, [*previous[at][1], column]))
            best.append(max(options, key=lambda option: round(option[0], 3)))
    return best[-1][1]


def _likelihood(row: Row, token: Token, column: Column) -> float:
    fit = _fit(token, column)
    if token.role:
        return 5 if token.role == column.role or {token.role, column.role} <= set(SIZE_ROLES) else 0
    if token.kind == "letter" and column.role == "grade" and not _is_grade(token):
        return 2
    if token.kind != "number":
        return fit
    if column.role in SIZE_ROLES:
        is_zero = token.number == 0
        return 4 if row.has_size(token.number) else 3 if is_zero else 0 if token.out_of else 2.2
    if column.role == "attempt":
        return 2.7 if token.text in ("1", "2", "3", "4") else 0
    if column.role in RESULT_ROLES and (
        (token.text.startswith("00") and len(token.text) > 2) or (token.number or 0) > HIGHEST_MARK
    ):
        return 0
    return fit


def _is_grade(token: Token) -> bool:
    """In small letters, "en" and "au" are a language and a word."""
    known = token.key in languages.keys("outcomes") or token.key in languages.keys("codes")
    return (known and (len(token.key) == 1 or not token.text.islower())) or bool(
        LETTER_GRADE.fullmatch(token.text)
    )


def _by_content(rows: Sequence[Row], header: Header | None, programme: Programme) -> None:
    positions: dict[Hashable, list[Cell]] = defaultdict(list)
    for row in rows:
        for key, token in _positions(row):
            positions[key].append((row, token))
    numbers = [cells for cells in positions.values() if cells[0][1].kind == "number"]
    letters = [cells for cells in positions.values() if cells[0][1].kind == "letter"]
    if header is None or not header.has(*SIZE_ROLES):
        numbers = _without_sizes(numbers)
    if header and header.has("grade", "mark"):
        return
    if header and header.has("status") and not header.has("unknown"):
        return
    for cells in numbers:
        _set_role(cells, "mark" if _are_marks(cells, header, programme) else "other")
    graded = [cells for cells in letters if _are_grades(cells, header)]
    for cells in graded:
        # One letter all the way down is a level or a section, where another position varies.
        is_constant = len({token.text for _row, token in cells}) == 1 and len(cells) > 2
        _set_role(cells, "other" if is_constant and (len(graded) > 1 or cells[0][1].key == "u") else "grade")


def _positions(row: Row) -> Iterator[tuple[Hashable, Token]]:
    counts: Counter[Hashable] = Counter()
    for token in row.values:
        if token.role in ("", "unknown"):
            side = token.start if row.line.in_table else token in row.before
            key = (
                token.kind,
                side,
                bool(row.title) and (token.span, token.offset) < (row.title[0].span, row.title[0].offset),
            )
            counts[key] += 1
            yield (key, counts[key]), token


def _set_role(cells: Sequence[Cell], role: str) -> None:
    for _row, token in cells:
        token.role = role


def _without_sizes(positions: Sequence[list[Cell]]) -> list[list[Cell]]:
    """A row's first number that is its course's size holds its credits, and one like it next those earned."""
    by_row: dict[Row, list[Token]] = defaultdict(list)
    fitting = {id(cells): sum(row.has_size(t.number) for row, t in cells) / len(cells) for cells in positions}
    share = {token: fitting[id(cells)] for cells in positions for _row, token in cells}
    for cells in positions:
        for row, token in cells:
            by_row[row].append(token)
    for row, tokens in by_row.items():
        tokens.sort(key=row.values.index)
        if any(token.role == "credits" for token in row.values):
            continue
        sizes = [
            t
            for t in tokens
            if not t.out_of
            and (row.has_size(t.number) or (share[t] > 0.6 and len(by_row) > 2) or not row.courses)
        ]
        if not sizes:
            continue
        size = max(sizes, key=lambda token: share[token] > 0.6)
        size.role = "credits"
        rest = tokens[tokens.index(size) + 1 :]
        if rest and rest[0].number in (0, size.number) and share[rest[0]] >= 0.5 and len(by_row) > 1:
            rest[0].role = "earned"
    left = ([cell for cell in cells if cell[1].role in ("", "unknown")] for cells in positions)
    return [cells for cells in left if cells]


def _are_marks(cells: Sequence[Cell], header: Header | None, programme: Programme) -> bool:
    numbers = [token.number or 0 for _row, token in cells]
    if max(numbers) > (6 if lower_is_better(programme.grades) and len(cells) > 2 else HIGHEST_MARK):
        return False
    if any(len(token.text) > 2 and token.text.isdigit() and token.text[0] == "0" for _row, token in cells):
        return False
    if all(token.text in ("1", "2", "3") for _row, token in cells) and len(cells) > 2:
        return False  # Attempts, terms or footnotes.
    with_letters = sum(any(LETTER_GRADE.fullmatch(t.text) for t in row.values) for row, _token in cells)
    if 2 * with_letters > len(cells) and not any(
        spell_grade(t.text, programme.grades) and t.text.isdigit() for _row, t in cells
    ):
        return False  # Grade points.
    return header is None or len(set(numbers)) > 2 or any(number % 1 for number in numbers)


def _are_grades(cells: Sequence[Cell], header: Header | None) -> bool:
    """Under a heading that is not known, A and B alone could be sections."""
    texts = {token.text for _row, token in cells}
    if 2 * sum(_is_grade(token) for _row, token in cells) < len(cells) and len(cells) > 2:
        return False
    if all(len(text) > 1 and text.islower() for text in texts):
        return False
    return header is None or not texts <= {"A", "B", "C", "D"} or len(texts) > 2
