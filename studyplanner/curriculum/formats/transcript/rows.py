"""Splits a line into its course, its title and its values."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import pairwise

from studyplanner.curriculum.formats.transcript.course_finder import (
    CourseFinder,
    CourseMatch,
    name_places,
    name_similarity,
    name_words,
    other_codes,
    printed_text,
)
from studyplanner.curriculum.formats.transcript.headers import TranscriptHeader, heading_roles
from studyplanner.curriculum.formats.transcript.sections import TranscriptSection, section_kind
from studyplanner.curriculum.formats.transcript.terms import with_terms
from studyplanner.curriculum.formats.transcript.tokens import LineToken, has_phrase, is_word_of, result_words
from studyplanner.curriculum.formats.transcript.values import ValueReader, is_grade, is_value
from studyplanner.curriculum.programme import Course
from studyplanner.files import DocumentLine

_NUMERALS = ("I", "II", "III", "IV")


@dataclass(eq=False)
class ResultRow:
    """What a line of a transcript says about one course."""

    line: DocumentLine
    courses: tuple[Course, ...]
    """All courses that the row could mean. Empty for a course that the programme does not have."""
    code: str
    """The course code as printed. Empty if the line has only a name."""
    title: list[LineToken]
    before: list[LineToken]
    after: list[LineToken]
    """The tokens before and after the code, without the title."""
    anchor: LineToken
    """The first token of the course's code or name."""
    label: str | None = None
    """The kind of section that the line's own first words name, as in "Failed: CS101"."""
    suffix: str = ""
    by_name: bool = False
    is_foreign: bool = False
    """Whether the code may be another university's."""
    has_other_code: bool = False
    is_exam_below: bool = False
    """Whether the row is an exam whose course only a line above names."""
    section: TranscriptSection = field(default_factory=TranscriptSection)
    header: TranscriptHeader | None = None
    term: str | None = None

    @property
    def tokens(self) -> list[LineToken]:
        return [*self.before, *self.after]

    @property
    def values(self) -> list[LineToken]:
        return [token for token in self.tokens if is_value(token)]

    def with_role(self, *roles: str) -> list[LineToken]:
        return [token for token in self.values if token.role in roles]

    def of_kind(self, *kinds: str) -> list[LineToken]:
        return [token for token in self.tokens if token.kind in kinds]

    @property
    def term_labels(self) -> list[str]:
        return [token.meaning for token in self.of_kind("term") if token.role != "other"]

    @property
    def has_own_title(self) -> bool:
        return bool(self.courses) and name_similarity(self.courses[0].name, self.title) >= 0.5

    @property
    def is_prose(self) -> bool:
        """Whether the code stands in a sentence, such as "Take CS101 with a grade of C"."""
        if self.by_name or self.has_own_title or self.kind == "transfer" or self.is_exam_below:
            return False
        around = sorted([*self.title, *self.before, self.anchor], key=lambda token: token.place)
        if _follows_a_word(around.index(self.anchor), around):
            return True
        words = [*self.title, *self.tokens]
        small = [token for token in words if token.kind == "word" and token.text.islower()]
        starts_small = bool(self.title) and self.title[0] in small and len(small) > 1
        is_long = sum(token.kind == "word" for token in self.before) > 3 and not self.line.in_table
        return starts_small or is_long or has_phrase(words, "note")

    @property
    def kind(self) -> str:
        return self.label or self.section.kind

    def has_size(self, number: Decimal | None) -> bool:
        sizes = ((course.credits, course.credits_up_to or course.credits) for course in self.courses)
        return number is not None and any(least <= number <= most for least, most in sizes)


