"""Reads how each attempt ended. The outcome decides where there is one, and the grade elsewhere."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from mining.logs import names
from mining.logs.choices import LogChoices, ReadingRemark
from mining.logs.contents import ENOUGH_ROWS, holds_codes
from mining.logs.sheet import LogColumn, Mask, are_few_enough_to_skip
from mining.logs.text import number, quoted_list, squeezed
from mining.logs.vocabulary import MEANINGS, Meaning
from mining.logs.words import defers_to_grade, known_meaning, leading_word, word_key
from mining.translation import figure
from mining.translation import gettext as _

UNKNOWN = -1
_GERMAN_STEPS = {1.0, 1.3, 1.7, 2.0, 2.3, 2.7, 3.0, 3.3, 3.7, 4.0, 4.3, 4.7, 5.0}
_GERMAN_FAILS = {"nb", "nicht bestanden"}
_LEAST_AVERAGES = 5
_GERMAN_NAMES = ("note", "zensur")


@dataclass(frozen=True)
class NumericGrades:
    """A log's scale of numeric grades. A pass mark or direction that is None must be asked for."""

    lowest: float
    highest: float
    pass_mark: float | None
    best: Literal["high", "low"] | None
    plainly_german: bool = False

    def suits(self, pass_mark: float | None, best: str | None) -> bool:
        """Tells whether a pass mark and direction given for another file can suit these grades."""
        if best == "low":
            return self.highest <= max(6, 1.5 * (pass_mark or 0))
        if self.plainly_german:
            return best is None and pass_mark in (None, 4)
        if pass_mark is None or (best is None and self.best == "low" and pass_mark <= 4):
            return True
        return pass_mark < self.highest and (self.highest <= 6 or pass_mark > 0.3 * self.highest)

    def meaning(self, grade: float) -> Meaning | None:
        if self.pass_mark is None or self.best is None:
            return None
        if self.best == "high":
            return "pass" if grade >= self.pass_mark else "fail"
        # Exports write 0 for "no grade" on scales that start at 1.
        return "open" if grade <= 0 else "pass" if grade <= self.pass_mark else "fail"


@dataclass(frozen=True)
class OutcomeWord:
    text: str
    rows: int
    meaning: Meaning | None


@dataclass(frozen=True)
class AttemptResults:
    codes: NDArray[np.int8]
    """Each row's result, as a position in `MEANINGS`, or `UNKNOWN`."""
    column: LogColumn | None = None
    """For each row, the outcome, grade or remark from which its result was read."""
    words: tuple[OutcomeWord, ...] = ()
    scale: NumericGrades | None = None
    remarks: tuple[ReadingRemark, ...] = ()


def read_outcomes(
    outcome: LogColumn | None,
    grade: LogColumn | None,
    exceptions: LogColumn | None,
    rows: int,
    choices: LogChoices,
) -> AttemptResults:
    """Reads each row's result. `exceptions` holds words that overrule both the outcome and the grade."""
    column = _deciding_column(outcome, grade, choices)
    if column and exceptions:
        column = _overrule_rows(column, exceptions, exceptions.where(bool))
    if column is None or not column.counts:
        remark = ReadingRemark("columns", "The log has no outcomes or grades, so it gives habits only.")
        return AttemptResults(np.full(rows, MEANINGS.index("open"), np.int8), remarks=(remark,))
    given = {word_key(word): meaning for word, meaning in choices.outcomes.items()}
    codes_of_status = outcome.counts if outcome and _holds_status_codes(outcome, choices) else ()
    grades = {
        value: figure
        for value in column.counts
        if word_key(value) not in given
        and value not in codes_of_status
        and (figure := number(value)) is not None
    }
    words = _outcome_words(Counter({v: n for v, n in column.counts.items() if v not in grades}), given)
    meanings = {word_key(word.text): word.meaning for word in words}
    remarks = _word_remarks(words, given, column)
    scale = _infer_grade_scale(set(grades.values()), grade or column, choices) if grades else None
    if scale:
        meanings |= {word_key(value): scale.meaning(figure) for value, figure in grades.items()}
        graded = sum(column.counts[value] for value in grades)
        nobody = "pass" not in meanings.values() and graded >= ENOUGH_ROWS
        remarks.append(_scale_remark(scale, nobody))
    found = [meanings.get(word_key(value)) for value in column.values]
    codes = np.array([UNKNOWN if m is None else MEANINGS.index(m) for m in found], np.int8)[column.codes]
    return AttemptResults(codes, column, words, scale, tuple(remarks))


def _deciding_column(
    outcome: LogColumn | None, grade: LogColumn | None, choices: LogChoices
) -> LogColumn | None:
    if outcome and {number(value) for value in outcome.counts} - {None} <= {0, 1}:
        flags: dict[float | None, str] = {0: "0 (no)", 1: "1 (yes)"}
        outcome = outcome.renamed(lambda value: flags.get(number(value), value))
    if outcome is None or grade is None:
        return outcome or grade
    defers = outcome.where(defers_to_grade) | _rows_decided_by_grade(outcome, grade, choices)
    decides = outcome.where(bool) & ~(defers & grade.where(bool))
    return replace(_overrule_rows(grade, outcome, decides), name=outcome.name)


def _rows_decided_by_grade(outcome: LogColumn, grade: LogColumn, choices: LogChoices) -> Mask:
    """Marks rows whose grade decides: they say "enrolled" beside real grades, in a column without fails."""
    given = set(map(word_key, choices.outcomes))
    rows = outcome.where(lambda value: known_meaning(value) == "ignore" and word_key(value) not in given)
    if not rows.any() or "fail" in map(known_meaning, outcome.counts):
        return np.zeros_like(rows)
    for code in np.unique(outcome.codes[rows]):
        own = outcome.codes == code
        rows[own] = len(grade.only(own).counts) > 2
    return rows


