"""Changes by hand. Each gives the plan's next version, which the audit judges when it is read."""

from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext as _

from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.explain.changes import with_added, without
from studyplanner.curriculum.formats import MAX_TERMS
from studyplanner.curriculum.plan import Schedule
from studyplanner.curriculum.student import Student
from studyplanner.plans.models import Version
from studyplanner.plans.standing import MOST_COURSES, Standing
from studyplanner.plans.versions import variation


class EditError(Exception):
    """A change that cannot be made at all, in words for the student. Merely breaking a rule is allowed."""


def move(standing: Standing, course: str, term: int, to: int) -> Version:
    """A pin moves with its course."""
    schedule = _placed(standing, without(standing.schedule, course, term), course, to)
    student = standing.student
    if student.pinned.get(course) == term:
        student = replace(student, pinned={**student.pinned, course: to})
    return _by_hand(
        standing, _label(standing, _("Moved %(course)s to %(term)s"), course, to), schedule, student
    )


def add(standing: Standing, other: str, to: int) -> Version:
    schedule = _placed(standing, standing.schedule, other, to)
    return _by_hand(standing, _label(standing, _("Added %(course)s to %(term)s"), other, to), schedule)


def remove(standing: Standing, course: str, term: int) -> Version:
    label = _label(standing, _("Removed %(course)s from %(term)s"), course, term)
    return _by_hand(
        standing, label, without(standing.schedule, course, term), released(standing.student, course)
    )


def swap(standing: Standing, course: str, term: int, other: str) -> Version:
    schedule = _placed(standing, without(standing.schedule, course, term), other, term)
    label = _("Swapped %(old)s for %(new)s") % {"old": standing.title(course), "new": standing.title(other)}
    return _by_hand(standing, label, schedule, released(standing.student, course))


def pin(standing: Standing, course: str, term: int) -> Version:
    student = replace(standing.student, pinned={**standing.student.pinned, course: term})
    label = _label(standing, _("Pinned %(course)s to %(term)s"), course, term)
    return _by_hand(standing, label, standing.schedule, student)


def unpin(standing: Standing, course: str, term: int) -> Version:
    pinned = {code: at for code, at in standing.student.pinned.items() if code != course}
    label = _label(standing, _("Unpinned %(course)s"), course, term)
    return _by_hand(standing, label, standing.schedule, replace(standing.student, pinned=pinned))


def waive(standing: Standing, course: str, term: int) -> Version:
    student = replace(standing.student, waived=tuple(sorted({*standing.student.waived, course})))
    label = _label(standing, _("Waived the prerequisites of %(course)s"), course, term)
    return _by_hand(standing, label, standing.schedule, student)


def resize(standing: Standing, course: str, credits: Decimal) -> Version:
    listed = standing.programme.by_code[course]
    if not listed.credits <= credits <= (listed.credits_up_to or listed.credits):
        raise EditError(_("%(course)s cannot be taken at that size.") % {"course": listed.title})
    student = replace(standing.student, course_credits={**standing.student.course_credits, course: credits})
    label = _("Set %(course)s to %(credits)s") % {"course": listed.title, "credits": credits_text(credits)}
    return _by_hand(standing, label, standing.schedule, student)


def released(student: Student, course: str) -> Student:
    """The student, no longer asking for that course."""
    return replace(
        student,
        pinned={code: term for code, term in student.pinned.items() if code != course},
        wanted=tuple(code for code in student.wanted if code != course),
    )


def _placed(standing: Standing, schedule: Schedule, course: str, term: int) -> Schedule:
    if term == len(schedule) + 1:
        schedule = (*schedule, ())
    if not 1 <= term <= len(schedule):
        raise EditError(_("The plan has no such term."))
    if standing.holds(course, term):
        raise EditError(_label(standing, _("%(course)s is already in %(term)s."), course, term))
    return with_added(schedule, course, term)


def _label(standing: Standing, text: str, course: str, term: int) -> str:
    return text % {"course": standing.title(course), "term": standing.calendar.name(term)}


def _by_hand(standing: Standing, label: str, schedule: Schedule, student: Student | None = None) -> Version:
    courses = standing.programme.by_code
    ends = (term + courses[code].duration - 1 for term, codes in enumerate(schedule, 1) for code in codes)
    length = max((standing.student.terms or 0, *ends))
    if length > MAX_TERMS or sum(map(len, schedule)) > MOST_COURSES:
        raise EditError(_("A plan cannot be that long."))
    version = variation(standing.version, label, student)
    version.edited = (schedule + ((),) * length)[:length]
    version.base = (standing.origin or standing).version
    return version
