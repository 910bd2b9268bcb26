"""A student's transcript, as a table with a header or as pasted text."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from studyplanner.curriculum.formats.outcomes import Outcomes
from studyplanner.curriculum.formats.spreadsheet import CODE_HEADINGS, CREDIT_HEADINGS, NAME_HEADINGS
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.student import Attempt
from studyplanner.problems import InputError, Problem
from studyplanner.tables import (
    Header,
    Table,
    check_size,
    decode,
    heading,
    is_workbook,
    quoted,
    read_table,
    refusal,
)

MAX_TRANSCRIPT_BYTES = 2 * 2**20
MAX_TRANSCRIPT_LINES = 2000
_MAX_WORDS = 30_000
_MAX_LINE_LENGTH = 3000
_MAX_WORDS_OF_A_NAME = 14
_COLUMNS = {
    "subject": ("Subject", "Prefix", "Dept", "Department"),
    "code": (*CODE_HEADINGS, "Number", "Catalog number", "Nr"),
    "name": (*NAME_HEADINGS, "Description", "Prüfung"),
    "term": ("Term", "Semester", "Period", "Session", "Date", "Datum"),
    "grade": ("Grade", "Final grade", "Mark", "Note"),
    "status": ("Status", "Result", "Outcome", "Ergebnis"),
    "passed": ("Passed", "Bestanden"),
    "credits": ("Credits earned", "Earned", *CREDIT_HEADINGS),
}
_LISTED_CODE = re.compile(r"(?:^|[,;]) *([^\W\d]{2,8}[ -]?\d{2,5}[^\W\d]?) *(?=[,;]|$)")
_WORD = re.compile(r"[^\W_]+")


@dataclass(frozen=True)
class Transcript:
    record: tuple[Attempt, ...]
    unmatched: tuple[Problem, ...]
    """The lines that were left out, each with the reason, for the student to check."""


class _Finder:
    """Finds courses by code, label or name, whatever their case, spaces and punctuation."""

    def __init__(self, programme: Programme) -> None:
        self.by_code = programme.by_code
        self.codes: dict[str, list[Course]] = defaultdict(list)
        self.names: dict[str, list[Course]] = defaultdict(list)
        for course in programme.courses:
            self.names[heading(course.name)].append(course)
            # An id that people never see would match any number in a line.
            hidden = course.label and course.code.isdigit()
            for key in {heading(course.label), "" if hidden else heading(course.code)} - {""}:
                self.codes[key].append(course)

    def in_cells(self, code: str, name: str) -> list[Course]:
        if code in self.by_code:
            return [self.by_code[code]]
        found = self.codes.get(heading(code)) or self.names.get(heading(name or code), [])
        return found or [
            course for courses, _, _ in self.in_text(code[:_MAX_LINE_LENGTH])[:1] for course in courses
        ]

    def in_text(self, line: str) -> list[tuple[list[Course], int, int]]:
        """The candidates for each course named, and where it stands. Codes go before names."""
        words = list(_WORD.finditer(line))
        if found := list(self._scan(words, self.codes, 4)):
            return found
        # "Calculus" in "Advanced Calculus" is another course, so a name must stand alone.
        return [
            (courses, start, end)
            for courses, start, end in self._scan(words, self.names, _MAX_WORDS_OF_A_NAME)
            if not re.search(r"[^\W\d] $", line[:start])
            and not re.match(r" (?:[IVX]+\b|[^\W\d][a-z]{2})", line[end:])
        ] or list(self._scan_start(line, words))

    def _scan_start(
        self, line: str, words: Sequence[re.Match[str]]
    ) -> Iterator[tuple[list[Course], int, int]]:
        """A name at the start, followed by nothing but its outcome."""
        for courses, start, end in self._scan(words, self.names, _MAX_WORDS_OF_A_NAME):
            if start == words[0].start() and Outcomes.is_only_outcome(line[end:]):
                yield courses, start, end

    @staticmethod
    def _scan(
        words: Sequence[re.Match[str]], index: dict[str, list[Course]], longest: int
    ) -> Iterator[tuple[list[Course], int, int]]:
        keys, at = [heading(word[0]) for word in words], 0
        while at < len(words):
            ends = range(min(at + longest, len(words)), at, -1)
            end = next((end for end in ends if "".join(keys[at:end]) in index), None)
            if end:
                yield index["".join(keys[at:end])], words[at].start(), words[end - 1].end()
            at = end or at + 1


def read_transcript(content: bytes, name: str, programme: Programme) -> Transcript:
    """The attempts at the programme's courses. A course with no sign of its outcome counts as passed."""
    check_size(content, name, MAX_TRANSCRIPT_BYTES)
    reader = _Reader(programme)
    table = _table(content, name)
    header = _header(table) if table else None
    if table and (header or is_workbook(content)):
        unit, lines = "row", list(zip(table.numbers, table.rows, strict=True))
    else:
        unit, lines = (
            "line",
            [(n, (line,)) for n, line in enumerate(decode(content, name).split("\n"), 1) if line.strip()],
        )
    words = sum(len(_WORD.findall(cell)) for _, cells in lines for cell in cells)
    if len(lines) > MAX_TRANSCRIPT_LINES or words > _MAX_WORDS:
        raise refusal(
            name, f"has more than the limit of {MAX_TRANSCRIPT_LINES:,} lines or {_MAX_WORDS:,} words"
        )
    for number, cells in lines[header.index + 1 if header else 0 :]:
        if header and len(cells) > 1:
            reader.read_row(f"{unit} {number}", header.cells(cells), "  ".join(cells))
        else:
            reader.read_line(f"{unit} {number}", "\t".join(cells))
    if not reader.record and not reader.unmatched:
        raise refusal(name, "names no course")
    return Transcript(tuple(reader.record), tuple(reader.unmatched))


