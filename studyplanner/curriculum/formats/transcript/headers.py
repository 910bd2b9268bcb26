"""Recognises the line that names a table's columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby, pairwise

from mining.logs import languages
from studyplanner.curriculum.formats.transcript.tokens import LineToken, find_phrases
from studyplanner.files import DocumentLine

RESULT_ROLES = ("grade", "mark", "status")
SIZE_ROLES = ("credits", "attempted", "earned")
_LOG_HEADERS = {
    "course": ("course", "course_id", "course_or_degree", "subject", "catalogue", "number", "id"),
    "title": ("name",),
    "credits": ("credits",),
    "term": ("term", "year", "season", "academic"),
    "date": ("date",),
    "remark": ("remark",),
    "mark": ("score",),
    "status": ("outcome", "status"),
    "grade": ("grade",),
}
_PRECEDENCE = (
    *("dropped", "other", "points", "date", "earned", "attempted", "attempt", "remark"),
    *("status", "grade", "mark", "credits", "term", "title", "course", "requirement", "unknown"),
)
"""The order in which the words of one heading decide its role: "Grade date" holds dates."""


@dataclass(frozen=True)
class HeaderColumn:
    role: str
    start: float
    end: float
    words: tuple[str, ...]

    @property
    def is_final(self) -> bool:
        return not languages.words("headers")["final"].isdisjoint(self.words)


@dataclass(frozen=True)
class TranscriptHeader:
    columns: tuple[HeaderColumn, ...]
    in_table: bool
    placed: bool
    """Whether the headings stand above their columns, and not only in the columns' order."""

    @property
    def roles(self) -> list[str]:
        return [column.role for column in self.columns]

    def has(self, *roles: str) -> bool:
        return any(column.role in roles for column in self.columns)


@cache
def heading_roles() -> Mapping[str, str]:
    headers = languages.words("headers")
    roles = {word: role for role, keys in _LOG_HEADERS.items() for key in keys for word in headers[key]}
    return {**roles, **languages.keys("columns")}


def header_of(line: DocumentLine, tokens: Sequence[LineToken]) -> TranscriptHeader | None:
    words = [token for token in tokens if token.key and token.key not in languages.words("headers")["link"]]
    if sum(token.kind == "number" and not token.text.isdigit() for token in words) or len(words) > 60:
        return None
    # "Student ID: 123" and "Credits this term: 14" name values, not columns.
    if any(before.text == ":" and after.text[0].isdigit() for before, after in pairwise(tokens)):
        return None
    cells = [list(group) for _span, group in groupby(words, lambda token: token.span)]
    placed = line.in_table or len(cells) > 2
    columns = [
        column for cell in cells for column in _columns_in_cell(cell, whole=line.in_table, placed=placed)
    ]
    if not any(column.role in ("grade", "mark") for column in columns) and not placed:
        columns = [part for column in columns for part in _split_grade_points(column)]
    known = [column for column in columns if column.role != "unknown"]
    if len({column.role for column in known}) < 2 and not (line.in_table and len(columns) == 2 and known):
        return None
    if len(known) < (0.4 if placed else 0.6) * len(columns):
        return None
    is_mostly_lower_case = 2 * sum(word.text.islower() for word in words) > len(words)
    if is_mostly_lower_case and not placed and len(known) < len(columns):
        return None  # The line is a sentence.
    is_labelled = any(token.text == ":" for token in tokens[:-1]) and not placed and len(known) < 5
    return None if is_labelled else TranscriptHeader(_with_corrected_roles(columns), line.in_table, placed)


def _with_corrected_roles(columns: Sequence[HeaderColumn]) -> tuple[HeaderColumn, ...]:
    """Corrects roles by context: to the right of a course and its results, "Class" heads something else."""
    found, is_past = [], False
    has_grade = any(column.words == ("grade",) for column in columns)
    for column in _with_requirement(columns):
        if has_grade and column.words == ("note",):
            column = replace(column, role="other")  # Beside "Grade", "Note" is not the German word.
        found.append(replace(column, role="other") if is_past and column.role == "course" else column)
        is_past |= column.role in RESULT_ROLES and any(each.role in ("course", "title") for each in found)
    return tuple(found)


def _with_requirement(columns: Sequence[HeaderColumn]) -> list[HeaderColumn]:
    """Gives a requirement the columns up to its course. Without a course column, it heads the courses."""
    roles = [column.role for column in columns]
    if "requirement" not in roles:
        return list(columns)
    first = roles.index("requirement")
    if "course" not in roles[first:]:
        return [replace(c, role="course") if c.role == "requirement" else c for c in columns]
    between = range(first + 1, roles.index("course", first))
    return [replace(c, role="requirement") if at in between else c for at, c in enumerate(columns)]


def _columns_in_cell(cell: Sequence[LineToken], *, whole: bool, placed: bool) -> list[HeaderColumn]:
    found = list(find_phrases(cell, heading_roles()))
    roles = [role for _start, _end, role in found]
    # Close headings run together in print, but "Credits Grade" is never one heading.
    is_several = set(SIZE_ROLES) & set(roles) and {"grade", "mark"} & set(roles)
    if whole or (placed and len(cell) <= 3 and not is_several and cell[-1].key != "r"):
        return [_header_column(cell, min(roles, key=_PRECEDENCE.index, default="unknown"))]
    columns, at = [], 0
    for start, end, role in [*found, (len(cell), len(cell), "")]:
        columns += [_header_column([token], "unknown") for token in cell[at:start]]
        columns += [_header_column(cell[start:end], role)] if role else []
        at = end
    return columns


def _header_column(tokens: Sequence[LineToken], role: str) -> HeaderColumn:
    return HeaderColumn(role, tokens[0].start, tokens[-1].end, tuple(token.key for token in tokens))


def _split_grade_points(column: HeaderColumn) -> list[HeaderColumn]:
    """Splits "Grade Points" into two headings, for a header that has no other column of grades."""
    if column.role == "points" and heading_roles().get(column.words[0]) == "grade":
        return [HeaderColumn("grade", column.start, column.end, column.words[:1]), column]
    return [column]


def with_second_header_line(
    upper: TranscriptHeader, line: DocumentLine, tokens: Sequence[LineToken]
) -> TranscriptHeader:
    """Returns the header with the words of the next line added to the headings above them."""
    columns = []
    for column in upper.columns:
        below = [t for t in tokens if t.key and t.start < column.end and column.start < t.end]
        for _span, group in groupby(below, lambda token: token.span) if line.in_table else [(0, iter(below))]:
            cell = list(group)
            words = (*column.words, *(token.key for token in cell))
            roles = [column.role, *(role for _start, _end, role in find_phrases(cell, heading_roles()))]
            role = heading_roles().get("".join(words)) or min(roles, key=_PRECEDENCE.index)
            place = (cell[0].start, cell[-1].end) if line.in_table else (column.start, column.end)
            columns.append(HeaderColumn(role, *place, words))
        if line.in_table and not below:
            columns.append(column)
    lower = None if line.in_table else header_of(line, tokens)
    for column in lower.columns if lower else ():
        if not any(other.start < column.end and column.start < other.end for other in upper.columns):
            columns.append(column)
    return replace(upper, columns=_with_corrected_roles(sorted(columns, key=lambda column: column.start)))
