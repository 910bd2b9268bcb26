"""Decides each row's outcome from its words first, then its grade, credits earned and section heading."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from studyplanner.curriculum.formats.marks import (
    LETTER_GRADE,
    Result,
    grade_outcome,
    guess_mark_scale,
    lower_is_better,
    outcome_by_pass_grade,
)
from studyplanner.curriculum.formats.transcript.evidence import (
    PASS_WORDS,
    ResultFinder,
    is_under_grades,
    letter_grades,
    number_in,
)
from studyplanner.curriculum.formats.transcript.headers import RESULT_ROLES, SIZE_ROLES, heading_roles
from studyplanner.curriculum.formats.transcript.legend import PASS_OR_FAIL, Legend
from studyplanner.curriculum.formats.transcript.rows import ResultRow
from studyplanner.curriculum.formats.transcript.sections import PASSING
from studyplanner.curriculum.formats.transcript.terms import combine_term_labels, term_sort_key
from studyplanner.curriculum.formats.transcript.tokens import LineToken, has_phrase, is_word_of
from studyplanner.curriculum.formats.values import spell_grade
from studyplanner.curriculum.grouping import grouped
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.ungraded import PASS_FAIL, TRANSFERRED
from studyplanner.files import parse_number

_STATUSES = {
    "pass": "passed",
    "exempt": "passed",
    "fail": "failed",
    "open": "in_progress",
    "withdrawn": "withdrawn",
    "audit": "withdrawn",
    "ignore": "not_taken",
}
_OF_SECTIONS = {"failed": "failed", "running": "in_progress", "withdrawn": "withdrawn", "needed": "not_taken"}
_MEETING = re.compile(r"\b[MTWRF][MTWRFuhoe]{0,5} +\d\d?:\d\d")
"""Matches a meeting time. In a timetable, a letter is a section or a day, and no grade."""


@dataclass
class RowOutcome:
    status: str
    """An attempt's status, or else `withdrawn`, `not_taken`, `blank` or `unclear`."""
    grade: str | None = None
    shown: str = ""
    """The row's words about its result, to be quoted if they are unclear."""
    is_transfer: bool = False
    speaks_against: bool = False
    """Whether a known word says that the course is not passed, or not yet."""
    is_assumed: bool = False
    """Whether the status rests on a pass mark that nobody stated."""
    is_pass_fail: bool = False
    """Whether a word such as "Pass" stands in place of the grade, and an area limits such results."""


