"""Finds what a row says about its result: marks, letter grades, words for outcomes, and credits earned."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from mining.logs import languages
from studyplanner.curriculum.formats.marks import (
    HIGHEST_MARK,
    LETTER_GRADE,
    lower_is_better,
    outcome_by_pass_grade,
)
from studyplanner.curriculum.formats.transcript.headers import RESULT_ROLES, SIZE_ROLES
from studyplanner.curriculum.formats.transcript.legend import Legend
from studyplanner.curriculum.formats.transcript.rows import ResultRow
from studyplanner.curriculum.formats.transcript.tokens import LineToken, result_words
from studyplanner.curriculum.formats.transcript.values import is_grade, is_qualified
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.ungraded import PASS_FAIL

PASS_WORDS = ("pass", "exempt", "finished")
_FLAGS = {"yes": "pass", "no": "fail"}
_NO_RESULT_ROLES = ("course", "requirement", "title", "term", "points", "attempt")


class ResultFinder:
    """Finds the results in a row, given how the whole transcript writes them."""

    def __init__(self, rows: Sequence[ResultRow], legend: Legend, programme: Programme) -> None:
        self.programme, self.legend = programme, legend
        lacks_pass_mark = programme.pass_grade is None and isinstance(programme.grades, str)
        if lacks_pass_mark and legend.pass_mark is not None:
            self.programme = replace(programme, pass_grade=str(legend.pass_mark))
        has_grades = any(row.header and row.header.has("grade", "mark") for row in rows)
        self._grade_roles = ("", "grade", "mark") if has_grades else ("", *RESULT_ROLES)
        kinds = Counter(t.kind for row in rows for t in row.with_role("grade"))
        self._is_lettered = kinds["letter"] > 2 * kinds["number"]
        marked = [row for row in rows if self.marks(row)]
        beside = Counter(t.text for row in marked for t in row.of_kind("letter") if not is_grade(t))
        common = {text for text, count in beside.items() if count > max(3, len(marked) / 2)}
        self._no_grades = common - legend.meanings.keys()
        """The unknown codes that stand beside most marks, and so are about something other than results."""
        self._omits_unit = any(
            not _credit_unit_token(row) for row in rows if self.marks(row) or letter_grades(row)
        )
        self._credits_are_earned = self._credits_mean_earned(marked)

    def has_grade(self, row: ResultRow) -> bool:
        return bool(self.marks(row) or self.letters(row))

    def marks(self, row: ResultRow) -> list[LineToken]:
        if row.kind == "transfer" and row.header is None:
            return []  # The numbers are scores of exams taken elsewhere.
        found = [t for t in row.with_role(*RESULT_ROLES) if self._is_mark(row, t)]
        if found and lower_is_better(self.programme.grades):
            # Larger numbers beside a grade from 1 to 6 are points, and 0 stands for no grade.
            found = [t for t in found if t.number and 0 < t.number <= 6] or [t for t in found if t.number]
        return [token for token in found if token.role != "status"] or found

    def _is_mark(self, row: ResultRow, token: LineToken) -> bool:
        """Whether a value under grades is a mark, and not the credits or points of a row without a grade."""
        is_unlike = (self._is_lettered and token.role == "grade") or token.text.endswith((".000", ".500"))
        is_misplaced = is_unlike and not token.out_of and (token.number == 0 or row.has_size(token.number))
        return token.number is not None and token.number <= HIGHEST_MARK and not is_misplaced

    def letters(self, row: ResultRow) -> list[LineToken]:
        return [t for t in row.of_kind("letter") if t.role in RESULT_ROLES and t.text not in self._no_grades]

    def _credits_mean_earned(self, marked: Sequence[ResultRow]) -> bool:
        """Whether the column of credits is 0 or empty for the weak results, and for those alone."""
        sign = -1 if lower_is_better(self.programme.grades) else 1
        marks = {row: sign * (self.marks(row)[0].number or 0) for row in marked if row.courses[0].credits}
        earning = [mark for row, mark in marks.items() if number_in(row, "credits")]
        others = [mark for row, mark in marks.items() if not number_in(row, "credits")]
        return bool(earning and others) and max(others) < min(earning)

    def earned(self, row: ResultRow) -> bool | None:
        """Whether the row says that credits were earned. None if it does not tell."""
        if row.courses and not row.courses[0].credits:
            return None
        earned = number_in(row, "earned")
        if earned is None and self._credits_are_earned and self.marks(row):
            return bool(number_in(row, "credits"))
        if earned is None and number_in(row, "credits") == 0 and self.has_grade(row):
            return False
        return None if earned is None else earned > 0

    def words(self, row: ResultRow) -> dict[LineToken, str]:
        """Returns each token that states an outcome in words or by a code, with its key of [outcomes]."""
        found = {}
        loose = [] if row.has_own_title else [token for token in row.title if token.text.islower()]
        tokens = sorted([*row.tokens, *loose], key=lambda token: token.place)
        stated = row.with_role(*RESULT_ROLES, "earned")
        lengths = Counter(token.span for token in tokens if token.kind == "word" and token.text.islower())
        # A remark of several words is the student's own, and does not speak against the result.
        loose += [t for t in tokens if stated and t.role == "remark" and lengths[t.span] > 2]
        for at, token in enumerate(tokens):
            if token not in loose and (meaning := self.meaning(token)):
                is_pass = meaning in PASS_WORDS and token.kind == "outcome"
                found[token] = "unsettled" if is_pass and is_qualified(tokens, at) else meaning
        return found

    def meaning(self, token: LineToken) -> str | None:
        if token.role == "dropped":
            known = languages.keys("outcomes").get(token.key)
            is_ticked = token.kind == "date" or token.key in ("d", "x") or known in ("yes", "withdrawn")
            return "withdrawn" if is_ticked else None
        if token.kind not in ("letter", "outcome", "word") or token.role in _NO_RESULT_ROLES:
            return None
        meaning = self.legend.meanings.get(token.text) or result_words().get(token.key)
        is_praise = meaning == "pass" and token.kind == "outcome" and token.key in languages.keys("codes")
        if is_praise and token.role not in self._grade_roles:
            return None  # "Good" may be a standing or a comment.
        if token.kind == "word":
            return meaning if token.text in self.legend.meanings or token.text.isupper() else None
        if meaning in _FLAGS or token.key == "x":
            is_flag = token.role in ("status", "earned") or (token.role == "grade" and token.key == "n")
            return _FLAGS.get(meaning or "", "pass" if token.role == "earned" else None) if is_flag else None
        if token.kind == "letter" and self._is_ranked(token):
            return None
        if token.role in (*RESULT_ROLES, "earned") or (token.kind == "outcome" and token.role != "other"):
            return meaning
        # Elsewhere a short code, or a word in a column about something else, can only speak against a pass.
        if token.kind == "outcome" and meaning in ("exempt", "audit"):
            return meaning
        is_small_word = token.kind == "letter" and token.text.islower()
        is_telling = meaning in ("withdrawn", "open", "enrolled") and not is_small_word
        is_against = is_telling or (token.role == "remark" and meaning != "pass")
        return meaning if is_against and len(token.key) > 1 else None

    def _is_ranked(self, token: LineToken) -> bool:
        """Whether a letter is a grade on a scale, which the programme's `pass_grade` may judge."""
        is_graded = LETTER_GRADE.fullmatch(token.text.upper()) or outcome_by_pass_grade(
            token.text, self.programme
        )
        return bool(is_graded) and self.legend.meanings.get(token.text) in (None, "pass", "fail")

    def pass_codes(self, row: ResultRow) -> list[LineToken]:
        """Returns a row's P, S or CR if it is the result, and no code for a season, a seminar or credits."""
        words = self.words(row)
        unit = None if self._omits_unit else _credit_unit_token(row)
        codes = [token for token in words if token.text.upper() in PASS_FAIL and token is not unit]
        is_decided = letter_grades(row) or any(
            meaning in PASS_WORDS and token.text.upper() not in PASS_FAIL for token, meaning in words.items()
        )
        return [t for t in codes if is_under_grades(row, t)] or ([] if is_decided else codes[-1:])


def letter_grades(row: ResultRow) -> list[LineToken]:
    return [t for t in row.with_role(*RESULT_ROLES) if LETTER_GRADE.fullmatch(t.text)]


def is_under_grades(row: ResultRow, token: LineToken) -> bool:
    return token.role in ("grade", "mark") and row.header is not None and row.header.has(token.role)


def _credit_unit_token(row: ResultRow) -> LineToken | None:
    """Returns the CR of "3 CR", where it is the unit of the row's only credits and not under grades."""
    sizes = [token for token in row.with_role(*SIZE_ROLES) if token.number is not None]
    after = (token for size, token in pairwise(row.tokens) if [size] == sizes and size.span == token.span)
    return next((token for token in after if token.key == "cr" and not is_under_grades(row, token)), None)


def number_in(row: ResultRow, *roles: str) -> Decimal | None:
    """Returns the row's first number in the first of the roles that has one."""
    return next((t.number for role in roles for t in row.with_role(role) if t.number is not None), None)


def credits_of(row: ResultRow) -> Decimal | None:
    return number_in(row, "earned", "credits", "attempted")
