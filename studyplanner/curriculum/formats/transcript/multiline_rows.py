"""Joins the lines of transcripts that spread one course's values over several lines."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from mining.logs.text import squeezed
from studyplanner.curriculum.formats.transcript.course_finder import name_similarity
from studyplanner.curriculum.formats.transcript.headers import heading_roles
from studyplanner.curriculum.formats.transcript.rows import ResultRow, RowReader
from studyplanner.curriculum.formats.transcript.sections import section_kind
from studyplanner.curriculum.formats.transcript.tokens import LineToken, has_phrase, tokens_of
from studyplanner.curriculum.formats.transcript.values import is_value
from studyplanner.curriculum.grouping import grouped
from studyplanner.files import DocumentLine, Span

_RESULTS = ("number", "letter", "outcome", "grade", "mark", "status")
_MAX_LINES_OF_A_COURSE = 20
_MOST_WRAPPED = 4
_SUBJECT, _NUMBER = re.compile(r"[A-Z&]{2,8}"), re.compile(r"\d[\dA-Z]{2,5}")


@dataclass
class _TypedLine:
    line: DocumentLine
    tokens: list[LineToken]
    row: ResultRow | None
    kind: str
    """The kind of line: `row`, `label`, `text`, `end`, or the role or kind of its first value."""


def joined_multiline_rows(lines: Sequence[DocumentLine], reader: RowReader) -> list[DocumentLine]:
    items = [_classify_line(line, reader) for line in _with_whole_codes(lines)]
    _mark_titles(items)
    _mark_dated_results(items, reader)
    items = _join_heading_lines(items, reader)
    has_codes = any(item.row and item.row.courses and not item.row.by_name for item in items)
    starts = [at for at, item in enumerate(items) if item.row and not (has_codes and _is_title(item))]
    gaps = [items[a + 1 : b][:_MAX_LINES_OF_A_COURSE] for a, b in pairwise([*starts, len(items)])]
    shares = Counter(kind for gap in gaps for kind in {item.kind for item in gap})
    with_results = sum(any(item.kind in _RESULTS for item in gap) for gap in gaps)
    if 2 * with_results < len(gaps) or not with_results:
        return list(_join_wrapped_lines(items))
    fields = {kind for kind, count in shares.items() if 2 * count > len(gaps)} | set(_RESULTS)
    leading = _leading_by_header(items) or _kinds_before_code(items[: starts[0]], gaps, fields)
    owners: dict[int, int] = {}
    for start in starts:
        owners |= dict.fromkeys(_lines_before_code(items, start, leading, owners), start)
        owners[start] = start
    for start in starts:
        owners |= dict.fromkeys(_lines_after_code(items, start, fields, owners), start)
    groups = grouped(range(len(items)), lambda at: owners.get(at, at))
    return [
        _join_lines([items[at].line for at in groups[own]], items[own].line.number) for own in sorted(groups)
    ]


def _with_whole_codes(lines: Sequence[DocumentLine]) -> list[DocumentLine]:
    """Joins a subject and a course number that each have a line, if the file does that repeatedly."""
    found: list[DocumentLine] = []
    for line in lines:
        if found and _SUBJECT.fullmatch(found[-1].text) and _NUMBER.fullmatch(line.text):
            found[-1] = DocumentLine.of(f"{found[-1].text} {line.text}", found[-1].number, line.page)
        else:
            found.append(line)
    return found if len(lines) - len(found) > 2 else list(lines)


def _classify_line(line: DocumentLine, reader: RowReader) -> _TypedLine:
    tokens = tokens_of(line)
    rows = reader.rows(line, tokens, in_transfer=False)
    if len(rows) > 1 or (rows and _is_mention(rows[0])):
        return _TypedLine(line, tokens, None, "end")  # The line lists courses or speaks about one.
    if rows and (rows[0].courses or not rows[0].anchor.number or rows[0].title):
        return _TypedLine(line, tokens, rows[0], "row")
    return _TypedLine(line, tokens, None, _line_kind(tokens, reader))


def _is_mention(row: ResultRow) -> bool:
    follows_word = row.before and row.before[-1].kind == "word"
    return bool(row.courses and follows_word and not row.values and not row.has_own_title)


def _line_kind(tokens: Sequence[LineToken], reader: RowReader) -> str:
    read = [token for token in reader.values.read(tokens) if token.key]
    if read and all(map(is_value, read)) and tokens[-1].text != ":":
        return read[0].role or read[0].kind
    if len(tokens) > 2 and tokens[1].text == ":" and heading_roles().get(tokens[0].key) == "grade":
        return "grade"
    if "".join(token.key for token in tokens) in heading_roles():
        return "label"
    return "end" if has_phrase(tokens, "total") or section_kind(tokens) else "text"


def _mark_titles(items: Sequence[_TypedLine]) -> None:
    """Marks as text the title below a bare code, and an unknown code that is repeated on many lines."""
    times = Counter(item.line.text for item in items)
    for at, item in enumerate(items):
        above = items[at - 1].row if at else None
        is_bare = above is not None and bool(above.courses) and not (above.title or above.values)
        is_other = bool(item.row and item.row.code) or item.kind in (*_RESULTS, "credits", "term", "date")
        is_title = is_bare and not is_other and _may_be_title(item, above)
        if is_title or (item.row and not item.row.courses and times[item.line.text] > 3):
            item.row, item.kind = None, "text"


def _mark_dated_results(items: Sequence[_TypedLine], reader: RowReader) -> None:
    """Marks a lone line with a date and a result as its course's result, whatever other words it has."""

    def is_result(item: _TypedLine) -> bool:
        read = [token for token in reader.values.read(item.tokens) if token.key] if not item.row else []
        has_word = {"date", "outcome"} <= {token.kind for token in read}
        return has_word or any((a.kind, b.kind) == ("date", "letter") for a, b in pairwise(read))

    results = [*map(is_result, items), False]
    rows = [item.row for item in items if item.row and item.row.code]
    if sum(results) < 2 or 2 * sum(bool(row.values) for row in rows) >= len(rows):
        return  # In this file, lines with a date and a result are footers.
    for at, item in enumerate(items):
        is_alone = at and results[at] and not (results[at - 1] or results[at + 1])
        if is_alone and item.kind in ("text", "end") and not _is_part_or_total(item):
            item.kind = "grade"


