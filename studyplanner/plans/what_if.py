"""Searches beside the plan, which leave it as it is until the student takes their answer."""

from dataclasses import replace
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from studyplanner.catalog.store import addable_to
from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.calendar import Calendar as Timetable
from studyplanner.curriculum.explain.schedules import runs, with_added
from studyplanner.curriculum.formats import MAX_TERMS
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.student import Attempt, Student
from studyplanner.plans import planning, replanning
from studyplanner.plans.combining import rules_of
from studyplanner.plans.editing import EditError
from studyplanner.plans.models import Version
from studyplanner.plans.pace import is_hurried, without_deadline
from studyplanner.plans.standing import Standing
from studyplanner.plans.versions import discard, variation, with_programmes
from studyplanner.problems import InputError

KEPT = 10
ROLES = (Version.Role.FAILURE, Version.Role.TERM_OFF, Version.Role.PROGRAMMES, Version.Role.UPDATE)
YEARS_TO_RETAKE = 3


def fail(standing: Standing, course: str, term: int) -> Version:
    """Everything up to that exam goes as planned and joins the record. Only the later terms can change."""
    _need_a_plan(standing)
    courses, calendar, student = standing.programme.by_code, standing.calendar, standing.student
    timetable = standing.timetable
    exam = last = timetable.span(term, courses[course].duration)[-1]
    while timetable.is_optional(last + 1) and not timetable.is_open(last + 1):
        last += 1
    record = list(student.record)
    notes = [_("Everything else up to %(term)s is passed as planned.") % {"term": calendar.name(exam)}]
    if any(start <= last for _code, start in standing.open):
        notes.append(_("The slots up to then are taken to be filled with likely courses."))
    for code, start in runs(standing.schedule[:last]):
        attempt = Attempt(code, term=calendar.name(start), credits=student.course_credits.get(code))
        if (code, start) == (course, term):
            attempt = replace(attempt, status="failed")
        elif timetable.span(start, courses[code].duration)[-1] > last:
            attempt = replace(attempt, status="in_progress")
            text = _("%(course)s still runs then, and is counted as passed.")
            notes.append(text % {"course": standing.title(code, start)})
        record.append(attempt)
    return _failure(standing, course, replace(_after(standing, last), record=tuple(record)), last, notes)


def fail_now(standing: Standing, other: str) -> Version:
    """For a course in progress."""
    _need_a_plan(standing)
    student = standing.student
    record = tuple(
        replace(each, status="failed", grade=None)
        if (each.course, each.status) == (other, "in_progress")
        else each
        for each in student.record
    )
    if record == student.record:
        raise EditError(_("You are not taking that course now."))
    return _failure(standing, other, replace(student, record=record), 0, [])


def term_off(standing: Standing, term: int) -> Version:
    _need_a_plan(standing)
    student = replace(
        _unhurried(standing, standing.student),
        term_credits={**standing.student.term_credits, term: Decimal(0)},
        pinned={code: at for code, at in standing.student.pinned.items() if at != term},
    )
    label = _("What if I take %(term)s off?") % {"term": standing.calendar.name(term)}
    version = replanning.nearby(standing, label, student)
    version.role = Version.Role.TERM_OFF
    return version


def with_programme(standing: Standing, name: str) -> Version:
    """`name` is the code of a programme of the same catalogue."""
    _need_a_plan(standing)
    other = addable_to(standing.saved.programme).filter(code=name).first()
    if other is None:
        raise EditError(_("That programme cannot be added to this plan."))
    student = _unhurried(standing, replanning.keeping_changes(standing))
    version = replanning.loosely(standing, _("With %(name)s") % {"name": other.name}, student)
    version.role = Version.Role.PROGRAMMES
    try:
        return with_programmes(version, [*version.added, str(other.snapshot_id)], student)
    except InputError as error:
        text = _("%(name)s cannot be added: %(cause)s.")
        raise EditError(text % {"name": other.name, "cause": error.problems[0].cause}) from None


def without_programme(standing: Standing, name: str) -> Version:
    _need_a_plan(standing)
    version = replanning.drop_programme(standing, name)
    dropped = next(each for each in standing.programme.added if each.code == name)
    version.role, version.label = Version.Role.PROGRAMMES, _("Without %(name)s") % {"name": dropped.name}
    return version


def update(standing: Standing) -> Version:
    """New rules move as little as they must. New advice is there to be followed."""
    _need_a_plan(standing)
    version = replanning.update(standing)
    version.role, version.label = Version.Role.UPDATE, _("With today's rules and advice")
    if standing.rule_change:
        known = rules_of(version).by_code
        version.near = [list(filter(known.__contains__, codes)) for codes in standing.schedule]
        version.slots = sorted(standing.open)
    return version


