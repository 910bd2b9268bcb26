"""Reads a sheet as a log: columns, outcomes, courses, terms, and the rows that are left."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mining.logs.choices import LogChoices, ReadingRemark
from mining.logs.columns import find_layout
from mining.logs.contents import row_group_numbers
from mining.logs.courses import Courses
from mining.logs.layout import ColumnRoles
from mining.logs.log import EXEMPT, OPEN, PASS, CleanedLog, rows_of_students_with_attempts
from mining.logs.parts import partial_exams
from mining.logs.registrar import numeric_grades
from mining.logs.remarks import overruling_remarks
from mining.logs.results import UNKNOWN, AttemptResults, NumericGrades, OutcomeWord, read_outcomes
from mining.logs.row_filter import RowFilter, SkippedRows
from mining.logs.sheet import LogColumn, LogSheet, Mask
from mining.logs.students import pseudonyms, student_key
from mining.logs.terms import LogTerms, read_terms
from mining.logs.text import number
from mining.logs.vocabulary import MEANINGS, ROLES
from mining.logs.words import known_meaning
from mining.translation import gettext_noop

_MOST_CREDITS = 1000


@dataclass(frozen=True)
class LogReading:
    choices: LogChoices
    """The user's choices, with the reader's guesses filled in."""
    rows: int
    remarks: tuple[ReadingRemark, ...]
    words: tuple[OutcomeWord, ...] = ()
    scale: NumericGrades | None = None
    terms: Mapping[str, int] = field(default_factory=dict)
    """The number of rows of each term, earliest first."""
    unknown_courses: Mapping[str, int] = field(default_factory=dict)
    skipped: tuple[SkippedRows, ...] = ()
    log: CleanedLog | None = None
    """The cleaned log, or None while a question to the user is open."""

    @property
    def questions(self) -> list[ReadingRemark]:
        return [remark for remark in self.remarks if remark.question]

    def report(self) -> dict[str, Any]:
        """Returns what became of the file's rows, ready for JSON."""
        data = {
            "rows": self.rows,
            "columns": self.choices.columns,
            "assumed": [remark.text for remark in self.remarks if not remark.question],
            "skipped": [asdict(skipped) for skipped in self.skipped],
            "skipped_rows": sum(skipped.rows for skipped in self.skipped),
        }
        if self.log is None:
            return data
        return data | {
            "log": self.log.counts(),
            "terms": self.log.used_terms(),
            "repeats": self.log.repeats(),
            "without_result": self.log.without_result(),
            "exemptions": self.log.exemptions(),
        }


def read_log(
    sheet: LogSheet,
    choices: LogChoices | None = None,
    *,
    courses: Courses | None = None,
    seasons: int | None = None,
    key: bytes = b"",
    keep_grades: bool = False,
    all_exemptions: bool = False,
) -> LogReading:
    """Reads a sheet. `courses` and `seasons` (terms a year) are the programme's; `key` keys the pseudonyms.

    With `keep_grades`, the log's rows have each grade as a number, `mark`, and as text, `grade`.
    `CleanedLog.to_bytes` leaves both out.
    Exemptions of students who have no attempt in the sheet are kept only with `all_exemptions`.
    """
    choices, courses, size = choices or LogChoices(), courses or Courses({}), len(sheet.numbers)
    layout = find_layout(sheet, choices, courses)
    guessed = not (choices.columns.get("outcome") or choices.columns.get("grade"))
    names = {
        role: tuple(column.name for column in parts)
        for role in ROLES
        if (parts := layout.columns.get(role)) is not None
    }
    choices = choices.model_copy(update={"columns": names})
    student, course, term = layout.get("student"), layout.get("course"), layout.get("term")
    if student is None or course is None or term is None:
        return LogReading(choices, size, tuple(layout.remarks))

    row_filter = RowFilter(sheet)
    student = student.renamed(student_key)
    row_filter.drop(gettext_noop("no student"), ~student.where(bool))
    row_filter.drop(gettext_noop("no course"), ~course.where(bool))
    outcomes, exempt = _read_results(layout, row_filter, term, choices)
    course = course.only(row_filter.kept | exempt)
    codes = courses.codes(course.counts, choices.courses)
    course = course.renamed(lambda text: codes.get(text, ""))
    passed = pd.Series(outcomes.codes == PASS, dtype="boolean").mask(outcomes.codes == OPEN)
    rows = pd.DataFrame({"student": student.codes, "course": course.codes, "passed": passed})
    terms = read_terms(term.only(row_filter.kept), rows, choices, seasons)
    row_filter.drop(gettext_noop("term not understood"), terms.positions() < 0, terms.column)
    if outcomes.column:
        enrolment = row_group_numbers(student, course, terms.column)
        partial = partial_exams(layout, enrolment, outcomes.column, row_filter.kept, guessed)
        row_filter.drop(gettext_noop("a partial exam of an enrolment that counts once"), partial)

    remarks = (*layout.remarks, *outcomes.remarks, *terms.remarks)
    log = None
    if not any(remark.question for remark in remarks):
        rows = rows.assign(
            student=pseudonyms(student.values, key)[student.codes],
            term=terms.positions(),
            outcome=outcomes.codes,
            credits=_read_credits(layout.get("credits")),
        )
        if keep_grades and (grade := layout.get("grade")):
            rows["mark"], rows["grade"] = numeric_grades(grade), np.array(grade.values, object)[grade.codes]
        exemptions = _exemption_rows(rows.assign(label=term.codes), row_filter.kept, exempt)
        rows = pd.concat([rows[row_filter.kept], exemptions])
        log = CleanedLog.of(
            rows if all_exemptions else rows_of_students_with_attempts(rows),
            course.values,
            terms.order,
            terms.calendar,
        )
    return LogReading(
        choices=_with_guesses(choices, outcomes.scale, terms),
        rows=size,
        remarks=remarks,
        words=outcomes.words,
        scale=outcomes.scale,
        terms={label: terms.column.counts[label] for label in terms.order},
        unknown_courses={c: n for c, n in course.counts.most_common() if courses and c not in courses},
        skipped=tuple(row_filter.skipped),
        log=log,
    )


