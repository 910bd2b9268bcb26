"""Goes through the lines, and gives each row the section, term and header that govern it."""

from collections.abc import Sequence

from studyplanner.curriculum.formats.transcript.course_finder import name_words
from studyplanner.curriculum.formats.transcript.headers import (
    RESULT_ROLES,
    TranscriptHeader,
    header_of,
    with_second_header_line,
)
from studyplanner.curriculum.formats.transcript.rows import ResultRow, RowReader
from studyplanner.curriculum.formats.transcript.sections import PASSING, TranscriptSection, section_kind
from studyplanner.curriculum.formats.transcript.terms import (
    combine_term_labels,
    heading_term,
    is_year,
    names_year,
    with_terms,
)
from studyplanner.curriculum.formats.transcript.tokens import LineToken, has_phrase, is_word_of, tokens_of
from studyplanner.files import DocumentLine

OtherLine = tuple[DocumentLine, bool]
"""A line that is about no course of the programme, and whether it stands in the legend."""


class TranscriptLayout:
    def __init__(self, lines: Sequence[DocumentLine], reader: RowReader) -> None:
        self.rows: list[ResultRow] = []
        self.others: list[OtherLine] = []
        self.headings: list[OtherLine] = []
        self.has_headings = False
        """Whether any line names a term, a section, or a column of results or credits."""
        self._reader, self._section = reader, TranscriptSection()
        self._header: TranscriptHeader | None = None
        self._term: str | None = None
        self._year: str | None = None
        above: TranscriptHeader | None = None
        for at, line in enumerate(lines):
            tokens = tokens_of(line)
            rows = reader.rows(line, tokens, in_transfer=self._section.kind == "transfer")
            is_ours = any(row.courses and (not row.by_name or row.values) for row in rows)
            is_row = is_ours or any(row.values and row.title for row in rows)
            if not is_ours and above and _continues_header(above, line, tokens):
                self._header, above = with_second_header_line(above, line, tokens), None
            elif not is_row and self._read_header(line, tokens, lines[at + 1 : at + 2]):
                above = self._header
            elif is_ours or not self._read_heading(tokens, rows):
                above = None
                self._add(line, tokens, rows)
            else:
                above = None
                self.headings.append((line, self._section.kind == "legend"))

    @property
    def unread(self) -> list[OtherLine]:
        """The lines that are neither a row nor a heading."""
        listed = {row.line.number for row in self.rows}
        return [(line, in_legend) for line, in_legend in self.others if line.number not in listed]

    def _read_header(
        self, line: DocumentLine, tokens: list[LineToken], below: Sequence[DocumentLine]
    ) -> bool:
        joined = with_terms(tokens)
        term = heading_term(joined) if joined and joined[0].kind == "term" else None
        header = header_of(line, [token for token in tokens if token in joined] if term else tokens)
        if header is None or (heading_term(joined) and len(header.columns) < 4):
            return False
        if not header.placed and not header.has("grade", "mark", "title") and section_kind(tokens):
            return False
        if not header.has("course", "title") and _has_lone_figure(tokens):
            return False  # The line is a total, such as "Term GPA | 4".
        if not header.has("course", "title") or len(header.columns) < 3:
            # A table of totals has a header too, but no course follows that header.
            rows = (self._reader.rows(each, tokens_of(each), in_transfer=False) for each in below)
            if not any(rows) or (self._header and len(header.columns) < 3 and not header.has(*RESULT_ROLES)):
                return False
        if term:
            self._enter_term(term)
        is_another_table = not self._header or header.roles != self._header.roles
        if is_another_table and self._section.has_rows and self._section.kind in ("transfer", "needed"):
            self._section = TranscriptSection()
        self._header = header
        self.has_headings |= any(c.role not in ("course", "title") for c in header.columns)
        return True

    def _read_heading(self, tokens: Sequence[LineToken], rows: Sequence[ResultRow]) -> bool:
        if any(row.courses or (row.values and row.title and not row.anchor.number) for row in rows):
            return False
        if self._section.kind == "legend" and _has_code(tokens):
            return False  # The line is an entry of the legend, such as "IP in progress".
        joined = with_terms(tokens)
        term = heading_term(joined)
        undated = [t for t in joined if t.kind not in ("term", "date")]
        kind = None if self._wraps_title(tokens) else section_kind(undated)
        if term:
            self._enter_term(term)
        if kind and not (term and kind == "plain"):
            self._section = TranscriptSection(kind)
            if kind == "transfer" and not term:
                self._term = None
        elif not term and self._section.has_rows and self._section.kind in PASSING and _is_heading(tokens):
            self._section = TranscriptSection()
        self.has_headings |= bool(term or kind)
        return bool(term or kind)

    def _wraps_title(self, tokens: Sequence[LineToken]) -> bool:
        if not self.rows or not (last := self.rows[-1]).courses:
            return False
        missing = set(name_words(last.courses[0].name)) - {token.key for token in last.title}
        return {token.key for token in tokens if token.key} <= missing

    def _enter_term(self, term: str) -> None:
        if is_year(term):
            self._year = term
        self._term = term if names_year(term) else combine_term_labels([term, *filter(None, [self._year])])
        kind = self._section.kind
        if kind in ("legend", "elsewhere") or (
            self._section.has_rows and kind not in ("failed", "withdrawn")
        ):
            self._section = TranscriptSection("needed" if kind == "needed" else "plain")

    def _add(self, line: DocumentLine, tokens: Sequence[LineToken], rows: Sequence[ResultRow]) -> None:
        is_course = any((row.courses and not row.by_name) or row.has_own_title for row in rows)
        if has_phrase(tokens, "total") and not is_course:
            self._close_term(tokens)
            leading = [row for row in rows if row.title and not row.anchor.number and row.anchor is tokens[0]]
            rows = [] if has_phrase(tokens[:2], "total") else leading
        if not any(row.courses or (row.title and not row.anchor.number and row.code) for row in rows):
            rows = self._below_its_course(line, tokens) or rows
        for row in rows:
            row.section, row.header, row.term = self._section, self._header, self._term
        self.rows += rows
        self._section.has_rows |= bool(rows)
        if not any(row.courses for row in rows):
            self.others.append((line, self._section.kind == "legend"))

    def _below_its_course(self, line: DocumentLine, tokens: Sequence[LineToken]) -> list[ResultRow]:
        """Returns the row of an exam that is listed below its course, which has a line of its own."""
        last = self.rows[-1] if self.rows else None
        if not (last and last.courses) or (self.others and self.others[-1][0].number > last.line.number):
            return []
        if not last.is_exam_below and any(token.kind != "number" or not token.role for token in last.values):
            return []
        has_own_table = self._header is not last.header and self._header and self._header.has("grade", "mark")
        if not (last.is_exam_below or has_own_table or has_phrase(tokens, "exam")):
            return []
        row = self._reader.exam_row(line, tokens, last)
        if row and not last.is_exam_below:
            self.rows.pop()
        return [row] if row else []

    def _close_term(self, tokens: Sequence[LineToken]) -> None:
        """Gives the rows above a line of totals its term, since some files name the term only there."""
        terms = [token.meaning for token in with_terms(tokens) if token.kind == "term"]
        for row in self.rows[-30:] if terms and self._term is None else ():
            row.term = row.term or combine_term_labels(terms)