def _overrule_rows(column: LogColumn, other: LogColumn, rows: Mask) -> LogColumn:
    codes = np.where(rows, other.codes, column.codes + len(other.values))
    return LogColumn(column.name, other.values + column.values, codes).renamed(str)


def _holds_status_codes(outcome: LogColumn, choices: LogChoices) -> bool:
    """Tells whether a status column holds numeric codes. A pass mark within their range makes them grades."""
    if not holds_codes(outcome) or names.rank_header(outcome.name, "outcome") != 1:
        return False
    highest = max(number(value) or 0 for value in outcome.counts)
    return choices.pass_mark is None or choices.pass_mark > highest


def _infer_grade_scale(deciding: set[float], column: LogColumn, choices: LogChoices) -> NumericGrades:
    """Works out the grading scale from all numeric grades, including those that an outcome overrules."""
    grades = deciding | {figure for value in column.counts if (figure := number(value)) is not None}
    lowest, highest = min(grades), max(grades)
    marks = grades - {0}
    german = _is_german_scale(marks, column)
    plainly = marks <= _GERMAN_STEPS and 5 in marks and any(mark < 3 and mark % 1 for mark in marks)
    if german and choices.best_grade != "high":
        pass_mark = 4.0 if choices.pass_mark is None else choices.pass_mark
        return NumericGrades(lowest, highest, pass_mark, "low", plainly)
    # Scales that end by 6 run both ways in different countries.
    best = choices.best_grade or ("high" if highest > 6 else None)
    return NumericGrades(lowest, highest, choices.pass_mark, best, plainly)


def _is_german_scale(marks: set[float], column: LogColumn) -> bool:
    if max(marks, default=0) <= 1 or not all(1 <= mark <= 4 or mark in _GERMAN_STEPS for mark in marks):
        return False
    if squeezed(re.split(r"[(\[]", column.name)[0]).endswith(_GERMAN_NAMES):
        return True
    if not _GERMAN_FAILS.isdisjoint(map(word_key, column.counts)):
        return True
    # Thirds up to 5.0 are German; a grade point average has thirds too, but stops short of 5.
    # Averaged German grades take any value up to 4.0, and then jump to 5.0.
    fractions = sum(bool(mark % 1) for mark in marks)
    return 5 in marks and fractions >= (1 if marks <= _GERMAN_STEPS else _LEAST_AVERAGES)


def _scale_remark(scale: NumericGrades, nobody_passes: bool) -> ReadingRemark:
    ends = {"lowest": figure(scale.lowest, "g"), "highest": figure(scale.highest, "g")}
    span = _("Grades run from %(lowest)s to %(highest)s.") % ends
    if nobody_passes and scale.pass_mark is not None and scale.best and scale.pass_mark > 1.5 * scale.highest:
        question = _("None is near %s. What is the pass mark?") % figure(scale.pass_mark, "g")
        return ReadingRemark("pass_mark", f"{span} {question}", True)
    if scale.pass_mark is not None and scale.best is not None:
        side = "more" if scale.best == "high" else "less"
        return ReadingRemark("pass_mark", f"{span} A grade of {scale.pass_mark:g} or {side} passes.")
    if scale.pass_mark is None:
        span += " " + _("What is the pass mark?")
    if scale.best is None:
        span += " " + _("Is the best grade the lowest or the highest?")
    return ReadingRemark("pass_mark", span, question=True)


def _outcome_words(counts: Counter[str], given: Mapping[str, Meaning]) -> tuple[OutcomeWord, ...]:
    """Lists each outcome word once, in its most common spelling, the most common word first."""
    spellings: dict[str, str] = {}
    rows: Counter[str] = Counter()
    for text, count in counts.most_common():
        spellings.setdefault(word_key(text), text)
        rows[word_key(text)] += count

    def meaning(key: str) -> Meaning | None:
        if chosen := given.get(key) or given.get(key.rstrip("+-")):
            return chosen
        # E is the last pass of the ECTS grades, which have an F, and the fail of some that have none.
        return None if key == "e" and "f" not in rows else known_meaning(key)

    return tuple(OutcomeWord(spellings[key], count, meaning(key)) for key, count in rows.most_common())


def _word_remarks(
    words: tuple[OutcomeWord, ...], given: Mapping[str, Meaning], column: LogColumn
) -> list[ReadingRemark]:
    remarks = []
    unknown = [word for word in words if word.meaning is None]
    slips = are_few_enough_to_skip(sum(word.rows for word in unknown), column.counts.total())
    if not slips or any(word_key(word.text) == "e" for word in unknown):
        text = _("What is meant by %s: a pass, a fail or something else?")
        text %= quoted_list(word.text for word in unknown)
        remarks.append(ReadingRemark("outcomes", text, question=True))
    if leading := {leading_word(w.text).lower() for w in words if word_key(w.text) not in given} - {""}:
        text = f"Phrases with {quoted_list(sorted(leading))} are read as that word alone."
        remarks.append(ReadingRemark("outcomes", text))
    assumed = {word_key(word.text) for word in words if word.meaning == "pass"} - set(given)
    if lowest := next((letter for letter in "ed" if letter in assumed), None):
        text = f"Letter grades from A to {lowest.upper()} are taken for passes."
        remarks.append(ReadingRemark("outcomes", text))
    return remarks
