"""What-if searches. They leave the plan unchanged until the student adopts their answer."""

from dataclasses import replace
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from studyplanner.catalog.store import addable_to
from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.explain.schedules import runs, with_added
from studyplanner.curriculum.formats import MAX_TERMS, student_from_data
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.student import Attempt, Student
from studyplanner.curriculum.updating import with_result
from studyplanner.diagnostics import InputError
from studyplanner.plans.asking import searches
from studyplanner.plans.asking.rules import misfit_text, rules_of
from studyplanner.plans.asking.sections import blamed_courses
from studyplanner.plans.asking.variants import derived_variant, discard, with_programmes
from studyplanner.plans.changing import replanning
from studyplanner.plans.changing.by_hand import EditError
from studyplanner.plans.changing.passing_time import (
    attempt_as_planned,
    student_after_terms,
    with_closed_terms,
    with_results,
)
from studyplanner.plans.models import Variant
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.pace import is_hurried, without_deadline

MOST_WHAT_IFS_KEPT = 10
ROLES = (Variant.Role.FAILURE, Variant.Role.TERM_OFF, Variant.Role.PROGRAMMES, Variant.Role.UPDATE)
YEARS_TO_RETAKE = 3


def fail_planned_course(audited: AuditedVariant, course: str, term: int) -> Variant:
    """Asks what if a planned course is failed. All else up to its exam is passed as planned."""
    exam = audited.calendar.span(term, audited.programme.by_code[course].duration)[-1]
    last = with_closed_terms(audited, exam)
    student, notes = _as_planned_until(audited, exam)
    passed = attempt_as_planned(audited, course, term, last)
    record = tuple(replace(each, status="failed") if each == passed else each for each in student.record)
    return _failure_variant(audited, course, replace(student, record=record), last, notes)


def fail_running_course(audited: AuditedVariant, other: str) -> Variant:
    """Asks what if a course in progress is failed."""
    running = [each for each in audited.running if each.course == other]
    if not running:
        raise EditError(_("You are not taking that course now."))
    exam = running[-1].terms_left
    student, notes = _as_planned_until(audited, exam) if exam else (audited.student, [])
    failed = with_result(student.record, Attempt(other, "failed"), audited.programme)
    return _failure_variant(
        audited, other, replace(student, record=failed), with_closed_terms(audited, exam), notes
    )


def term_off(audited: AuditedVariant, term: int) -> Variant:
    student = replace(
        _with_relaxed_deadline(audited, audited.student),
        term_credits={**audited.student.term_credits, term: Decimal(0)},
        pinned={code: at for code, at in audited.student.pinned.items() if at != term},
        sections=() if term == 1 else audited.student.sections,
    )
    label = _("What if I take %(term)s off?") % {"term": audited.dates.name(term)}
    variant = replanning.search_near_board(audited, label, student)
    # The goal sets the length, so that the term's courses are not squeezed into the other terms.
    variant.role, variant.closeness = Variant.Role.TERM_OFF, Variant.Closeness.WEIGH
    return variant


def with_programme(audited: AuditedVariant, name: str) -> Variant:
    """Asks what if the programme with the code `name`, from the same catalogue, is added."""
    other = addable_to(audited.saved.programme).filter(code=name).first()
    if other is None:
        raise EditError(_("That programme cannot be added to this plan."))
    student = _with_relaxed_deadline(audited, replanning.pin_manual_changes(audited))
    variant = replanning.search_loosely(audited, _("With %(name)s") % {"name": other.name}, student)
    variant.role = Variant.Role.PROGRAMMES
    try:
        with_programmes(variant, [*variant.added, str(other.snapshot_id)], student)
    except InputError as error:
        text = _("%(name)s cannot be added: %(cause)s.")
        raise EditError(text % {"name": other.name, "cause": error.problems[0].cause}) from None
    try:
        student_from_data(variant.details, rules_of(variant))
    except InputError as error:
        raise EditError(" ".join(misfit_text(each, audited.programme) for each in error.problems)) from None
    return variant


def without_programme(audited: AuditedVariant, name: str) -> Variant:
    variant = replanning.drop_programme(audited, name)
    dropped = next(each for each in audited.programme.added if each.code == name)
    variant.role, variant.label = Variant.Role.PROGRAMMES, _("Without %(name)s") % {"name": dropped.name}
    return variant


def under_current_rules(audited: AuditedVariant) -> Variant:
    """Asks what today's rules and advice would give. Only under new rules is the board kept if possible."""
    variant = replanning.update(audited)
    variant.role = Variant.Role.UPDATE
    return replanning.search_keeping_board(audited, variant) if audited.rule_change else variant