def _is_heading(tokens: Sequence[LineToken]) -> bool:
    """Whether the line may be an unknown heading, which ends a list of passes: "Interrupted courses"."""
    if not (1 < len(tokens) <= 5 and all(token.text.isalpha() for token in tokens)):
        return False
    return len(tokens[-1].key) > 4 and is_word_of(tokens[-1], "filler") and not is_word_of(tokens[-1], "unit")


def _has_lone_figure(tokens: Sequence[LineToken]) -> bool:
    spans = [token.span for token in tokens]
    return any(token.kind == "number" and spans.count(token.span) == 1 for token in tokens)


def _has_code(tokens: Sequence[LineToken]) -> bool:
    return len(tokens) > 1 and len(tokens[0].key) <= 4 and tokens[0].text.isupper() and not tokens[0].number


def _continues_header(header: TranscriptHeader, line: DocumentLine, tokens: Sequence[LineToken]) -> bool:
    """Whether the line holds the second words of headings."""
    if not header.placed or line.in_table != header.in_table or any(t.text[0].isdigit() for t in tokens):
        return False
    below = header_of(line, tokens)
    if below and below.has("course", "title") and not header.has("course", "title"):
        return False
    is_indented = bool(tokens) and tokens[0].start >= header.columns[0].end and not line.in_table
    return bool(below) or (is_indented and len(tokens) <= 2 * len(line.spans) and not section_kind(tokens))
