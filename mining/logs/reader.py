"""Reads a sheet as a log: columns, outcomes, courses, terms, and the rows that are left."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mining.logs.choices import MEANINGS, Choices, Remark
from mining.logs.columns import find_layout
from mining.logs.courses import Courses
from mining.logs.log import OPEN, PASS, Log
from mining.logs.outcomes import UNKNOWN, Outcomes, Scale, Word, read_outcomes
from mining.logs.sheet import Column, Mask, Sheet
from mining.logs.students import pseudonyms, student_key
from mining.logs.terms import Terms, read_terms
from mining.logs.text import listed, number

_EXAMPLES = 5
_MOST_CREDITS = 1000


@dataclass(frozen=True)
class Skipped:
    reason: str
    rows: int
    first: tuple[int, ...]
    """The numbers of the first few."""
    values: tuple[str, ...] = ()
    """The most common texts at fault."""

    def __str__(self) -> str:
        values = f" ({listed(self.values)})" if self.values else ""
        places = ", ".join(map(str, self.first)) + (", …" if self.rows > len(self.first) else "")
        return f"{self.reason}{values}: {'row' if self.rows == 1 else 'rows'} {places}"


@dataclass(frozen=True)
class Reading:
    choices: Choices
    """As given, with the guesses filled in."""
    rows: int
    remarks: tuple[Remark, ...]
    words: tuple[Word, ...] = ()
    scale: Scale | None = None
    terms: Mapping[str, int] = field(default_factory=dict)
    """The number of rows of each term, earliest first."""
    unknown_courses: Mapping[str, int] = field(default_factory=dict)
    skipped: tuple[Skipped, ...] = ()
    log: Log | None = None
    """None while a question is open."""

    @property
    def questions(self) -> list[Remark]:
        return [remark for remark in self.remarks if remark.question]

    def report(self) -> dict[str, Any]:
        """What became of the file's rows, ready for JSON."""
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
        }


def read_log(
    sheet: Sheet,
    choices: Choices | None = None,
    *,
    courses: Courses | None = None,
    seasons: int | None = None,
    key: bytes = b"",
) -> Reading:
    """`courses` and `seasons`, the number of terms a year, are the programme's. `key` keys the pseudonyms."""
    choices, courses, size = choices or Choices(), courses or Courses({}), len(sheet.numbers)
    layout = find_layout(sheet, choices.columns)
    names = {role: tuple(column.name for column in parts) for role, parts in layout.columns.items()}
    choices = choices.model_copy(update={"columns": names})
    student, course, term = layout.get("student"), layout.get("course"), layout.get("term")
    if student is None or course is None or term is None:
        return Reading(choices, size, layout.remarks)

    sieve = _Sieve(sheet)
    student = student.renamed(student_key)
    for column, role in ((student, "student"), (course, "course"), (term, "term")):
        sieve.drop(f"no {role}", ~column.where(bool))
    outcome, grade = (c and c.only(sieve.kept) for c in (layout.get("outcome"), layout.get("grade")))
    outcomes = read_outcomes(outcome, grade, size, choices)
    _drop_non_attempts(sieve, outcomes)
    course = course.only(sieve.kept)
    codes = courses.codes(course.counts, choices.courses)
    course = course.renamed(lambda text: codes.get(text, ""))
    passed = pd.Series(outcomes.codes == PASS, dtype="boolean").mask(outcomes.codes == OPEN)
    rows = pd.DataFrame({"student": student.codes, "course": course.codes, "passed": passed})
    terms = read_terms(term.only(sieve.kept), rows, choices, seasons)
    sieve.drop("term not understood", terms.positions() < 0, terms.column)

    remarks = (*layout.remarks, *outcomes.remarks, *terms.remarks)
    log = None
    if not any(remark.question for remark in remarks):
        rows = rows.assign(
            student=pseudonyms(student.values, key)[student.codes],
            term=terms.positions(),
            outcome=outcomes.codes,
            credits=_credits(layout.get("credits")),
        )
        log = Log.of(rows[sieve.kept], course.values, terms.order, terms.calendar)
    return Reading(
        choices=_with_guesses(choices, outcomes.scale, terms),
        rows=size,
        remarks=remarks,
        words=outcomes.words,
        scale=outcomes.scale,
        terms={label: terms.column.counts[label] for label in terms.order},
        unknown_courses={c: n for c, n in course.counts.most_common() if courses and c not in courses},
        skipped=tuple(sieve.skipped),
        log=log,
    )


class _Sieve:
    """Counts each skipped row once, for the first reason that applies to it."""

    def __init__(self, sheet: Sheet) -> None:
        self._numbers = sheet.numbers
        self.kept: Mask = np.ones(len(sheet.numbers), np.bool_)
        self.skipped: list[Skipped] = []
        for reason, rows in sheet.unusable:
            self.drop(reason, rows)

    def drop(self, reason: str, rows: Mask, at_fault: Column | None = None) -> None:
        rows = rows & self.kept
        if rows.any():
            common = at_fault.only(rows).counts.most_common(_EXAMPLES) if at_fault else []
            first = tuple(self._numbers[rows][:_EXAMPLES].tolist())
            self.skipped.append(Skipped(reason, int(rows.sum()), first, tuple(text for text, _ in common)))
            self.kept = self.kept & ~rows


def _drop_non_attempts(sieve: _Sieve, outcomes: Outcomes) -> None:
    if outcomes.column is None:
        return
    sieve.drop("no outcome or grade", ~outcomes.column.where(bool))
    sieve.drop("not an attempt", outcomes.codes == MEANINGS.index("ignore"), outcomes.column)
    if not any(remark.question for remark in outcomes.remarks):
        sieve.drop("outcome not understood", outcomes.codes == UNKNOWN, outcomes.column)


def _credits(column: Column | None) -> NDArray[np.float64] | float:
    if column is None:
        return np.nan
    sizes = np.array([number(value) for value in column.values], float)
    return np.where((sizes >= 0) & (sizes <= _MOST_CREDITS), sizes, np.nan)[column.codes]


def _with_guesses(choices: Choices, scale: Scale | None, terms: Terms) -> Choices:
    guesses: dict[str, object] = {"term_order": terms.order}
    if scale:
        guesses |= {"pass_mark": scale.pass_mark, "best_grade": scale.best}
    if terms.term_starts:
        guesses |= {"day_first": terms.day_first, "term_starts": terms.term_starts}
    if any(remark.topic == "calendar" for remark in terms.remarks):
        guesses["calendar"] = terms.calendar
    return choices.model_copy(update=guesses)
