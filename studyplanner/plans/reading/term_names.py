"""The library counts terms from the plan's start, and the board shows terms of study."""

from studyplanner.curriculum.audit.report import Violation
from studyplanner.curriculum.student import Student
from studyplanner.plans.asking.dates import Dates

ABOUT_TERMS_OF_STUDY = ("requires", "due_term")
"""The kinds of violation whose numbers are already those of the board."""


def with_term_names(text: str, dates: Dates, student: Student) -> str:
    """Planned terms go by their names wherever the board has other numbers for them."""
    return dates.worded(text, always=student.term_number != 1)


def violation_text(violation: Violation, dates: Dates, student: Student) -> str:
    if violation.kind in ABOUT_TERMS_OF_STUDY:
        return violation.text
    return with_term_names(violation.text, dates, student)
