"""Moves a student some terms ahead, so that their pins, limits and deadlines keep their dates."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from studyplanner.curriculum.formats import MAX_TERMS
from studyplanner.curriculum.formats.student_data import implied_max_terms
from studyplanner.curriculum.keys import PLANNED_TERM, map_key_values
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.sizes import size_of
from studyplanner.curriculum.student import Attempt, Student
from studyplanner.curriculum.updating import open_retakes
from studyplanner.plans.asking.dates import Dates, term_number_after
from studyplanner.plans.asking.years import credits_left, first_year_caps, with_year_cap_shared
from studyplanner.plans.reading.audited import AuditedVariant


def student_after_terms(audited: AuditedVariant, over: int) -> Student:
    """Returns the student after `over` planned terms, without adding those terms' courses to the record."""
    student, dates = audited.student, audited.dates
    moved = map_key_values(
        student, lambda kind, value: limit_after(value, over) if kind == PLANNED_TERM else value
    )
    later = replace(
        dates.starting(moved, over + 1),
        term_number=term_number_after(student.term_number, dates, over),
        record=tuple(replace(each, terms_left=max(0, each.terms_left - over)) for each in student.record),
        terms=limit_after(student.terms, over),
        sections=() if over else student.sections,
        transfer=tuple(replace(each, term=limit_after(each.term, over)) for each in student.transfer),
    )
    has_deadline = student.max_terms != implied_max_terms(student, audited.programme)
    deadline = limit_after(student.max_terms, over) if has_deadline else None
    return replace(later, max_terms=deadline or implied_max_terms(later, audited.programme))


def limit_after(terms: int | None, over: int) -> int | None:
    """Returns a term number after the start has moved by `over` terms, or None if that term has passed."""
    if not (terms and over):
        return terms
    return min(MAX_TERMS, terms - over) if terms > over else None


def with_closed_terms(audited: AuditedVariant, over: int) -> int:
    """Returns `over` plus the unused optional terms that follow it, since no plan should start in one."""
    calendar = audited.calendar
    while over and calendar.is_optional(over + 1) and not calendar.is_open(over + 1):
        over += 1
    return over


def attempt_as_planned(audited: AuditedVariant, code: str, start: int, over: int) -> Attempt:
    """Returns the attempt that a planned run has become after `over` terms, if all goes well."""
    left = audited.calendar.terms_left(start, audited.programme.by_code[code].duration, over)
    return Attempt(
        str(code),
        "in_progress" if left else "passed",
        term=audited.dates.name(start),
        credits=size_of(audited.sized(code, start)) or audited.student.course_credits.get(code),
        terms_left=left,
    )


def with_results(before: AuditedVariant, student: Student, rules: Programme) -> Student:
    """Updates the wishes to retake and the first year's term limits for the student's newer record."""
    done = set(before.student.retake).difference(open_retakes(before.student, student.record, rules))
    student = replace(student, retake=tuple(code for code in student.retake if code not in done))
    over = Dates.of(rules, student).first - before.dates.first
    if not over and credits_left(rules, student) == credits_left(before.programme, before.student):
        return student
    limits = dict(student.term_credits)
    for term, own in _own_limits(before).items():
        if term - over in limits and limits[term - over] == before.student.term_credits.get(term):
            del limits[term - over]
            limits |= {} if own is None else {term - over: own}
    loads = {
        term - over: each.credits for term, each in enumerate(before.audit.terms if before.audit else (), 1)
    }
    return with_year_cap_shared(rules, replace(student, term_credits=limits), loads)


def _own_limits(audited: AuditedVariant) -> dict[int, Decimal | None]:
    """Returns the student's own limits, by term, from before `with_year_cap_shared` replaced them."""

    def is_shared_out(step: AuditedVariant) -> bool:
        caps = first_year_caps(step.programme, step.student)
        is_this_year = step.dates.first + len(caps) > audited.dates.first
        return is_this_year and sum(caps.values()) == credits_left(step.programme, step.student)

    earlier = audited.earlier_steps() if audited.variant.pk and is_shared_out(audited) else ()
    if (origin := next((step for step in earlier if not is_shared_out(step)), None)) is None:
        return {}
    over = audited.dates.first - origin.dates.first
    terms = first_year_caps(audited.programme, audited.student)
    return {term: origin.student.term_credits.get(term + over) for term in terms}


def without_pins(student: Student, courses: Iterable[str]) -> Student:
    freed = set(courses)
    return replace(student, pinned={code: at for code, at in student.pinned.items() if code not in freed})
