"""Tells whether a plan has the usual pace, and how much sooner the student could finish."""

from dataclasses import dataclass, replace
from typing import Any

from studyplanner.curriculum.formats.student_data import implied_max_terms
from studyplanner.curriculum.student import Student
from studyplanner.plans.reading.audited import AuditedVariant


@dataclass(frozen=True)
class EarlierFinish:
    terms: int
    graduation: str
    saved: int
    """The number of regular terms that finishing earlier saves."""
    certain: bool
    """Whether the earlier finish was found for today's wishes, and not before some changes by hand."""
    is_heavier: bool
    """Whether the courses must fit into fewer terms than they fill now, which leaves out empty ones."""


@dataclass(frozen=True)
class PaceSummary:
    usual: bool
    hurried: bool
    """Whether a deadline may be keeping the plan shorter than the usual pace would."""
    sooner: EarlierFinish | None
    shortcut: dict[str, Any] | None


def pace_of(audited: AuditedVariant) -> PaceSummary:
    searched = audited if audited.found else audited.origin
    found = searched.found if searched and len(searched.schedule) == len(audited.schedule) else None
    hurried = is_hurried(audited)
    return PaceSummary(
        usual=bool(found and "pace" in found.proved and not hurried),
        hurried=hurried,
        sooner=earlier_finish(audited),
        shortcut=audited.variant.shortcut if audited.may_offer_sooner else None,
    )


def earlier_finish(audited: AuditedVariant) -> EarlierFinish | None:
    searched = audited if audited.found else audited.origin
    if not (audited.plan and searched and searched.found and audited.may_offer_sooner):
        return None
    fewest, length = searched.found.fewest_terms, len(audited.schedule)
    if not fewest or fewest >= length or searched.has_newer_times:
        return None
    certain = searched.student == audited.student
    filled = sum(bool(term.courses or term.continuing) for term in audited.plan.terms)
    is_heavier = sum(map(audited.calendar.is_open, range(1, fewest + 1))) < filled
    saved = audited.regular_terms(fewest, length)
    return EarlierFinish(fewest, audited.dates.name(fewest), saved, certain, is_heavier)


def is_hurried(audited: AuditedVariant) -> bool:
    student = audited.student
    has_deadline = student.terms is None and student.max_terms <= len(audited.schedule)
    return audited.variant.goal == "typical" and has_deadline


def without_deadline(audited: AuditedVariant, student: Student) -> Student:
    student = replace(student, terms=None)
    return replace(student, max_terms=max(student.max_terms, implied_max_terms(student, audited.programme)))