def _is_part_or_total(item: _TypedLine) -> bool:
    return has_phrase(item.tokens, "part") or has_phrase(item.tokens, "total")


def _join_heading_lines(items: Sequence[_TypedLine], reader: RowReader) -> list[_TypedLine]:
    """Joins several headings in a row into a header, and a single heading with the value below it."""
    found: list[_TypedLine] = []
    for is_label, group in groupby(items, lambda item: item.kind == "label"):
        run = list(group)
        follows_label = found and found[-1].kind == "label"
        if is_label and len(run) > 2:
            run = [_TypedLine(_join_lines([item.line for item in run], run[0].line.number), [], None, "end")]
        elif follows_label and run[0].kind in (*_RESULTS, "term", "date"):
            text = f"{found.pop().line.text.rstrip(':')}: {run[0].line.text}"
            run[0] = _classify_line(DocumentLine.of(text, run[0].line.number), reader)
        elif follows_label and run[0].row and len(found) > 1:
            found.pop()  # The label only says that a course follows.
        found += run
    return found


def _is_title(item: _TypedLine) -> bool:
    return bool(item.row and item.row.by_name and not item.row.code and not item.row.values)


def _leading_by_header(items: Sequence[_TypedLine]) -> list[str]:
    """Returns `outcome` as the line above each code, if the header names the status before the course."""
    header = next((item.line for item in items if item.kind == "end" and not item.tokens), None)
    roles = [heading_roles().get(squeezed(span.text)) for span in header.spans] if header else []
    return ["outcome"] if "course" in roles and "status" in roles[: roles.index("course")] else []


def _kinds_before_code(
    head: Sequence[_TypedLine], gaps: Sequence[Sequence[_TypedLine]], fields: set[str]
) -> list[str]:
    """Returns the kinds of line that precede each code, judged by the first course and the last."""
    kinds: list[str] = []
    last = Counter(item.kind for item in gaps[-1])
    for item in reversed(head[-6:]):
        if item.kind in ("end", "label") or item.kind not in fields | {"row"}:
            break
        usual = max((sum(each.kind == item.kind for each in gap) for gap in gaps[:-1]), default=1)
        if item.kind in ("text", "row") or last[item.kind] < usual:
            kinds.append(item.kind)
    return kinds


