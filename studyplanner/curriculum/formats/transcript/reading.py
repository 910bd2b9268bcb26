"""Runs the stages that turn a transcript file into a student's record."""

import re
import unicodedata
from collections.abc import Sequence

from mining.logs import languages
from studyplanner.curriculum.formats.transcript.columns import assign_roles
from studyplanner.curriculum.formats.transcript.course_finder import CourseFinder
from studyplanner.curriculum.formats.transcript.entries import AttemptEntry, entries_of
from studyplanner.curriculum.formats.transcript.headers import header_of
from studyplanner.curriculum.formats.transcript.layout import TranscriptLayout
from studyplanner.curriculum.formats.transcript.legend import read_legend
from studyplanner.curriculum.formats.transcript.multiline_rows import joined_multiline_rows
from studyplanner.curriculum.formats.transcript.outcomes import OutcomeReader, RowOutcome
from studyplanner.curriculum.formats.transcript.record import RecordWriter
from studyplanner.curriculum.formats.transcript.result import Transcript
from studyplanner.curriculum.formats.transcript.rows import ResultRow, RowReader
from studyplanner.curriculum.formats.transcript.side_by_side import in_reading_order
from studyplanner.curriculum.formats.transcript.tokens import tokens_of
from studyplanner.curriculum.formats.transcript.values import ValueReader, is_value
from studyplanner.curriculum.programme import Programme
from studyplanner.diagnostics import in_line, in_row
from studyplanner.files import DocumentLine, check_size, refusal
from studyplanner.files.pages.reading import read_lines
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

MAX_TRANSCRIPT_BYTES = 2 * 2**20
MAX_TRANSCRIPT_LINES = 2000
_MAX_WORDS = 30_000
_MAX_LINE_LENGTH = 1500
_BULLETS = "●○◦■▪◆►▸"
_NUMBERED = re.compile(r"\s*\d\d?[.)]\s")


def read_transcript(content: bytes, name: str, programme: Programme) -> Transcript:
    """Reads the attempts at the programme's courses from text, a table, a saved web page or a PDF."""
    check_size(content, name, MAX_TRANSCRIPT_BYTES)
    finder, values = CourseFinder(programme), ValueReader(programme)
    lines, has_rows = read_lines(content, name, MAX_TRANSCRIPT_LINES, lambda rows: _is_table(rows, finder))
    writer = RecordWriter(programme, in_row if has_rows else in_line)
    lines = _within_limits(lines, name, writer)
    reader = RowReader(finder, values)
    lines = joined_multiline_rows(list(in_reading_order(lines, finder)), reader)
    layout = TranscriptLayout(lines, reader)
    if _is_bare_list(layout, values):
        for row in layout.rows:
            row.label = "passed"
    assign_roles(layout.rows, programme)
    codes = {t.text for row in layout.rows for t in row.tokens if t.text.isupper()}
    legend = read_legend([*layout.others, *layout.headings], codes)
    outcomes = OutcomeReader(layout.rows, legend, programme)
    entries = entries_of(layout.rows, outcomes)
    if not layout.has_headings:
        entries += _mentioned_course_entries(layout.rows, entries, finder)
    for entry in entries:
        writer.add(entry)
    _report_unmatched_lines(layout, outcomes, writer)
    transcript = writer.transcript(outcomes.grades.scale.worded())
    if transcript == Transcript((), ()):
        raise refusal(name, _("names no course"))
    return transcript


def _mentioned_course_entries(
    rows: Sequence[ResultRow], entries: Sequence[AttemptEntry], finder: CourseFinder
) -> list[AttemptEntry]:
    """Returns a blank entry for each further course in a student's sentence, so that it is asked about."""
    known, found = {course for entry in entries for course in entry.row.courses}, []
    for row in (row for row in rows if row.kind == "plain" and not row.has_own_title):
        tokens = tokens_of(row.line)
        for mention in finder.codes(row.line, tokens):
            if known.isdisjoint(mention.courses) and not tokens[mention.start].number:
                known.update(mention.courses)
                named = ResultRow(row.line, mention.courses, "", [], [], [], tokens[mention.start])
                found.append(AttemptEntry(named, RowOutcome("blank"), None, None))
    return found


def _is_table(rows: Sequence[DocumentLine], finder: CourseFinder) -> bool:
    """Whether the rows are a table: with a header, or mostly a code alone in a cell. "MA101 5,0" is none."""
    split = [row for row in rows if len(row.spans) > 1]
    for row in split[:50]:
        tokens = tokens_of(row) if len(row.text) <= _MAX_LINE_LENGTH else []
        is_usual = 2 * sum(1 < len(each.spans) <= len(row.spans) for each in rows) > len(rows)
        has_figures = sum(token.text[-1].isdigit() for token in tokens) > len(row.spans) / 4
        if is_usual and not has_figures and header_of(row, tokens):
            return True
    with_code = sum(sum(finder.is_code(span.text) for span in row.spans[:20]) == 1 for row in split)
    return 2 * with_code > len(rows) > 1


def _within_limits(lines: Sequence[DocumentLine], name: str, writer: RecordWriter) -> list[DocumentLine]:
    kept, words = [], 0
    for line in lines:
        if len(line.text) > _MAX_LINE_LENGTH:
            cause = _("is longer than %s characters; put each course on its own line")
            writer.leave_out(line, cause % figure(_MAX_LINE_LENGTH))
        elif (words := words + len(tokens_of(line))) > _MAX_WORDS:
            limits = {"lines": figure(MAX_TRANSCRIPT_LINES), "words": figure(_MAX_WORDS)}
            raise refusal(name, _("has more than the limit of %(lines)s lines or %(words)s words") % limits)
        else:
            kept.append(line)
    return kept


def _is_bare_list(layout: TranscriptLayout, values: ValueReader) -> bool:
    """Whether the file lists only codes and names. Later lines may be names that the programme lacks."""
    if layout.has_headings or not layout.rows:
        return False
    for row in layout.rows:
        has_other_title = row.courses and row.title and not row.has_own_title
        signs = set(row.line.text).difference(_BULLETS, *(course.name for course in row.courses))
        has_tick = any(sign in "?×" or unicodedata.category(sign) == "So" for sign in signs)
        rest = row.tokens[1:] if _NUMBERED.match(row.line.text) and row.before else row.tokens
        if has_other_title or has_tick or row.label or any(t.text[0].isalnum() for t in rest):
            return False
    first = min(row.line.number for row in layout.rows)
    return all(
        line.number > first
        and not any(len(t.key) > 3 and t.key in languages.words("terms")["filler"] for t in tokens_of(line))
        and not any(t.kind == "outcome" or (is_value(t) and t.number) for t in values.read(tokens_of(line)))
        for line, _in_legend in layout.unread
    )


def _report_unmatched_lines(layout: TranscriptLayout, outcomes: OutcomeReader, writer: RecordWriter) -> None:
    """Reports the lines without a known course: all that a student typed, but no portal's headings."""
    has_few_others = len(layout.others) <= max(5, len(layout.rows) / 4)
    is_typed = has_few_others and not any(row.header for row in layout.rows)
    for row in layout.rows:
        if not row.courses and row.kind not in ("needed", "elsewhere", "legend") and (is_typed or row.values):
            writer.add_other(row, outcomes.outcome(row))
    for line, in_legend in layout.unread if is_typed or not layout.rows else ():
        if not in_legend:
            writer.unknown(line, line.text)
