"""Finds the columns that tell how an attempt ended. A header is a guess, which the cells must bear out."""

import numpy as np

from mining.logs import names
from mining.logs.choices import LogChoices
from mining.logs.contents import (
    ENOUGH_ROWS,
    Variation,
    holds_codes,
    holds_marks,
    holds_result_words,
    holds_results,
    is_determined_by,
    row_group_numbers,
)
from mining.logs.layout import ColumnRoles
from mining.logs.remarks import marks_exceptions
from mining.logs.sheet import LogColumn
from mining.logs.text import number, quoted_list
from mining.logs.words import defers_to_grade, known_meaning, word_key
from mining.translation import gettext as _

_UNRELATED = 0.15
"""Outcome and grade are unrelated if the share of passes graded above fails is this close to one half."""


def find_results(layout: ColumnRoles, choices: LogChoices) -> None:
    guessed = {"outcome", "grade"} - layout.columns.keys()
    if "grade" in guessed:
        _find_grade_column(layout)
    if "outcome" in guessed:
        _find_outcome_column(layout, choices)
    if "grade" in guessed and not layout.get("outcome"):
        _find_unnamed_grade(layout)
        grade = layout.get("grade")
        if grade and holds_codes(grade) and len(grade.counts) < 4 and not _has_user_meanings(grade, choices):
            question = _("“%(column)s” holds only %(values)s. Which column holds the grade?")
            layout.ask(question % {"column": grade.name, "values": quoted_list(grade.counts)})
    if "remark" not in layout.columns:
        layout.take("remark", (column for column in layout.free() if marks_exceptions(column, layout)))
        if remark := layout.get("remark"):
            layout.say(f"An exemption or a withdrawal in “{remark.name}” overrules the result.")


def _find_grade_column(layout: ColumnRoles) -> None:
    """Finds the grade's column, preferring one grade per enrolment to an average or a "note" of remarks."""
    enrolment = layout.get("student"), layout.get("course"), layout.get("term")
    named = [c for c in layout.named("grade") if c.name.casefold() != "note" or c.share(_is_grade) >= 0.5]
    if named[1:]:
        named.sort(
            key=lambda c: (_describes_student(c, layout), holds_codes(c), not is_determined_by(c, *enrolment))
        )
    layout.take("grade", named)


def _find_unnamed_grade(layout: ColumnRoles) -> None:
    if layout.sheet.ordered_by or "grade" in layout.columns:
        return
    student, course, term = layout.get("student"), layout.get("course"), layout.get("term")
    marks = [
        column
        for column in layout.free()
        if holds_marks(column)
        and not (_describes_student(column, layout) or is_determined_by(column, course, term))
    ]
    named = [column for column in layout.named("grade", by_ending=True) if column in marks]
    best = [c for c in named if names.rank_by_ending(c.name, "grade") == 0] or named
    if not best and not (student and len(student.codes) >= ENOUGH_ROWS):
        return
    if len(likely := best or marks) > 1:
        layout.ask(
            _("Which of %s holds the grade, if any does?") % quoted_list(column.name for column in likely)
        )
        layout.columns["grade"] = ()
    else:
        layout.take("grade", likely, by_content=True)


