"""Puts term names into the library's messages, whose term numbers differ from those of the board."""

from studyplanner.curriculum.audit.report import Violation
from studyplanner.curriculum.student import Student
from studyplanner.plans.asking.dates import Dates

ABOUT_TERMS_OF_STUDY = ("requires", "due_term")
"""The kinds of violation whose term numbers are already terms of study, as on the board."""


def with_term_names(text: str, dates: Dates, student: Student) -> str:
    """Replaces term numbers in a text by names, wherever the board numbers those terms differently."""
    return dates.worded(text, always=student.term_number != 1)


def violation_text(violation: Violation, dates: Dates, student: Student) -> str:
    if violation.kind in ABOUT_TERMS_OF_STUDY:
        return violation.text
    return with_term_names(violation.text, dates, student)
