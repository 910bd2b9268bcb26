"""Changes that need a new search. Each gives the plan's next version, still without an answer."""

from collections.abc import Container
from dataclasses import replace

from django.utils.translation import gettext as _

from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.student import Student
from studyplanner.plans import pace
from studyplanner.plans.combining import added_programmes, rules_today
from studyplanner.plans.editing import EditError, released
from studyplanner.plans.models import Version
from studyplanner.plans.standing import Standing
from studyplanner.plans.versions import fresh_version, variation, with_programmes


def around_changes(standing: Standing) -> Version:
    return nearby(standing, _("Planned around your changes"), keeping_changes(standing))


def ban(standing: Standing, course: str) -> Version:
    student = released(keeping_changes(standing), course)
    student = replace(student, banned=tuple(sorted({*student.banned, course})))
    return nearby(standing, _("Banned %(course)s") % {"course": standing.title(course)}, student)


def afresh(standing: Standing) -> Version:
    return _anew(standing, _("Searched for the best plan"), standing.student)


def retry(standing: Standing) -> Version:
    version = variation(standing.version, _("Searched again"))
    version.near = standing.version.near
    return version


def apply_fix(standing: Standing, fix: int) -> Version:
    fixes = standing.found.fixes if standing.found else ()
    if fix >= len(fixes):
        raise EditError(_("That fix is no longer on offer."))
    return nearby(standing, standing.calendar.worded(fixes[fix].text), fixes[fix].student)


def sooner(standing: Standing) -> Version:
    if (offer := pace.sooner(standing)) is None:
        raise EditError(_("That is no longer on offer."))
    student = replace(standing.student, terms=None, max_terms=offer.terms)
    return _anew(standing, _("Finish by %(term)s") % {"term": offer.graduation}, student)


def shortest(standing: Standing) -> Version:
    version = _anew(standing, _("Searched for the shortest plan"), keeping_changes(standing))
    version.goal = "recommended"
    return version


def usual_pace(standing: Standing) -> Version:
    student = pace.without_deadline(standing, keeping_changes(standing))
    return _anew(standing, _("Back to the usual pace"), student)


def take_shortcut(standing: Standing) -> Version:
    if (offer := standing.version.shortcut) is None:
        raise EditError(_("That is no longer on offer."))
    student = student_from_data(offer["student"], standing.programme)
    return _anew(
        standing, _("Finish by %(term)s") % {"term": standing.calendar.name(offer["terms"])}, student
    )


def specialise(standing: Standing, name: str) -> Version:
    if not any(part.name == name for area in standing.open_choices for part in area.parts):
        raise EditError(_("That is no longer on offer."))
    student = keeping_changes(standing)
    student = replace(student, specialisation=(*student.specialisation, name))
    return loosely(standing, _("Specialised in %(area)s") % {"area": name}, student)


def drop_programme(standing: Standing, name: str) -> Version:
    """`name` is the code of an added programme."""
    added = standing.programme.added
    place = next((at for at, each in enumerate(added) if each.code == name), None)
    if place is None:
        raise EditError(_("That programme is not part of this plan."))
    student, audit, own = keeping_changes(standing), standing.audit, set[str]()
    if audit:
        areas = (area.name for top in added[place].requirements for area in top.walk())
        own = {code for area in areas for code in audit.areas.get(area, ())}
        own -= set(audit.counted_twice.get(name, ()))
    version = loosely(standing, _("Removed %(name)s") % {"name": added[place].name}, student, own)
    return with_programmes(version, version.added[:place] + version.added[place + 1 :], student)


def update(standing: Standing) -> Version:
    """Raises InputError where the student's details name something that today's regulations lack."""
    programme, added = standing.saved.programme, added_programmes(standing.version)
    student = student_from_data(standing.version.student, rules_today(programme, added))
    label = _("Replanned with today's rules and advice")
    return fresh_version(programme, student, standing.request.goal, label, added)


def nearby(standing: Standing, label: str, student: Student) -> Version:
    """A search that moves as little as it can from the last board that the student saw."""
    version = _anew(standing, label, student)
    version.near = standing.schedule or standing.version.near
    return version


def loosely(standing: Standing, label: str, student: Student, free: Container[str] = ()) -> Version:
    """Like `nearby`, for a change of what the degree needs: nothing holds the stand-ins or `free` in it."""
    version = _anew(standing, label, student)
    version.near = [
        [code for code in codes if (code, term) not in standing.open and code not in free]
        for term, codes in enumerate(standing.schedule, 1)
    ] or None
    return version


def _anew(standing: Standing, label: str, student: Student) -> Version:
    version = variation(standing.version, label, student)
    if standing.audit:
        version.slots = sorted(standing.open)
    return version


def keeping_changes(standing: Standing) -> Student:
    """The student, with a pin on every course that they put somewhere by hand."""
    student = standing.student
    return replace(student, pinned={**student.pinned, **dict(sorted(standing.placed_by_hand))})
