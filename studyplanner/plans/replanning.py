"""Changes that need a new search. Each gives the plan's next version, still without an answer."""

from dataclasses import replace

from django.utils.translation import gettext as _

from studyplanner.catalog.store import regulations
from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.student import Student
from studyplanner.plans.editing import EditError, released
from studyplanner.plans.models import Version
from studyplanner.plans.standing import Standing
from studyplanner.plans.versions import fresh_version, variation


def around_changes(standing: Standing) -> Version:
    return nearby(standing, _("Planned around your changes"), keeping_changes(standing))


def ban(standing: Standing, course: str) -> Version:
    student = released(keeping_changes(standing), course)
    student = replace(student, banned=tuple(sorted({*student.banned, course})))
    return nearby(standing, _("Banned %(course)s") % {"course": standing.title(course)}, student)


def afresh(standing: Standing) -> Version:
    return variation(standing.version, _("Searched for the best plan"))


def retry(standing: Standing) -> Version:
    version = variation(standing.version, _("Searched again"))
    version.near = standing.version.near
    return version


def apply_fix(standing: Standing, fix: int) -> Version:
    fixes = standing.found.fixes if standing.found else ()
    if fix >= len(fixes):
        raise EditError(_("That fix is no longer on offer."))
    return nearby(standing, fixes[fix].text, fixes[fix].student)


def update(standing: Standing) -> Version:
    """Raises InputError where the student's details name something that today's regulations lack."""
    programme = standing.saved.programme
    student = student_from_data(standing.version.student, regulations(programme))
    label = _("Replanned with today's rules and advice")
    return fresh_version(programme, student, standing.request.goal, label)


def nearby(standing: Standing, label: str, student: Student) -> Version:
    """A search that moves as little as it can from the last board that the student saw."""
    version = variation(standing.version, label, student)
    version.near = standing.schedule or standing.version.near
    return version


def keeping_changes(standing: Standing) -> Student:
    """The student, with a pin on every course that they put somewhere by hand."""
    student = standing.student
    return replace(student, pinned={**student.pinned, **dict(sorted(standing.placed_by_hand))})
