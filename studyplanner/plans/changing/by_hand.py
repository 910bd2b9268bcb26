"""Changes by hand. Each gives the plan's next variant, which the audit judges when it is read."""

from collections.abc import Set
from copy import copy
from dataclasses import replace
from decimal import Decimal
from math import ceil, floor

from django.utils.translation import gettext as _

from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.explain.schedules import Run, runs, with_added, without_run
from studyplanner.curriculum.formats import MAX_TERMS, student_from_data, student_to_data
from studyplanner.curriculum.guidance import facts_of
from studyplanner.curriculum.plan import Schedule
from studyplanner.curriculum.sizes import Sized, credits_of
from studyplanner.curriculum.student import Student
from studyplanner.diagnostics import InputError
from studyplanner.plans.asking.sections import TermSection, blamed_courses
from studyplanner.plans.asking.variants import derived_variant
from studyplanner.plans.changing.passing_time import without_pins
from studyplanner.plans.models import Variant
from studyplanner.plans.reading.audited import MOST_COURSES, AuditedVariant
from studyplanner.plans.reading.slots import another_stand_in, exchange_runs, with_credits_raised


class EditError(Exception):
    """Refuses an impossible change, in words for the student. A change that only breaks a rule is allowed."""


def move(audited: AuditedVariant, course: str, term: int, to: int) -> Variant:
    """Moves a course to another term. Its pin moves with it, and a slot stays a slot."""
    schedule = _add_to_schedule(
        audited, without_run(audited.schedule, course, term), audited.sized(course, term), to
    )
    student = _with_term_opened(audited, to)
    if student.pinned.get(course) == term:
        student = replace(student, pinned={**student.pinned, course: to})
    if term == 1 and to != 1:
        student = replace(student, sections=student.letting_go(course).sections)
    slots = {(course, to) if run == (course, term) else run for run in audited.open}
    names = {"course": audited.title(course, term), "term": audited.dates.name(to)}
    label = _("Moved %(course)s to %(term)s") % names
    return edited_step(audited, label, student, schedule, slots)


def add(audited: AuditedVariant, other: str, to: int) -> Variant:
    if (other, to) in audited.open:
        return choose(audited, other, to, other)
    schedule = _add_to_schedule(audited, audited.schedule, _as_retake(audited, other), to)
    label = _step_label(audited, _("Added %(course)s to %(term)s"), other, to)
    return edited_step(
        audited, label, _with_course_allowed(audited, _with_term_opened(audited, to), other), schedule
    )


def remove(audited: AuditedVariant, course: str, term: int) -> Variant:
    label = _step_label(audited, _("Removed %(course)s from %(term)s"), course, term)
    student = without_wishes_for(audited.student, course, term)
    return edited_step(audited, label, student, without_run(audited.schedule, course, term))


def swap(audited: AuditedVariant, course: str, term: int, other: str) -> Variant:
    if (course, term) in audited.open:
        return choose(audited, course, term, other)
    label = _("Swapped %(old)s for %(new)s") % {"old": audited.title(course), "new": audited.title(other)}
    schedule, slots = _replace_run(audited, (course, term), other)
    student = _with_course_allowed(audited, without_wishes_for(audited.student, course, term), other)
    return edited_step(audited, label, student, schedule, slots)


def choose(audited: AuditedVariant, course: str, term: int, other: str) -> Variant:
    """Fills a slot. The course becomes a wish, so that no later search opens the slot again."""
    if (course, term) not in audited.open:
        raise EditError(_("That slot is already filled."))
    schedule, slots = _replace_run(audited, (course, term), other)
    student = _with_course_allowed(
        audited, without_wishes_for(without_wishes_for(audited.student, course, term), other, term), other
    )
    student = replace(student, wanted=tuple(sorted({*student.wanted, other})))
    names = {"course": audited.title(other), "slot": audited.slots[course, term]}
    label = _("Chose %(course)s for %(slot)s") % names
    return edited_step(audited, label, student, schedule, slots)


