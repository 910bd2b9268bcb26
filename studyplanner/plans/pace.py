"""How much sooner than its plan a student could finish."""

from dataclasses import dataclass, replace

from studyplanner.curriculum.formats.student_data import implied_max_terms
from studyplanner.curriculum.student import Student
from studyplanner.plans.standing import Standing


@dataclass(frozen=True)
class Sooner:
    terms: int
    graduation: str
    saved: int
    """In regular terms."""
    certain: bool
    """Whether it was found for the wishes as they are now, and not only before some changes by hand."""


@dataclass(frozen=True)
class Pace:
    usual: bool
    hurried: bool
    """Whether a deadline may be keeping the plan shorter than the usual pace would."""
    sooner: Sooner | None
    shortcut: str
    shortcut_graduation: str


def pace_of(standing: Standing) -> Pace:
    searched = standing if standing.found else standing.origin
    same_length = searched is not None and len(searched.schedule) == len(standing.schedule)
    found, offer = searched.found if searched else None, standing.version.shortcut
    hurried = is_hurried(standing)
    return Pace(
        usual=bool(found and same_length and "pace" in found.proved and not hurried),
        hurried=hurried,
        sooner=sooner(standing),
        shortcut=offer["text"] if offer else "",
        shortcut_graduation=standing.calendar.name(offer["terms"]) if offer else "",
    )


def sooner(standing: Standing) -> Sooner | None:
    searched = standing if standing.found else standing.origin
    if not (standing.plan and searched and searched.found):
        return None
    fewest, length = searched.found.fewest_terms, len(standing.schedule)
    if not fewest or fewest >= length:
        return None
    certain = searched.student == standing.student
    return Sooner(fewest, standing.calendar.name(fewest), standing.regular_terms(fewest, length), certain)


def is_hurried(standing: Standing) -> bool:
    student = standing.student
    has_deadline = student.terms is None and student.max_terms <= len(standing.schedule)
    return standing.version.goal == "typical" and has_deadline


def without_deadline(standing: Standing, student: Student) -> Student:
    student = replace(student, terms=None)
    return replace(student, max_terms=max(student.max_terms, implied_max_terms(student, standing.programme)))