class RowReader:
    def __init__(self, finder: CourseFinder, values: ValueReader) -> None:
        self._finder, self.values = finder, values

    def rows(self, line: DocumentLine, tokens: Sequence[LineToken], in_transfer: bool) -> list[ResultRow]:
        """Returns a line's row, a row for each entry of a list, or nothing if it is about no course."""
        mentions = [m for m in self._finder.codes(line, tokens) if _is_real_code(m, tokens)]
        if len(starts := _label_starts(tokens, mentions)) > 1:
            parts = (tokens[start:end] for start, end in pairwise([*starts, len(tokens)]))
            return [row for part in parts for row in self.rows(line, part, in_transfer)]
        entries = self._entries(line, tokens, mentions)
        if len(entries) < 2 and not in_transfer and (halves := self._halves(line, tokens, mentions)):
            return halves
        if len(entries) < 2:
            row = self._row(line, tokens, mentions, in_transfer)
            return [row] if row else []
        found = [
            self._row(line, entry, self._finder.codes(line, entry), in_transfer=False) for entry in entries
        ]
        rows = [row for row in found if row]
        for row in rows[1:]:
            row.label = row.label or rows[0].label
        if rows and not any(row.values for row in rows[:-1]):
            # In "CS101, CS102 in progress" the word may be meant for both, but only a pass or fail does harm.
            shared = [token for token in rows[-1].values if token.meaning in ("open", "enrolled")]
            for row in rows[:-1]:
                row.after += shared
        return rows

    def exam_row(self, line: DocumentLine, tokens: Sequence[LineToken], above: ResultRow) -> ResultRow | None:
        """Reads a line with a term or date and a result as an attempt at the course above it."""
        first = [token for token in tokens if token.span == tokens[0].span] if len(line.spans) > 2 else []
        title = first if any(token.kind == "word" for token in self.values.read(first)) else []
        values = self.values.read(tokens[len(title) :])
        kinds = {token.kind for token in values}
        if kinds.isdisjoint(("term", "date")) or kinds.isdisjoint(("outcome", "number", "letter")):
            return None
        return replace(
            above, line=line, title=title, before=[], after=values, anchor=tokens[0], is_exam_below=True
        )

    def _halves(
        self, line: DocumentLine, tokens: Sequence[LineToken], mentions: Sequence[CourseMatch]
    ) -> list[ResultRow]:
        """Splits a line copied from a page in two columns into its two rows, whose terms are then unknown."""
        if len(mentions) != 2 or line.in_table:
            return []
        parts = (tokens[: mentions[1].start], tokens[mentions[1].start :])
        found = (self._row(line, part, self._finder.codes(line, part), in_transfer=False) for part in parts)
        rows = [row for row in found if row and row.has_own_title and row.values and not row.before]
        for row in rows:
            row.label = "plain"
        return rows if len(rows) == 2 else []

    def _entries(
        self, line: DocumentLine, tokens: Sequence[LineToken], mentions: list[CourseMatch]
    ) -> list[Sequence[LineToken]]:
        ours = {mention.start for mention in mentions}
        if not ours:
            mentions = list(self._finder.names(tokens))
            ours = {mention.start for mention in mentions}
        others = {m.start for m in other_codes(line, tokens) if not tokens[m.start].number} if ours else set()
        ends = {mention.end for mention in mentions}
        starts = sorted(ours | others)
        cuts = [
            at
            for at in starts[1:]
            if tokens[at - 1].text in ",;"
            or (at in ours and is_word_of(tokens[at - 1], "and") and at - 1 in ends)
            or (at in ours and at in ends and (len(mentions) > 2 or mentions[-1].end == len(tokens)))
        ]
        parts = (tokens[start:end] for start, end in pairwise([0, *cuts, len(tokens)]))
        return [part[:-1] if part and is_word_of(part[-1], "and") else part for part in parts]

    def _row(
        self, line: DocumentLine, tokens: Sequence[LineToken], mentions: list[CourseMatch], in_transfer: bool
    ) -> ResultRow | None:
        if not mentions:
            return self._without_code(line, tokens)
        again = [tokens[m.start] for m in mentions if m.courses == mentions[0].courses]
        if line.in_table and len(again) > 1 and again[0].offset and not again[1].offset:
            # An export may start each row with a key that repeats its course and term.
            rest = [token for token in tokens if token.span != again[0].span]
            return self._row(line, rest, self._finder.codes(line, rest), in_transfer)
        titled = [
            m
            for m in mentions
            if name_similarity(m.courses[0].name, _tokens_after_code(m, mentions, tokens)) >= 0.5
        ]
        mention = titled[-1 if in_transfer else 0] if titled else mentions[0]
        others = [m for m in other_codes(line, _without_terms(tokens)) if not tokens[m.start].number]
        if in_transfer and (not titled or mentions[-1].end == len(tokens)):
            mention = mentions[-1]  # What was taken elsewhere comes first, and then what it counts as.
        elif not titled:
            named = self._without_code(line, tokens)
            if named and named.courses and set(named.courses).isdisjoint(mention.courses):
                return named
        row = self._split(line, tokens, mention)
        earlier = [m for m in others if m.end <= mention.start]
        row.has_other_code = any(m.end <= mention.start or m.start >= mention.end for m in others)
        if in_transfer:
            later = any(m.start >= mention.end and len(tokens[m.start].key) > 2 for m in others)
            is_other_title = bool(row.title) and not name_similarity(mention.courses[0].name, tokens)
            row.is_foreign = not earlier and (is_other_title or (later and not row.has_own_title))
        elif earlier and earlier[0].start == 0 and not titled and mention.start > earlier[0].end + 1:
            return self._split(line, tokens, earlier[0])  # Another course's title has this code in it.
        return row

    def _without_code(self, line: DocumentLine, tokens: Sequence[LineToken]) -> ResultRow | None:
        codes = list(other_codes(line, _without_terms(tokens)))
        for name in self._finder.names(tokens):
            apart = (c for c in codes if c.end <= name.start or c.start >= name.end)
            outside = [code for code in apart if not _follows_a_word(code.start, tokens)]
            skipped = {token for code in outside for token in tokens[code.start : code.end]}
            before = self.values.read([t for t in tokens[: name.start] if t not in skipped])
            after = self.values.read([t for t in tokens[name.end :] if t not in skipped])
            title = list(tokens[name.start : name.end])
            if not _is_whole_title(before, title, after, None if outside else name.courses):
                continue
            # A short number after the name is a value, and no code.
            values = [c for c in outside if tokens[c.start].number and len(tokens[c.end - 1].key) <= 3]
            outside = [code for code in outside if code.end <= name.start or code not in values]
            after = after if outside else self.values.read(tokens[name.end :])
            code = printed_text(line, tokens[outside[0].start : outside[0].end]) if outside else ""
            label = _section_kind_of_label(tokens[: name.start])
            return ResultRow(line, name.courses, code, title, before, after, title[0], label, by_name=True)
        starting = [code for code in codes if sum(t.kind == "word" for t in tokens[: code.start]) <= 3]
        return self._split(line, tokens, starting[0]) if starting else None

    def _split(self, line: DocumentLine, tokens: Sequence[LineToken], mention: CourseMatch) -> ResultRow:
        name = mention.courses[0].name if mention.courses else ""
        before, after = list(tokens[: mention.start]), list(tokens[mention.end :])
        leads = (name_similarity(name, before), _has_words(before)) > (
            name_similarity(name, after),
            _has_words(after),
        )
        side = before if leads else after
        start, end = self._title(line, side, name)
        title = side[start:end]
        rest = [*self.values.read(side[:start]), *self.values.read(side[end:])]
        before, after = (rest, self.values.read(after)) if leads else (self.values.read(before), rest)
        code = printed_text(line, tokens[mention.start : mention.end])
        anchor, label = tokens[mention.start], _section_kind_of_label(tokens[: mention.start])
        return ResultRow(line, mention.courses, code, title, before, after, anchor, label, mention.suffix)

    def _title(self, line: DocumentLine, tokens: Sequence[LineToken], name: str) -> tuple[int, int]:
        """Returns the title's start and end, so that its "Failure", "U" or "C" is not read as a result."""
        by_place = {token.place: token for token in self.values.read(tokens)}
        read = [by_place.get(token.place) for token in tokens]
        words = [at for at, token in enumerate(read) if token and token.kind == "word" and len(token.key) > 2]
        places = name_places(name, tokens)
        if not places and not words:
            return 0, 0
        start = min(places or words)
        span = tokens[start].span
        while start and tokens[start - 1].span == span and _may_lead(read[start - 1], line):
            start -= 1
        end = max([at for at in places if tokens[at].span == span], default=start) + 1
        fills_span = len(line.spans) > max(2, span + 1) or (line.in_table and span + 1 < len(line.spans))
        is_whole = len(places) >= len(name_words(name)) > 0
        for at in range(end, len(tokens)):
            token = read[at]
            if tokens[at].span != span or _ends_title(tokens, read, at):
                break
            if token and is_whole and not fills_span and (token.kind != "word" or token.text.islower()):
                end += token.text in _NUMERALS and at + 1 < len(tokens) and at == end
                break
            is_last = at + 1 == len(tokens) or tokens[at + 1].span != span
            if line.page and is_last and token and token.kind == "letter" and is_grade(token) and is_whole:
                break  # A long title reaches the column of grades.
            if fills_span or (token and token.kind == "word") or tokens[at].text in _NUMERALS[1:]:
                end = at + 1
        return start, end