def _read_results(
    layout: ColumnRoles, row_filter: RowFilter, term: LogColumn, choices: LogChoices
) -> tuple[AttemptResults, Mask]:
    """Drops the rows that are no attempts. Returns the results, and marks exemptions, which need no term."""
    outcome, grade, remark = (layout.get(role) for role in ("outcome", "grade", "remark"))
    remark = remark and overruling_remarks(remark, grade)
    judged = term.where(bool)
    for each in filter(None, (outcome, grade, remark)):
        judged |= each.where(lambda value: known_meaning(value) == "exempt")
    judged &= row_filter.kept
    outcome, grade, remark = (each and each.only(judged) for each in (outcome, grade, remark))
    outcomes = read_outcomes(outcome, grade, remark, len(judged), choices)
    exempt = row_filter.kept & (outcomes.codes == EXEMPT)
    row_filter.drop(gettext_noop("no term"), ~term.where(bool) & ~exempt)
    if column := outcomes.column:
        row_filter.drop(gettext_noop("no outcome or grade"), ~column.where(bool))
        ignored = np.isin(outcomes.codes, (MEANINGS.index("ignore"), EXEMPT))
        row_filter.drop(gettext_noop("not an attempt"), ignored, column)
        if not any(said.question for said in outcomes.remarks):
            row_filter.drop(gettext_noop("outcome not understood"), outcomes.codes == UNKNOWN, column)
    return outcomes, exempt


def _exemption_rows(rows: pd.DataFrame, kept: Mask, exempt: Mask) -> pd.DataFrame:
    """Returns the exemptions, each in its term if known, else in the student's first, else in the log's."""
    if not (exempt.any() and kept.any()):
        return rows.iloc[:0]
    attempts, found = rows[kept], rows[exempt]
    first = found["student"].map(attempts.groupby("student")["term"].min()).fillna(attempts["term"].min())
    return found.assign(term=found["label"].map(attempts.groupby("label")["term"].first()).fillna(first))


def _read_credits(column: LogColumn | None) -> NDArray[np.float64] | float:
    if column is None:
        return np.nan
    sizes = np.array([number(value) for value in column.values], float)
    return np.where((sizes >= 0) & (sizes <= _MOST_CREDITS), sizes, np.nan)[column.codes]


def _with_guesses(choices: LogChoices, scale: NumericGrades | None, terms: LogTerms) -> LogChoices:
    guesses: dict[str, object] = {"term_order": terms.order}
    if scale:
        guesses |= {"pass_mark": scale.pass_mark, "best_grade": scale.best}
    if terms.term_starts:
        guesses |= {"day_first": terms.day_first, "term_starts": terms.term_starts}
    if any(remark.topic == "calendar" for remark in terms.remarks):
        guesses["calendar"] = terms.calendar
    return choices.model_copy(update=guesses)