def with_fix(what_if: Standing, fix: int) -> Version:
    """The same question, with one of the fixes that its conflict offered."""
    return _follow_up(what_if, replanning.apply_fix(what_if, fix))


def sooner(what_if: Standing) -> Version:
    version = replanning.sooner(what_if)
    version.near = what_if.version.near
    return _follow_up(what_if, version)


def deadline_of(what_if: Standing, fewest: int) -> int | None:
    """Whoever chose to finish early is answered as near to that date as can be, not at the usual pace."""
    base = what_if.version.base
    if base is None or what_if.version.role not in ROLES:
        return None
    before = Standing(what_if.saved, base)
    if not is_hurried(before):
        return None
    return max(fewest, what_if.calendar.term(before.calendar.position(len(before.schedule))))


@transaction.atomic
def ask(step: Version, version: Version) -> None:
    version.plan, version.base = step.plan, step
    version.save()
    planning.search(version, reuse=not is_hurried(Standing(step.plan, step)))
    asked = step.plan.versions.filter(role__in=ROLES)
    discard(asked.filter(pk__in=list(asked.reverse().values_list("pk", flat=True)[KEPT:])))


def _need_a_plan(standing: Standing) -> None:
    if standing.plan is None:
        raise EditError(_("This needs a plan that meets every rule."))


def _follow_up(what_if: Standing, version: Version) -> Version:
    asked = what_if.version
    version.role, version.label, version.notes = asked.role, asked.label, [*asked.notes, version.label]
    return version


def _unhurried(standing: Standing, student: Student) -> Student:
    """The question is how much later it gets, so a wish to finish by some term must not forbid the answer."""
    room = without_deadline(standing, Student(start=student.start)).max_terms
    return replace(student, terms=None, max_terms=min(MAX_TERMS, student.max_terms + room))


def _after(standing: Standing, last: int) -> Student:
    """The student once so many terms are over. All that names a planned term keeps to its date."""
    student = standing.student
    offered = {code: tuple(at - last for at in terms if at > last) for code, terms in student.offered.items()}
    return replace(
        standing.calendar.starting(student, last + 1),
        term_number=min(MAX_TERMS, standing.timetable.study_term(last + 1)),
        pinned={code: at - last for code, at in student.pinned.items() if at > last},
        due={code: at - last for code, at in student.due.items() if at > last},
        offered={code: terms for code, terms in offered.items() if terms},
        term_credits={at - last: cap for at, cap in student.term_credits.items() if at > last},
        transfer=tuple(
            replace(each, term=each.term - last if each.term and each.term > last else None)
            for each in student.transfer
        ),
    )


def _failure(standing: Standing, course: str, student: Student, last: int, notes: list[str]) -> Version:
    """`student` has failed the course, and starts after `last` terms of the plan."""
    student = _unhurried(standing, student)
    if course not in student.pinned and (
        chance := _next_chance(Request(standing.programme, student), course)
    ):
        student = replace(student, pinned={**student.pinned, course: chance})
        text = _("You take it again at the next chance, in %(term)s.")
        notes = [*notes, text % {"term": standing.calendar.name(last + chance)}]
    label = _("What if I fail %(course)s?") % {"course": standing.title(course)}
    version = variation(standing.version, label, student)
    version.role, version.near, version.notes = Version.Role.FAILURE, standing.schedule[last:], notes
    version.slots = [(code, term - last) for code, term in sorted(standing.open) if term > last]
    return version


def _next_chance(request: Request, course: str) -> int | None:
    """The first term that has room for the course beside the pins, and in which it breaks no rule."""
    programme, student = request.programme, request.student
    auditor, timetable = Auditor(request), Timetable(programme, student)
    terms = range(1, min(student.max_terms, YEARS_TO_RETAKE * len(programme.seasons)) + 1)
    length = timetable.span(terms[-1], programme.by_code[course].duration)[-1]
    pins = tuple(
        tuple(code for code, at in student.pinned.items() if at == term) for term in range(1, length + 1)
    )
    for term in filter(timetable.is_open, terms):
        trial = auditor.audit(with_added(pins, course, term))
        # It was admitted once, and the trial lacks the courses that would run beside it.
        barred = any(
            each.course == course and each.kind not in ("requires", "together") for each in trial.violations
        )
        if not barred and trial.terms[term - 1].credits <= timetable.cap(term):
            return term
    return None
