"""The plan as a shared link shows it, which tells nothing about grades.

Striking out sentences would not do: a verdict, a missing assumption or a list of terms tells as much.
So the page is worked out anew, from a record without grades and a board without what they caused.
"""

from collections import Counter
from dataclasses import replace
from decimal import Decimal

from studyplanner.catalog.store import regulations
from studyplanner.curriculum.guidance import survey_of
from studyplanner.curriculum.requisites import mentions_grades
from studyplanner.plans.asking.rules import added_programmes
from studyplanner.plans.asking.variants import variation
from studyplanner.plans.reading.audited import AuditedVariant


def without_grades(audited: AuditedVariant) -> AuditedVariant:
    student, courses = audited.student, audited.programme.by_code
    has_grades = any(attempt.grade is not None for attempt in student.record)
    if not (has_grades and _has_rules_on_grades(audited)):
        return audited
    leader = survey_of(audited.programme).index.leader
    passes = Counter(leader(attempt.course) for attempt in student.passes)

    def is_new(code: str) -> bool:
        return passes[leader(code)] < courses[code].repeat

    # A hidden retake must not leave its term too light.
    blind = replace(
        student,
        record=tuple(replace(attempt, grade=None) for attempt in student.record),
        pinned={code: term for code, term in student.pinned.items() if is_new(code)},
        wanted=tuple(filter(is_new, student.wanted)),
        min_credits=Decimal(0),
        min_courses=0,
    )
    variant = variation(audited.variant, "", blind)
    if audited.audit:
        variant.edited = [list(filter(is_new, codes)) for codes in audited.schedule]
        variant.slots = sorted(audited.open)
        variant.open_choices = [area.name for area in audited.open_choices]
    return AuditedVariant(audited.saved, variant, gradeless=True)


def _has_rules_on_grades(audited: AuditedVariant) -> bool:
    """Today's count too, since the page says what a change of rules broke."""
    today = (audited.saved.programme, *added_programmes(audited.variant)) if audited.is_outdated else ()
    programmes = (audited.programme, *map(regulations, today))
    return any(mentions_grades(course.requires) for rules in programmes for course in rules.courses)