def open_term(audited: AuditedVariant, to: int) -> Variant:
    if to > len(audited.schedule) or not audited.calendar.is_optional(to):
        raise EditError(_("The plan has no such term."))
    label = _("Opened %(term)s") % {"term": audited.dates.name(to)}
    return edited_step(audited, label, _with_term_opened(audited, to))


def pin(audited: AuditedVariant, course: str, term: int) -> Variant:
    student = replace(audited.student, pinned={**audited.student.pinned, course: term})
    label = _step_label(audited, _("Pinned %(course)s to %(term)s"), course, term)
    return edited_step(audited, label, student)


def unpin(audited: AuditedVariant, course: str, term: int) -> Variant:
    label = _step_label(audited, _("Unpinned %(course)s"), course, term)
    return edited_step(audited, label, without_pins(audited.student, [course]))


def waive(audited: AuditedVariant, course: str, term: int) -> Variant:
    student = replace(audited.student, waived=tuple(sorted({*audited.student.waived, course})))
    label = _step_label(audited, _("Waived the prerequisites of %(course)s"), course, term)
    return edited_step(audited, label, student)


def resize(audited: AuditedVariant, course: str, credits: Decimal) -> Variant:
    listed = audited.programme.by_code[course]
    if not listed.credits <= credits <= (listed.credits_up_to or listed.credits):
        raise EditError(_("%(course)s cannot be taken at that size.") % {"course": listed.title})
    student = replace(audited.student, course_credits={**audited.student.course_credits, course: credits})
    label = _("Set %(course)s to %(credits)s") % {"course": listed.title, "credits": credits_text(credits)}
    unsized = tuple(tuple(course if code == course else code for code in codes) for codes in audited.schedule)
    return edited_step(audited, label, student, unsized)


def validated_student(audited: AuditedVariant, student: Student) -> Student:
    """Returns the student as a student file would give them. Raises EditError if the file were refused."""
    try:
        return student_from_data(student_to_data(student, audited.programme), audited.programme)
    except InputError as error:
        raise EditError(error.problems[0].cause) from None


def without_wishes_for(student: Student, course: str, term: int = 1) -> Student:
    """Returns the student without their wishes for a course. For term 1, its chosen sections go too."""
    return replace(
        student.letting_go(course) if term == 1 else without_pins(student, [course]),
        wanted=tuple(code for code in student.wanted if code != course),
        retake=tuple(code for code in student.retake if code != course),
    )


def _with_course_allowed(audited: AuditedVariant, student: Student, course: str) -> Student:
    """Lifts the ban on a course that is put on the board, and for a passed one adds the wish to retake."""
    was_wish = course in (audited.origin or audited).student.retake
    if was_wish or (_passed_sizes(audited, course) and not audited.auditor.may_retake(course)):
        student = replace(student, retake=tuple(sorted({*student.retake, course})))
    return replace(student, banned=tuple(code for code in student.banned if code != course))


def _passed_sizes(audited: AuditedVariant, course: str) -> list[Decimal]:
    """Returns the credits of each pass of the course or an equivalent, if a new run would be a retake."""
    courses, same = audited.programme.by_code, facts_of(audited.programme).index.equivalents(course)
    passes = [each for each in audited.student.record if each.status == "passed" and each.course in same]
    is_retake = len(passes) >= courses[course].repeat or course in (audited.origin or audited).student.retake
    return [credits_of(audited.programme, each) for each in passes] if is_retake else []


def _as_retake(audited: AuditedVariant, course: str) -> str:
    """Returns the code, sized like its largest pass if it is a retake of a variable-credit course."""
    listed = audited.programme.by_code[course]
    size = min(ceil(max(_passed_sizes(audited, course), default=0)), floor(listed.credits_up_to or 0))
    is_open = course not in audited.student.course_credits
    return Sized(course, Decimal(size)) if is_open and size > listed.credits else course