class GradeReader(ResultFinder):
    """Tells whether a row's grade is a pass, apart from the row's words and its section."""

    def __init__(self, rows: Sequence[ResultRow], legend: Legend, programme: Programme) -> None:
        super().__init__(rows, legend, programme)
        marks = [token.out_of or token.number or Decimal(0) for row in rows for token in self.marks(row)[:1]]
        self.scale = guess_mark_scale(marks, programme.grades, has_gpa=legend.has_grade_points)

    def outcome(self, row: ResultRow) -> RowOutcome | None:
        marks, letters = self.marks(row), [t for t in self.letters(row) if not self.meaning(t)]
        grade = next(self._grades_in(row, letters, marks), None)
        if not marks and not letters:
            return RowOutcome("blank", grade) if grade else None
        status, is_assumed = self._grade_status(row, letters, marks)
        return RowOutcome(status or "unclear", grade, is_assumed=is_assumed)

    def _grades_in(self, row: ResultRow, letters: list[LineToken], marks: list[LineToken]) -> Iterator[str]:
        """Yields what may be the row's grade: first what the programme lists, then honours, then the rest."""
        for token in (*self.letters(row), *row.of_kind("outcome"), *marks):
            is_code = token.kind == "letter" and token not in letters and token.text.upper() in PASS_FAIL
            text = token.text if token.number is None else f"{token.number:f}"
            if not is_code or marks or token in self.pass_codes(row):
                yield from filter(None, [spell_grade(text, self.programme.grades)])
        if any(t.key.startswith("30") and t.number is None and self.meaning(t) == "pass" for t in row.values):
            yield "30"
        yield from (t.text for t in letters if LETTER_GRADE.fullmatch(t.text) and t.text != "F")
        yield from (f"{t.number:f}" for t in marks)

    def _grade_status(
        self, row: ResultRow, letters: Sequence[LineToken], marks: Sequence[LineToken]
    ) -> tuple[Result | None, bool]:
        earned = self.earned(row)
        stated = {self._stated(token) for token in marks} - {None}
        by_letter = [self._letter_status(token.text) for token in letters]
        if len(by_letter) > 1 and by_letter[0] and letters[1].text in ("E", "I", "R"):
            by_letter = by_letter[:1]  # The second letter marks a repeated course.
        known = set(by_letter) - {None}
        plain = stated if stated and (self.programme.pass_grade or not known) else known
        if len(plain) > 1:
            return None, False
        if plain:
            result = plain.pop()
            if letters and self._may_fail(letters[0]):
                return (None if earned is None else "passed" if earned else "failed"), False
            disagrees = earned is not None and earned != (result == "passed")
            return (None if disagrees and (not earned or number_in(row, "earned")) else result), False
        usual = {self.scale.outcome(token.number or Decimal(0)) for token in marks}
        if earned is not None and (marks or earned or letters[0].text == "E"):
            return ("passed" if earned else None if usual == {"passed"} else "failed"), False
        if not marks or len(usual) > 1 or any(token.text != "E" for token in letters):
            return None, False
        return usual.pop(), self.scale.assumes(marks[0].number or Decimal(0))

    def _may_fail(self, token: LineToken) -> bool:
        """Whether a D may be a fail, because the programme's scale has no F and ends in D."""
        grades = self.programme.grades
        is_stated = self.programme.pass_grade or token.text in self.legend.meanings
        return not (is_stated or isinstance(grades, str)) and token.text[0] == grades[-1][0] == "D"

    def _stated(self, token: LineToken) -> Result | None:
        mark, least = token.number or Decimal(0), parse_number(self.programme.pass_grade or "")
        if token.out_of and least is not None and not token.out_of / 4 < least < token.out_of:
            return None  # The programme's pass mark is on another scale.
        return outcome_by_pass_grade(f"{mark:f}", self.programme) or self.legend.outcome(mark)

    def _letter_status(self, letter: str) -> Result | None:
        by_legend = PASS_OR_FAIL.get(self.legend.meanings.get(letter, ""))
        return (
            outcome_by_pass_grade(letter, self.programme)
            or by_legend
            or grade_outcome(letter, self.programme)
        )