def _label_starts(tokens: Sequence[LineToken], mentions: Sequence[CourseMatch]) -> list[int]:
    """Returns the index at which each list starts in a line such as "Passed: CS101; Failed: CS110"."""
    starts = [0]
    for above, mention in pairwise(mentions):
        if tokens[mention.start - 1].text == ":":
            signs = [at + 1 for at in range(above.end, mention.start - 1) if tokens[at].text in ",;"]
            start = max(signs, default=above.end)
            starts += (
                [start]
                if _section_kind_of_label(tokens[start : mention.start]) not in (None, "plain")
                else []
            )
    return starts


def _tokens_after_code(
    mention: CourseMatch, mentions: Sequence[CourseMatch], tokens: Sequence[LineToken]
) -> Sequence[LineToken]:
    """Returns the tokens after a code, up to a code in a later cell. A requirement may name several."""
    later = (m.start for m in mentions if tokens[m.start].span > tokens[mention.end - 1].span)
    return tokens[mention.end : next(later, None)]


def _follows_a_word(at: int, tokens: Sequence[LineToken]) -> bool:
    """Whether a token follows a lower-case word, as a code does in a sentence: "needed for HI210"."""
    before = tokens[at - 1]
    return at > 0 and before.span == tokens[at].span and before.text.isalpha() and before.text.islower()