def _table(content: bytes, name: str) -> Table | None:
    """Pasted text need not be a well-formed table."""
    try:
        return read_table(content, name, MAX_TRANSCRIPT_LINES)
    except InputError as error:
        if error.problems[0].place.startswith("row"):
            return None
        raise


def _header(table: Table) -> Header | None:
    return table.header(_COLUMNS, required=("code",)) or table.header(_COLUMNS, required=("name", "grade"))


class _Reader:
    def __init__(self, programme: Programme) -> None:
        self.finder = _Finder(programme)
        self.outcomes = Outcomes(programme)
        self.record: list[Attempt] = []
        self.unmatched: list[Problem] = []
        self.term: str | None = None
        """From the last line that named only a term."""

    def read_row(self, place: str, cells: dict[str, str], text: str) -> None:
        code = cells.get("code", "")
        courses = (
            self.finder.codes.get(heading(cells.get("subject", "") + code)) if "subject" in cells else None
        )
        if course := self._one(place, courses or self.finder.in_cells(code, cells.get("name", "")), text):
            self._add(place, self.outcomes.of_cells(course, cells, self.term))

    def read_line(self, place: str, line: str) -> None:
        if len(line) > _MAX_LINE_LENGTH:
            self._leave_out(
                place, f"is longer than {_MAX_LINE_LENGTH:,} characters; put each course on its own line"
            )
            return
        found = self.finder.in_text(line)
        if not found:
            self._one(place, [], line)
        for at, (courses, start, end) in enumerate(found):
            if course := self._one(place, courses, line[start:end]):
                after = line[end : found[at + 1][1] if at + 1 < len(found) else None]
                self._add(place, self.outcomes.of_text(course, line[: found[0][1]], after, self.term))
        for stranger in _LISTED_CODE.finditer(line) if found else ():
            if not any(start < stranger.end(1) and stranger.start(1) < end for _, start, end in found):
                self._one(place, [], stranger[1])

    def _one(self, place: str, courses: Sequence[Course], text: str) -> Course | None:
        if len(courses) == 1:
            return courses[0]
        if courses:
            self._leave_out(place, f"{quoted(text.strip())} could be any of {len(courses)} courses")
        elif term := self.outcomes.term_heading(text):
            self.term = term
        else:
            self._leave_out(place, f"{quoted(' '.join(text.split()))} names no course of this programme")
        return None

    def _add(self, place: str, outcome: Attempt | str) -> None:
        if isinstance(outcome, Attempt):
            self.record.append(outcome)
        else:
            self._leave_out(place, outcome)

    def _leave_out(self, place: str, cause: str) -> None:
        self.unmatched.append(Problem(place, cause, "warning"))