def _with_term_opened(audited: AuditedVariant, term: int) -> Student:
    """Returns the student with a credit limit that opens the term, if it is a closed optional term."""
    student, calendar = audited.student, audited.calendar
    if calendar.is_open(term) or not calendar.is_optional(term):
        return student
    willing = replace(student, extra_seasons=audited.programme.seasons, term_credits={})
    cap = Calendar(audited.programme, willing).cap(term)
    return replace(student, term_credits={**student.term_credits, term: cap})


def _replace_run(audited: AuditedVariant, run: Run, other: str) -> tuple[Schedule, Set[Run]]:
    """Returns the board and slots with `other` in place of `run`. If `other` is a stand-in, they may swap."""
    (course, term), slots = run, audited.open - {run}
    if other == course and run in audited.open:
        return audited.schedule, slots
    for hidden in (each for each in sorted(slots) if each[0] == other):
        schedule = exchange_runs(audited, run, hidden)
        if hidden[1] == term or audited.auditor.accepts(schedule):
            return schedule, slots - {hidden} | {(course, hidden[1])}
    rest = without_run(audited.schedule, *run)
    schedule = _add_to_schedule(audited, rest, _as_retake(audited, other), term)
    code = with_credits_raised(audited, run, other)
    if code and not audited.auditor.accepts(schedule):
        larger = _add_to_schedule(audited, rest, code, term)
        return larger if audited.auditor.accepts(larger) else schedule, slots
    return schedule, slots


def _add_to_schedule(audited: AuditedVariant, schedule: Schedule, course: str, term: int) -> Schedule:
    if term <= audited.next_term:
        schedule += ((),) * (term - len(schedule))
    if not 1 <= term <= len(schedule):
        raise EditError(_("The plan has no such term."))
    if audited.holds(course, term):
        raise EditError(_step_label(audited, _("%(course)s is already in %(term)s."), course, term))
    return with_added(schedule, course, term)


def _step_label(audited: AuditedVariant, text: str, course: str, term: int) -> str:
    return text % {"course": audited.title(course, term), "term": audited.dates.name(term)}


def edited_step(
    audited: AuditedVariant,
    label: str,
    student: Student,
    schedule: Schedule | None = None,
    slots: Set[Run] | None = None,
    sections: list[TermSection] | None = None,
) -> Variant:
    """Returns the next step, made by hand. The board, slots and sections stay unless they are given."""
    schedule = audited.schedule if schedule is None else schedule
    courses = audited.programme.by_code
    ends = [audited.calendar.span(term, courses[code].duration)[-1] for code, term in runs(schedule)]
    ends += [transfer.term or 0 for transfer in audited.student.transfer]
    length = max((audited.student.terms or 0, *ends))
    if length > MAX_TERMS or sum(map(len, schedule)) > MOST_COURSES:
        raise EditError(_("A plan cannot be that long."))
    variant = derived_variant(audited.variant, label, student)
    variant.edited = (schedule + ((),) * length)[:length]
    variant.slots = sorted(audited.open if slots is None else slots)
    variant.sections = audited.attended if sections is None else sections
    variant.open_choices = [area.name for area in audited.open_choices]
    # Set only the id: a refreshed copy would make the base's proofs seem to hold for today's timetables.
    variant.base_id = (audited.origin or audited).variant.pk
    return _with_valid_stand_ins(AuditedVariant(audited.saved, variant))


def _with_valid_stand_ins(changed: AuditedVariant) -> Variant:
    """Replaces a stand-in that alone breaks the rules, since the student never chose that course."""
    violations = changed.audit.violations if changed.open and changed.audit else ()
    broken = list(map(blamed_courses, violations))
    for code, term in (run for run in sorted(changed.open) if broken and all(run[0] in b for b in broken)):
        variant = copy(changed.variant)
        variant.student = student_to_data(without_pins(changed.student, [code]), changed.programme)
        if other := another_stand_in(AuditedVariant(changed.saved, variant), (code, term)):
            variant.edited = with_added(without_run(changed.schedule, code, term), other, term)
            variant.slots = sorted(changed.open - {(code, term)} | {(other, term)})
            return variant
    return changed.variant
