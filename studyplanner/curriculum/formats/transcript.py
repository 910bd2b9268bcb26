"""A student's transcript, as a table with a header or as pasted text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from studyplanner.curriculum.formats.course_finder import WORD, CourseFinder
from studyplanner.curriculum.formats.spreadsheet import CODE_HEADINGS, CREDIT_HEADINGS, NAME_HEADINGS
from studyplanner.curriculum.formats.transcript_results import Entry, Outcomes, rests_on
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.student import Attempt, Transfer
from studyplanner.diagnostics import Diagnostic, InputError, in_line, in_row
from studyplanner.files import (
    OPEN_QUOTE,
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
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

MAX_TRANSCRIPT_BYTES = 2 * 2**20
MAX_TRANSCRIPT_LINES = 2000
_MAX_WORDS = 30_000
_MAX_LINE_LENGTH = 3000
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


@dataclass(frozen=True)
class Answer:
    label: str
    attempt: Attempt | None = None
    transfer: Transfer | None = None


@dataclass(frozen=True)
class Question:
    course: str | None
    line: int
    text: str
    printed: str
    answers: tuple[Answer, ...]


@dataclass(frozen=True)
class Transcript:
    record: tuple[Attempt, ...]
    unmatched: tuple[Diagnostic, ...]
    """For the student to check: each line that was left out, and the pass mark if one was assumed."""
    transfer: tuple[Transfer, ...] = ()
    questions: tuple[Question, ...] = ()


def read_transcript(content: bytes, name: str, programme: Programme) -> Transcript:
    """The attempts at the programme's courses. A course with no sign of its outcome counts as passed."""
    check_size(content, name, MAX_TRANSCRIPT_BYTES)
    reader = _Reader(programme)
    table = _table(content, name)
    header = _header(table) if table else None
    place: Callable[[int], str]
    if table and (header or is_workbook(content)):
        place, lines = in_row, list(zip(table.numbers, table.rows, strict=True))
    else:
        numbered = enumerate(decode(content, name).split("\n"), 1)
        place, lines = in_line, [(number, (line,)) for number, line in numbered if line.strip()]
    words = sum(len(WORD.findall(cell)) for _number, cells in lines for cell in cells)
    if len(lines) > MAX_TRANSCRIPT_LINES or words > _MAX_WORDS:
        limits = {"lines": figure(MAX_TRANSCRIPT_LINES), "words": figure(_MAX_WORDS)}
        raise refusal(name, _("has more than the limit of %(lines)s lines or %(words)s words") % limits)
    for number, cells in lines[header.index + 1 if header else 0 :]:
        if header and len(cells) > 1:
            reader.read_row(place(number), header.cells(cells), "  ".join(cells))
        else:
            reader.read_line(place(number), "\t".join(cells))
    if not reader.found:
        raise refusal(name, _("names no course"))
    return reader.transcript()


def _table(content: bytes, name: str) -> Table | None:
    """Pasted text need not be a well-formed table."""
    try:
        return read_table(content, name, MAX_TRANSCRIPT_LINES)
    except InputError as error:
        if error.problems[0].kind == OPEN_QUOTE:
            return None
        raise


def _header(table: Table) -> Header | None:
    return table.header(_COLUMNS, required=("code",)) or table.header(_COLUMNS, required=("name", "grade"))


class _Reader:
    def __init__(self, programme: Programme) -> None:
        self.finder = CourseFinder(programme)
        self.outcomes = Outcomes(programme)
        self.found: list[tuple[str, Entry | str]] = []
        """Each place with its entry, or with the reason for leaving it out."""
        self.term: str | None = None
        """From the last line that named only a term."""

    def read_row(self, place: str, cells: dict[str, str], text: str) -> None:
        code = cells.get("code", "")
        courses = (
            self.finder.codes.get(heading(cells.get("subject", "") + code)) if "subject" in cells else None
        )
        if course := self._one(place, courses or self.finder.in_cells(code, cells.get("name", "")), text):
            self.found.append((place, self.outcomes.of_cells(course, cells, self.term)))

    def read_line(self, place: str, line: str) -> None:
        if len(line) > _MAX_LINE_LENGTH:
            cause = _("is longer than %s characters; put each course on its own line")
            self._leave_out(place, cause % figure(_MAX_LINE_LENGTH))
            return
        found = self.finder.in_text(line)
        if not found:
            self._one(place, [], line)
        for at, (courses, start, end) in enumerate(found):
            if course := self._one(place, courses, line[start:end]):
                after = line[end : found[at + 1][1] if at + 1 < len(found) else None]
                entry = self.outcomes.of_text(course, line[: found[0][1]], after, self.term)
                self.found.append((place, entry))

    def _one(self, place: str, courses: Sequence[Course], text: str) -> Course | None:
        if len(courses) == 1:
            return courses[0]
        if courses:
            values = {"text": quoted(text.strip()), "count": len(courses)}
            self._leave_out(place, _("%(text)s could be any of %(count)s courses") % values)
        elif term := self.outcomes.term_heading(text):
            self.term = term
        else:
            self._leave_out(place, _("%s names no course of this programme") % quoted(" ".join(text.split())))
        return None

    def _leave_out(self, place: str, cause: str) -> None:
        self.found.append((place, cause))

    def transcript(self) -> Transcript:
        """Grades are judged last, because only all of them together show their scale."""
        scale = self.outcomes.scale(entry for _place, entry in self.found if isinstance(entry, Entry))
        record, remarks, assumed = [], [], False
        for place, entry in self.found:
            attempt = entry if isinstance(entry, str) else self.outcomes.attempt(entry, scale)
            if isinstance(attempt, str):
                remarks.append(Diagnostic(place, attempt, "warning"))
            elif isinstance(entry, Entry):
                record.append(attempt)
                assumed |= scale is not None and rests_on(scale, entry)
        if scale and assumed:
            cause = (
                _("The pass mark is not stated, so %s. Check the results in your record.") % scale.worded()
            )
            remarks.append(Diagnostic("", cause, "warning"))
        return Transcript(tuple(record), tuple(remarks))
