"""Changes by hand. Each gives the plan's next version, which the audit judges when it is read."""

from collections.abc import Set
from copy import copy
from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext as _

from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.calendar import Calendar as Timetable
from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.explain.schedules import Run, runs, with_added, without
from studyplanner.curriculum.formats import MAX_TERMS, student_to_data
from studyplanner.curriculum.plan import Schedule
from studyplanner.curriculum.student import Student
from studyplanner.plans.choosing import another_stand_in, exchanged
from studyplanner.plans.models import Version
from studyplanner.plans.standing import MOST_COURSES, Standing
from studyplanner.plans.versions import variation


class EditError(Exception):
    """A change that cannot be made at all, in words for the student. Merely breaking a rule is allowed."""


def move(standing: Standing, course: str, term: int, to: int) -> Version:
    """A pin moves with its course, and a slot stays a slot."""
    schedule = _placed(standing, without(standing.schedule, course, term), course, to)
    student = _opened(standing, to)
    if student.pinned.get(course) == term:
        student = replace(student, pinned={**student.pinned, course: to})
    slots = {(course, to) if run == (course, term) else run for run in standing.open}
    label = _("Moved %(course)s to %(term)s") % {
        "course": standing.title(course, term),
        "term": standing.calendar.name(to),
    }
    return _by_hand(standing, label, schedule, student, slots)


def add(standing: Standing, other: str, to: int) -> Version:
    if (other, to) in standing.open:
        return choose(standing, other, to, other)
    schedule = _placed(standing, standing.schedule, other, to)
    label = _label(standing, _("Added %(course)s to %(term)s"), other, to)
    return _by_hand(standing, label, schedule, _opened(standing, to))


def remove(standing: Standing, course: str, term: int) -> Version:
    label = _label(standing, _("Removed %(course)s from %(term)s"), course, term)
    return _by_hand(
        standing, label, without(standing.schedule, course, term), released(standing.student, course)
    )


def swap(standing: Standing, course: str, term: int, other: str) -> Version:
    if (course, term) in standing.open:
        return choose(standing, course, term, other)
    label = _("Swapped %(old)s for %(new)s") % {"old": standing.title(course), "new": standing.title(other)}
    schedule, slots = _replaced(standing, (course, term), other)
    return _by_hand(standing, label, schedule, released(standing.student, course), slots)


def choose(standing: Standing, course: str, term: int, other: str) -> Version:
    """Fills a slot. The course becomes a wish, so that no later search opens the slot again."""
    if (course, term) not in standing.open:
        raise EditError(_("That slot is already filled."))
    schedule, slots = _replaced(standing, (course, term), other)
    student = released(released(standing.student, course), other)
    student = replace(student, wanted=tuple(sorted({*student.wanted, other})))
    label = _("Chose %(course)s for %(slot)s") % {
        "course": standing.title(other),
        "slot": standing.slots[course, term],
    }
    return _by_hand(standing, label, schedule, student, slots)


def open_term(standing: Standing, to: int) -> Version:
    if to > len(standing.schedule) or not standing.timetable.is_optional(to):
        raise EditError(_("The plan has no such term."))
    label = _("Opened %(term)s") % {"term": standing.calendar.name(to)}
    return _by_hand(standing, label, standing.schedule, _opened(standing, to))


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


def with_details(standing: Standing, label: str, student: Student) -> Version:
    """The same board for a student whose details have changed."""
    return _by_hand(standing, label, standing.schedule, student)


def released(student: Student, course: str) -> Student:
    """The student, no longer asking for that course."""
    return replace(
        student,
        pinned={code: term for code, term in student.pinned.items() if code != course},
        wanted=tuple(code for code in student.wanted if code != course),
    )


def _opened(standing: Standing, term: int) -> Student:
    """The student, asking for that term if it is optional."""
    student, timetable = standing.student, standing.timetable
    if timetable.is_open(term) or not timetable.is_optional(term):
        return student
    willing = replace(student, extra_seasons=standing.programme.seasons, term_credits={})
    cap = Timetable(standing.programme, willing).cap(term)
    return replace(student, term_credits={**student.term_credits, term: cap})


def _replaced(standing: Standing, run: Run, other: str) -> tuple[Schedule, Set[Run]]:
    """The board and its slots with `other` in that place. If it stood in elsewhere, the two may trade."""
    (course, term), slots = run, standing.open - {run}
    if other == course and run in standing.open:
        return standing.schedule, slots
    for hidden in (each for each in sorted(slots) if each[0] == other):
        schedule = exchanged(standing.schedule, run, hidden)
        if hidden[1] == term or Auditor(standing.request).accepts(schedule):
            return schedule, slots - {hidden} | {(course, hidden[1])}
    return _placed(standing, without(standing.schedule, *run), other, term), slots


def _placed(standing: Standing, schedule: Schedule, course: str, term: int) -> Schedule:
    if term <= standing.next_term:
        schedule += ((),) * (term - len(schedule))
    if not 1 <= term <= len(schedule):
        raise EditError(_("The plan has no such term."))
    if standing.holds(course, term):
        raise EditError(_label(standing, _("%(course)s is already in %(term)s."), course, term))
    return with_added(schedule, course, term)


def _label(standing: Standing, text: str, course: str, term: int) -> str:
    return text % {"course": standing.title(course, term), "term": standing.calendar.name(term)}


def _by_hand(
    standing: Standing,
    label: str,
    schedule: Schedule,
    student: Student | None = None,
    slots: Set[Run] | None = None,
) -> Version:
    courses = standing.programme.by_code
    ends = [standing.timetable.span(term, courses[code].duration)[-1] for code, term in runs(schedule)]
    ends += [transfer.term or 0 for transfer in standing.student.transfer]
    length = max((standing.student.terms or 0, *ends))
    if length > MAX_TERMS or sum(map(len, schedule)) > MOST_COURSES:
        raise EditError(_("A plan cannot be that long."))
    version = variation(standing.version, label, student)
    version.edited = (schedule + ((),) * length)[:length]
    version.slots = sorted(standing.open if slots is None else slots)
    version.open_choices = [area.name for area in standing.open_choices]
    version.base = (standing.origin or standing).version
    return _restocked(Standing(standing.saved, version))


def _restocked(changed: Standing) -> Version:
    """Where only a stand-in breaks a rule, another takes its place: the student never chose it."""
    broken = {each.course for each in changed.audit.violations} if changed.open and changed.audit else set()
    for code, term in (run for run in sorted(changed.open) if broken == {run[0]}):
        free = _unpinned(changed, code)
        if other := another_stand_in(free, (code, term)):
            free.version.edited = with_added(without(changed.schedule, code, term), other, term)
            free.version.slots = sorted(changed.open - {(code, term)} | {(other, term)})
            return free.version
    return changed.version


def _unpinned(changed: Standing, code: str) -> Standing:
    version = copy(changed.version)
    pinned = {other: term for other, term in changed.student.pinned.items() if other != code}
    version.student = student_to_data(replace(changed.student, pinned=pinned), changed.programme)
    return Standing(changed.saved, version)