def _lines_before_code(
    items: Sequence[_TypedLine], start: int, leading: Sequence[str], owners: dict[int, int]
) -> Iterator[int]:
    wanted = [_general_kind(kind) for kind in leading]
    at = start - 1
    while at >= 0 and at not in owners and _general_kind(items[at].kind) in wanted:
        if _general_kind(items[at].kind) == "text" and not _may_be_title(items[at], items[start].row):
            return
        wanted.remove(_general_kind(items[at].kind))
        yield at
        at -= 1


def _may_be_title(item: _TypedLine, row: ResultRow | None) -> bool:
    """Whether a line may be the course's title. If the programme has no name for it, any words may be."""
    if row is None or not row.courses or row.courses[0].name == row.courses[0].short_name:
        return not all(is_value(token) or token.number or len(token.key) < 4 for token in item.tokens)
    return name_similarity(row.courses[0].name, item.tokens) >= 0.5


def _general_kind(kind: str) -> str:
    return "result" if kind in _RESULTS else "text" if kind == "row" else kind


def _lines_after_code(
    items: Sequence[_TypedLine], start: int, fields: set[str], owners: dict[int, int]
) -> Iterator[int]:
    has_result = False
    for at in range(start + 1, min(start + _MAX_LINES_OF_A_COURSE, len(items))):
        item = items[at]
        if at in owners or item.kind == "end" or (item.kind == "term" and "term" not in fields):
            return
        if item.kind == "outcome" and has_result and section_kind(item.tokens) and _has_few_outcomes(items):
            return  # The line is a heading.
        if item.kind == "text" and at > start + 1 and has_phrase(item.tokens, "part"):
            return
        has_result |= item.kind in _RESULTS
        if item.kind != "text" or at == start + 1:
            yield at


def _has_few_outcomes(items: Sequence[_TypedLine]) -> bool:
    """Whether outcomes on their own lines are too few to be a field of each course."""
    kinds = Counter(item.kind for item in items if not _is_title(item))
    return 2 * kinds["outcome"] < kinds["row"]


def _join_wrapped_lines(items: Sequence[_TypedLine]) -> Iterator[DocumentLine]:
    """Joins a course's line with a later one, to which a long title or a teacher's name pushed its values."""
    at = 0
    while at < len(items):
        item, below = items[at], items[at + 1 : at + 1 + _MOST_WRAPPED]
        row = item.row if item.row and item.row.courses else None
        if row and below and _continues_row(row, below[0].row):
            yield _join_lines([item.line, below[0].line], item.line.number)
            at += 1
        elif row and (count := _count_wrapped(row, below)):
            titles = [each for each in below[: count - 1] if each.row]
            spans = (span for each in (item, *titles, below[count - 1]) for span in each.line.spans)
            yield DocumentLine(item.line.number, tuple(spans), page=item.line.page)
            at += count
        else:
            yield item.line
        at += 1


def _continues_row(row: ResultRow, below: ResultRow | None) -> bool:
    """Whether the line below continues the row, which a cell with the code above the title broke in two."""
    is_bare = not row.title and all(token.kind == "term" for token in row.values)
    return is_bare and bool(below and not below.code and below.values and below.courses == row.courses)


def _count_wrapped(row: ResultRow, below: Sequence[_TypedLine]) -> int:
    """Counts the lines down to the one with the row's values. Returns 0 if no such line follows."""
    if row.by_name or row.line.in_table or any(token.kind != "term" for token in row.values):
        return 0
    name = row.courses[0].name
    for count, item in enumerate(below, 1):
        if not item.row and any(token.kind == "number" for token in item.tokens):
            ends_title = name_similarity(name, [*row.title, *item.tokens]) > name_similarity(name, row.title)
            has_figures = sum(token.kind == "number" for token in item.tokens[:3]) > 1
            if item.kind in (*_RESULTS, "credits") or ends_title or has_figures:
                return count
        is_title = item.row and _is_title(item) and item.row.courses == row.courses
        if not (is_title or (item.kind == "text" and not row.title)):
            break
    return 0


def _join_lines(lines: Sequence[DocumentLine], number: int) -> DocumentLine:
    """Joins lines into one. Their spans keep their order and lose their positions."""
    if len(lines) == 1:
        return lines[0]
    texts = [span.text for line in lines for span in line.spans if span.text]
    return DocumentLine(number, tuple(Span(text, 0, 0) for text in texts), page=lines[0].page)
