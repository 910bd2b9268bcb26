"""Searches beside the plan, which leave it as it is until the student takes their answer."""

from dataclasses import replace
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from studyplanner.curriculum.explain.changes import runs
from studyplanner.curriculum.formats import MAX_TERMS
from studyplanner.curriculum.student import Attempt, Student
from studyplanner.plans import planning
from studyplanner.plans.editing import EditError
from studyplanner.plans.models import Version
from studyplanner.plans.replanning import apply_fix, nearby
from studyplanner.plans.standing import Standing
from studyplanner.plans.versions import discard, variation

KEPT = 10
ROLES = (Version.Role.FAILURE, Version.Role.TERM_OFF)


def fail(standing: Standing, course: str, term: int) -> Version:
    """Everything up to that exam goes as planned and joins the record. Only the later terms can change."""
    _need_a_plan(standing)
    courses, calendar, student = standing.programme.by_code, standing.calendar, standing.student
    last = term + courses[course].duration - 1
    record, notes = list(student.record), []
    for code, start in runs(standing.schedule[:last]):
        attempt = Attempt(code, term=calendar.name(start), credits=student.course_credits.get(code))
        if (code, start) == (course, term):
            attempt = replace(attempt, status="failed")
        elif start + courses[code].duration - 1 > last:
            attempt = replace(attempt, status="in_progress")
            notes.append(
                _("%(course)s still runs then, and is counted as passed.") % {"course": standing.title(code)}
            )
        record.append(attempt)
    later = replace(
        calendar.starting(_without_deadline(student), last + 1),
        term_number=student.term_number + last,
        record=tuple(record),
        pinned={code: at - last for code, at in student.pinned.items() if at > last},
        term_credits={at - last: cap for at, cap in student.term_credits.items() if at > last},
    )
    version = variation(
        standing.version, _("What if I fail %(course)s?") % {"course": standing.title(course)}, later
    )
    version.role, version.near = Version.Role.FAILURE, standing.schedule[last:]
    version.notes = [
        _("Everything else up to %(term)s is passed as planned.") % {"term": calendar.name(last)},
        *notes,
    ]
    return version


def term_off(standing: Standing, term: int) -> Version:
    _need_a_plan(standing)
    student = replace(
        _without_deadline(standing.student),
        term_credits={**standing.student.term_credits, term: Decimal(0)},
        pinned={code: at for code, at in standing.student.pinned.items() if at != term},
    )
    label = _("What if I take %(term)s off?") % {"term": standing.calendar.name(term)}
    version = nearby(standing, label, student)
    version.role = Version.Role.TERM_OFF
    return version


def with_fix(what_if: Standing, fix: int) -> Version:
    """The same question, with one of the fixes that its conflict offered."""
    version, asked = apply_fix(what_if, fix), what_if.version
    version.role, version.label, version.notes = asked.role, asked.label, [*asked.notes, version.label]
    return version


@transaction.atomic
def ask(step: Version, version: Version) -> None:
    version.plan, version.base = step.plan, step
    version.save()
    planning.search(version)
    asked = step.plan.versions.filter(role__in=ROLES)
    discard(asked.filter(pk__in=list(asked.reverse().values_list("pk", flat=True)[KEPT:])))


def _need_a_plan(standing: Standing) -> None:
    if standing.plan is None:
        raise EditError(_("This needs a plan that meets every rule."))


def _without_deadline(student: Student) -> Student:
    """The question is how much later it gets, so a wish to finish by some term must not forbid the answer."""
    return replace(student, terms=None, max_terms=min(MAX_TERMS, student.max_terms + Student.max_terms))