def with_fix(what_if: AuditedVariant, fix: int) -> Variant:
    """Asks the same what-if again, with one of the fixes that its conflict offered."""
    return _follow_up(what_if, replanning.apply_fix(what_if, fix))


def finish_sooner(what_if: AuditedVariant) -> Variant:
    variant = replanning.finish_sooner(what_if)
    variant.near = what_if.variant.near
    return _follow_up(what_if, variant)


def deadline_of(what_if: AuditedVariant, fewest: int) -> int | None:
    """Returns the length to aim for if the student chose to finish early: as near that date as possible."""
    base = what_if.variant.base
    if base is None or what_if.variant.role not in ROLES:
        return None
    before = AuditedVariant(what_if.saved, base)
    if not is_hurried(before):
        return None
    return max(fewest, what_if.dates.term(before.dates.position(len(before.schedule))))


@transaction.atomic
def start_what_if(step: Variant, variant: Variant) -> None:
    variant.plan, variant.base = step.plan, step
    variant.save()
    searches.search(variant, reuse=not is_hurried(AuditedVariant(step.plan, step)))
    asked = step.plan.variants.filter(role__in=ROLES)
    discard(asked.filter(pk__in=list(asked.reverse().values_list("pk", flat=True)[MOST_WHAT_IFS_KEPT:])))


def _follow_up(what_if: AuditedVariant, variant: Variant) -> Variant:
    asked = what_if.variant
    variant.role, variant.label, variant.notes = asked.role, asked.label, [*asked.notes, variant.label]
    return variant


def _with_relaxed_deadline(audited: AuditedVariant, student: Student) -> Student:
    """Moves the student's deadline later, since a what-if asks how much later the plan would end."""
    room = without_deadline(audited, Student(start=student.start)).max_terms
    return replace(student, terms=None, max_terms=min(MAX_TERMS, student.max_terms + room))


def _as_planned_until(audited: AuditedVariant, exam: int) -> tuple[Student, list[str]]:
    """Returns the student after passing all courses up to term `exam`, and notes on what that assumes."""
    last = with_closed_terms(audited, exam)
    student = student_after_terms(audited, last)
    done = (attempt_as_planned(audited, code, start, last) for code, start in runs(audited.schedule[:last]))
    notes = [_("Everything else up to %(term)s is passed as planned.") % {"term": audited.dates.name(exam)}]
    if any(start <= last for _code, start in audited.open):
        notes.append(_("The slots up to then are taken to be filled with likely courses."))
    return replace(student, record=(*student.record, *done)), notes


def _failure_variant(
    audited: AuditedVariant, course: str, student: Student, last: int, notes: list[str]
) -> Variant:
    """Makes the what-if for a `student` who has failed the course and starts after `last` planned terms."""
    student = _with_relaxed_deadline(audited, with_results(audited, student, audited.programme))
    if course not in student.pinned and (
        chance := _next_possible_term(Request(audited.programme, student), course)
    ):
        student = replace(student, pinned={**student.pinned, course: chance})
        text = _("You take it again at the next chance, in %(term)s.")
        notes = [*notes, text % {"term": audited.dates.name(last + chance)}]
    label = _("What if I fail %(course)s?") % {"course": audited.title(course)}
    variant = derived_variant(audited.variant, label, student, role=Variant.Role.FAILURE, notes=notes)
    variant.sections = audited.attended
    variant.keep(audited.schedule[last:], replanning.earlier_plan(audited, last))
    variant.slots = [(code, term - last) for code, term in sorted(audited.open) if term > last]
    return variant


def _next_possible_term(request: Request, course: str) -> int | None:
    """Returns the first term that has room for the course beside the pins, and in which it is allowed."""
    programme, student = request.programme, request.student
    auditor, calendar = Auditor(request), Calendar(programme, student)
    terms = range(1, min(student.max_terms, YEARS_TO_RETAKE * len(programme.seasons)) + 1)
    length = calendar.span(terms[-1], programme.by_code[course].duration)[-1]
    held = {name.course: 1 for name in student.sections} | dict(student.pinned)
    pins = tuple(tuple(code for code, at in held.items() if at == term) for term in range(1, length + 1))
    for term in filter(calendar.is_open, terms):
        trial = auditor.audit(with_added(pins, course, term))
        # Prerequisites are ignored: they were met once, and the trial lacks the courses beside it.
        barred = any(
            course in blamed_courses(each) and each.kind not in ("requires", "together")
            for each in trial.violations
        )
        if not barred and trial.terms[term - 1].credits <= calendar.cap(term):
            return term
    return None