class OutcomeReader:
    """Decides a row's outcome, by weighing its words, its grade and its section against each other."""

    def __init__(self, rows: Sequence[ResultRow], legend: Legend, programme: Programme) -> None:
        ours = [row for row in rows if row.courses]
        self.grades = GradeReader(ours, legend, programme)
        stated = {self.grades.meaning(token) for row in ours for token in row.with_role("status")}
        self._states_results, self._states_fails = bool(stated & {"pass", "fail"}), "fail" in stated
        with_grades = [row for row in ours if self.grades.has_grade(row)]
        enrolled = [row for row in with_grades if any(t.meaning == "enrolled" for t in row.values)]
        self._stays_enrolled = 2 * len(enrolled) > len(with_grades)
        """Whether the file says "enrolled" even beside courses that have ended."""
        self._shows_grades = any(self.grades.marks(row) or letter_grades(row) for row in ours)
        self._limits_pass_fail = any(area.max_pass_fail is not None for area in programme.areas())
        self._last_term = max(filter(None, map(_term_position, ours)), default=None)
        self._sections = grouped(ours, lambda row: row.section)
        self._first_terms = {
            section: min(filter(None, map(_term_position, own)), default=None)
            for section, own in self._sections.items()
        }
        self._graded = {row.section for row in with_grades}

    def outcome(self, row: ResultRow) -> RowOutcome:
        words = self.grades.words(row)
        meanings = set(words.values())
        by_grade = self.grades.outcome(row)
        if "enrolled" in meanings and self._states_results:
            meanings.add("open")  # Where no row states a result, "enrolled" says only that nobody left.
        if "finished" in meanings and self._states_fails and by_grade and by_grade.status == "unclear":
            meanings.add("pass")  # The same column names the fails.
        status = _status_from_words(meanings, by_grade.status if by_grade else None)
        if by_grade and self._is_contradicted(row, status, by_grade, words):
            status = "unclear"
        if status == "failed" and {token.key for token in words} == {"n"} and _has_unknown_result(row):
            status = "unclear"  # N is a fail at some universities, and recognised credit at others.
        is_by_grade = status is None and by_grade is not None and by_grade.status != "blank"
        outcome = by_grade or RowOutcome("blank")
        if not is_by_grade:
            outcome = RowOutcome(status or self._without_result(row, meanings), outcome.grade)
        # In a list of running courses, a word for a pass may be about only a part of the course.
        if is_by_grade or (status == "passed" and row.kind == "running" and "exempt" not in meanings):
            outcome.status = self._under_heading(row, outcome)
        is_transfer = "exempt" in meanings or row.kind == "transfer"
        is_needed = row.label == "needed" or (row.kind == "needed" and row.by_name and not row.term)
        if is_needed and not row.of_kind("term", "date"):
            outcome = RowOutcome("not_taken")
        elif outcome.status == "passed" and _is_doubtful_pass(row, words, is_transfer=is_transfer):
            outcome.status = "unclear"
        keeps_grade = outcome.status in ("passed", "failed", "unclear")
        # Beside another university's course, the grade is on its scale.
        keeps_grade &= row.kind != "transfer" or (row.has_own_title and not row.has_other_code)
        outcome.grade = outcome.grade if keeps_grade else None
        if outcome.status == "passed" and not outcome.grade:
            codes = [t for t in words if t.text.upper() == TRANSFERRED]
            codes += self.grades.pass_codes(row) if keeps_grade else []
            outcome.grade = codes[0].text.upper() if codes else None
            is_plain = self._limits_pass_fail and not (codes or is_transfer)
            outcome.is_pass_fail = is_plain and any(self._replaces_grade(row, token) for token in words)
        outcome.shown = " ".join(t.text for t in row.values if t in words or t.role in RESULT_ROLES)
        outcome.is_transfer, outcome.speaks_against = is_transfer, not meanings.issubset(PASS_WORDS)
        return outcome

    def _replaces_grade(self, row: ResultRow, token: LineToken) -> bool:
        is_in_place = self._shows_grades or is_under_grades(row, token)
        return is_word_of(token, "ungraded_pass") or (is_in_place and is_word_of(token, "plain_pass"))

    def _is_contradicted(
        self, row: ResultRow, status: str | None, by_grade: RowOutcome, words: Mapping[LineToken, str]
    ) -> bool:
        """Whether the words are in doubt: the grade plainly fails, or they are a guess or about a part."""
        if status is None:
            is_enrolled = any(token.meaning == "enrolled" for token in words) and not self._stays_enrolled
            may_be_section = is_enrolled and self.grades.letters(row)
            return by_grade.status == "passed" and bool(may_be_section or _ends_in_a_word(row))
        if status == "withdrawn":
            return bool(
                "finished" in words.values() and by_grade.status != "failed" and self.grades.marks(row)
            )
        programme = self.grades.programme
        is_guessed = row.header is None and all(t.kind == "letter" and len(t.key) == 2 for t in words)
        fails = any(token.text == "F" for token in row.with_role(*RESULT_ROLES)) or (
            by_grade.status == "failed" and lower_is_better(programme.grades) and programme.pass_grade is None
        )
        is_opposite = {status, by_grade.status} == {"passed", "failed"}
        return is_opposite and (is_guessed or fails or has_phrase(row.tokens, "part"))

    def _under_heading(self, row: ResultRow, outcome: RowOutcome) -> str:
        """Returns the status that an outcome has under the heading of the row's section."""
        marks = self.grades.marks(row)
        match outcome.status, row.kind:
            case "unclear", "passed" | "transfer" if self.grades.earned(row) is None:
                return "passed"
            case "unclear", "failed" if marks and self.grades.earned(row) is None:
                return "failed"
            case "unclear", "completed" if marks and not self.grades.scale.passes:
                return "passed" if 3 <= (marks[0].number or 0) <= 5 else "unclear"
            case "failed", "passed" if outcome.is_assumed:
                return "unclear"
            case "passed", "failed" | "withdrawn" | "running":
                # A section of running courses may have ended without a heading that we know.
                own, first = self._sections.get(row.section, [row]), self._first_terms.get(row.section)
                is_past = first is not None and first < (self._last_term or first)
                has_ended = is_past or (not self.grades.has_grade(own[0]) and row.term != own[0].term)
                return "passed" if has_ended and row.kind == "running" and not row.label else "unclear"
        return outcome.status

    def _without_result(self, row: ResultRow, meanings: set[str]) -> str:
        earned = self.grades.earned(row)
        if "enrolled" in meanings:
            return "in_progress"
        if _has_unknown_result(row):
            return "unclear"
        if row.kind in _OF_SECTIONS:
            return _OF_SECTIONS[row.kind]
        loose = row.with_role("", "unknown", "remark")
        if any(token.kind == "letter" and LETTER_GRADE.fullmatch(token.text) for token in loose):
            return "unclear"
        if "finished" in meanings:
            return "unclear" if earned is False else "passed"
        if row.kind in PASSING and earned is not False:
            # Among rows with grades, one without is no pass.
            return "passed" if row.label or row.section not in self._graded or earned else "blank"
        has_results = self._graded or row.header is None or row.header.has(*RESULT_ROLES)
        return "passed" if earned and not has_results else "blank"