def _find_outcome_column(layout: ColumnRoles, choices: LogChoices) -> None:
    # A column called "status" may be about the enrolment, so one that holds results comes first.
    named = sorted(layout.named("outcome"), key=lambda column: not holds_results(column))
    worded = [c for c in layout.free() if c not in named and holds_result_words(c)]
    worded = [c for c in worded if not _describes_student(c, layout)]
    worded = [c for c in layout.named("outcome", by_ending=True) if c in worded] or worded
    faults = {column: _why_no_outcome(column, layout, choices) for column in named}
    sound = [column for column in named if not faults[column]]
    if len(worded) == 1 and not any(map(holds_results, sound)) and not (sound and holds_marks(sound[0])):
        layout.take("outcome", worded, by_content=True)
    layout.take("outcome", sound)
    outcome, grade = layout.get("outcome"), layout.get("grade")
    if named and not sound:
        text = faults[named[0]]
        if outcome is None:
            _find_unnamed_grade(layout)
        if outcome or layout.get("grade"):
            layout.say(f"{text}, so it is not taken for the outcome.")
        elif holds_codes(named[0]) and not _describes_student(named[0], layout):
            layout.take("outcome", named)  # What each code means is asked.
        else:
            layout.ask(f"{text}. " + _("Which column holds the outcome of each attempt, if any does?"))
            # If the user confirms the columns as they are shown, the log is read without an outcome column.
            layout.columns["outcome"] = ()
    elif outcome and grade and _is_unrelated_to_grade(outcome, grade):
        text = _("Passes in “%(outcome)s” have no better “%(grade)s” than fails.")
        text %= {"outcome": outcome.name, "grade": grade.name}
        if names.rank_header(outcome.name, "outcome") == 0:
            layout.say(f"{text} The outcome decides.")
        else:
            layout.ask(f"{text} " + _("Which column holds the outcome, if any does?"))


def _why_no_outcome(column: LogColumn, layout: ColumnRoles, choices: LogChoices) -> str:
    """Returns the reason why the column's cells are no outcomes, or an empty text."""
    if _has_user_meanings(column, choices):
        return ""
    grade = layout.get("grade")
    meanings = {known_meaning(value) for value in column.counts if not defers_to_grade(value)}
    # Where everybody passes or fails everything, only a grade can show that these are not results.
    plain = None not in meanings and bool(meanings & {"pass", "fail"}) and "ignore" not in meanings
    suspect = _is_unrelated_to_grade(column, grade) if plain else bool(grade) or len(column.counts) > 1
    if suspect and _describes_student(column, layout):
        return _("“%s” is the same for all of a student's courses") % column.name
    is_status = names.rank_header(column.name, "outcome") != 0
    if holds_codes(column) and (grade or is_status):
        values = {"column": column.name, "codes": quoted_list(column.counts)}
        return _("“%(column)s” holds only the codes %(codes)s") % values
    return ""


def _has_user_meanings(column: LogColumn, choices: LogChoices) -> bool:
    """Whether the user has said what the column's values mean."""
    given = {word_key(word) for word, meaning in choices.outcomes.items() if meaning in ("pass", "fail")}
    return any(word_key(value) in given for value in column.counts if known_meaning(value) is None)


def _describes_student(column: LogColumn, layout: ColumnRoles) -> bool:
    """Tells whether the column describes the student, or the student's term, whatever the course."""
    student, course, term = layout.get("student"), layout.get("course"), layout.get("term")
    if not (student and course and term):
        return False
    for groups in (row_group_numbers(student, term), student.codes):
        own, several_courses = Variation.of(column, groups), Variation.of(course, groups).differs
        variation = Variation(own.several & several_courses, own.differs & several_courses)
        if variation.several.sum() >= 5:
            return variation.fixed
    return False


def _is_unrelated_to_grade(outcome: LogColumn, grade: LogColumn | None) -> bool:
    """Tells whether passes and fails have similar grades, so that the columns cannot be of one attempt."""
    if grade is None:
        return False
    letters: dict[str | None, float] = {"pass": 1.0, "fail": 0.0}
    figures = [letters.get(known_meaning(value), number(value)) for value in grade.values]
    marks = np.array(figures, float)[grade.codes]
    flags = {"1": "pass", "0": "fail"}
    said = outcome.renamed(lambda value: flags.get(value) or known_meaning(value) or "")
    graded = said.only(~np.isnan(marks))
    passes, fails = (np.sort(marks[graded.where(meaning.__eq__)]) for meaning in ("pass", "fail"))
    if min(len(passes), len(fails)) < ENOUGH_ROWS // 2:
        return False
    beaten = (np.searchsorted(fails, passes, "left") + np.searchsorted(fails, passes, "right")) / 2
    return bool(abs(beaten.mean() / len(fails) - 0.5) < _UNRELATED)


def _is_grade(text: str) -> bool:
    return number(text) is not None or known_meaning(text) not in (None, "exempt")