def _has_words(tokens: Sequence[LineToken]) -> bool:
    words = (token.key for token in with_terms(tokens) if token.kind == "word" and token.key.isalpha())
    return any(len(word) > 4 and word not in result_words() for word in words)


def _may_lead(token: LineToken | None, line: DocumentLine) -> bool:
    if token is None or token.kind in ("sign", "term", "date", "number"):
        return False
    if line.in_table or token.kind == "word":
        return True
    if len(token.text) == 1 and token.text.isalpha() and len(line.spans) > 2:
        return not any(map(str.isdigit, line.spans[token.span].text[: token.offset]))
    return len(token.key) > 2 and (token.kind != "outcome" or len(line.spans) > 2)


def _ends_title(tokens: Sequence[LineToken], read: Sequence[LineToken | None], at: int) -> bool:
    token = read[at]
    if tokens[at].text in "([":
        following = read[at + 1] if at + 1 < len(read) else None
        return following is not None and following.kind == "outcome"
    if token is None:
        return False
    is_figure = token.kind == "number" and not token.text.isdigit()
    is_term = token.kind == "term" and not tokens[at].text.isdigit()
    return is_figure or is_term or token.kind == "date" or bool(token.role)


def _without_terms(tokens: Sequence[LineToken]) -> list[LineToken]:
    """Returns the tokens with those of terms and dates blanked out, so that all keep their indexes."""
    kept = set(with_terms(tokens))
    result = []
    for at, token in enumerate(tokens):
        # The number of "HIST 2010" is no year.
        is_number = at and token.text.isdigit() and tokens[at - 1] in kept and tokens[at - 1].text.isupper()
        blank = LineToken("", "", "sign", token.span, token.offset, token.start, token.end)
        result.append(token if token in kept or is_number else blank)
    return result


def _is_real_code(mention: CourseMatch, tokens: Sequence[LineToken]) -> bool:
    """Whether a match really is a code. A mere number or word needs its title, or a code's usual place."""
    text = "".join(token.text for token in tokens[mention.start : mention.end])
    if any(map(str.isalpha, text)) and any(map(str.isdigit, text)):
        return True
    name, rest = mention.courses[0].name, tokens[mention.end :]
    before = with_terms(tokens[: mention.start])
    if any(map(str.isalpha, text)):
        is_exact = text == mention.courses[0].short_name and len(text) > 2
        return is_exact or not before or before[-1].text in ",;:"
    if name_similarity(name, rest) >= 0.5 or name_similarity(name, before) >= 0.5:
        return True
    is_term = tokens[mention.start] not in with_terms(tokens) and any(t.kind == "word" for t in rest)
    is_listed = (before and before[-1].text in ",;") or _section_kind_of_label(
        tokens[: mention.start]
    ) not in (None, "plain")
    leads = all(token.kind in ("term", "date", "sign") for token in before)
    return (leads or is_listed) and not is_term and not has_phrase(tokens, "total")


def _section_kind_of_label(before: Sequence[LineToken]) -> str | None:
    if has_phrase(before, "note"):
        return "elsewhere"
    colon = next((at for at, token in enumerate(before) if token.text == ":"), None)
    if colon is None:
        return "needed" if section_kind(before) == "needed" else None
    words = [token for token in before[: colon + 1] if token.span == before[colon].span]
    kind = section_kind(words) or ("needed" if section_kind(words[-3:]) == "needed" else None)
    is_unknown = kind == "plain" and len(words) > 2 and not any(t.key in heading_roles() for t in words)
    # Words that we do not know may undo the heading above.
    return None if kind in ("plain", "legend") and not is_unknown else kind


def _is_whole_title(
    before: Sequence[LineToken],
    title: Sequence[LineToken],
    after: Sequence[LineToken],
    courses: Sequence[Course] | None,
) -> bool:
    """Whether a name is the whole title: "Advanced Calculus" and "Calculus III" are not "Calculus"."""
    follows_word = before and before[-1].span == title[0].span and before[-1].kind in ("word", "outcome")
    if follows_word and heading_roles().get(before[-1].key) != "course":
        return False
    if not after or after[0].span != title[-1].span:
        return True
    first = after[0]
    if courses and first.text in ("1", "2", "3", "4") and not first.role and len(after) > 1:
        return first.number in {course.credits for course in courses} and after[1].kind != "number"
    is_remark = first.text.islower() and len(after) <= 3 and len(first.key) > 3
    return first.text not in _NUMERALS and (first.kind != "word" or is_remark)