def _status_from_words(meanings: set[str], by_grade: str | None) -> str | None:
    """Returns the status that a row's words give, or None if they leave it to the grade."""
    statuses = {_STATUSES[meaning] for meaning in meanings if meaning in _STATUSES}
    if "absent" in meanings:
        return "failed" if "failed" in (*statuses, by_grade) and "passed" not in statuses else "unclear"
    if "withdrawn_failing" in meanings:
        return "unclear"
    if "unsettled" in meanings:
        return statuses.pop() if statuses in ({"in_progress"}, {"failed"}) else "unclear"
    if statuses == {"withdrawn", "in_progress"}:
        return "withdrawn"
    if len(statuses) > 1:
        return "unclear"
    return statuses.pop() if statuses else None


def _is_doubtful_pass(row: ResultRow, words: Collection[LineToken], *, is_transfer: bool) -> bool:
    is_spelled_out = any(token.kind == "outcome" or token.key in ("p", "s", "cr") for token in words)
    earns_none = number_in(row, "earned") == 0 and (not row.courses or row.courses[0].credits != 0)
    return (
        row.is_prose
        or (row.header is None and bool(_MEETING.search(row.line.text)))
        or (earns_none and not (is_transfer or is_spelled_out))
        or (row.kind == "needed" and not row.term and not row.of_kind("term", "date"))
        or (row.is_exam_below and not any(row.has_size(t.number) for t in row.with_role(*SIZE_ROLES)))
    )


def _has_unknown_result(row: ResultRow) -> bool:
    return any(token.role in RESULT_ROLES for token in row.tokens if token.kind == "word")


def _ends_in_a_word(row: ResultRow) -> bool:
    """Whether an unknown word ends the row right after the grade, which that word may undo."""
    tokens = [token for token in row.after if token.key]
    if row.header or len(tokens) < 2 or tokens[-2].role not in RESULT_ROLES:
        return False
    last = tokens[-1]
    is_long_word = last.kind == "word" and last.text.islower() and len(last.key) > 6
    return is_long_word and last.key not in heading_roles()


def _term_position(row: ResultRow) -> tuple[int, int] | None:
    return term_sort_key(combine_term_labels(row.term_labels) or row.term)
