"""Builds the plan that a shared link shows, which reveals nothing about grades.

Removing sentences is not enough: a verdict, a missing assumption or a list of terms can reveal as much.
So the page is worked out again, from a record without grades and a board without the retakes they caused.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from studyplanner.catalog.grading import looks_at_grades, without_graded_ceilings
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.audit import Audit, audit
from studyplanner.curriculum.guidance import facts_of
from studyplanner.curriculum.student import Attempt
from studyplanner.plans.asking.rules import added_programmes
from studyplanner.plans.asking.variants import derived_variant
from studyplanner.plans.asking.weeks import sections_to_audit
from studyplanner.plans.reading.audited import AuditedVariant


def without_grades(audited: AuditedVariant) -> AuditedVariant:
    student, courses = audited.student, audited.programme.by_code
    has_grades = any(attempt.grade is not None for attempt in student.record)
    if not (student.retake or (has_grades and _has_rules_on_grades(audited))):
        return audited
    leader = facts_of(audited.programme).index.leader
    passes = Counter(leader(attempt.course) for attempt in student.passes)
    retakes = audited.audit.retakes if audited.audit else ()

    def is_new(code: str, term: int = 0) -> bool:
        return passes[leader(code)] < courses[code].repeat and (code, term) not in retakes

    # The minimum loads are lifted, since hiding a retake may leave its term too light.
    blind = replace(
        student,
        record=tuple(replace(attempt, grade=None) for attempt in _without_retakes(audited)),
        pinned={code: term for code, term in student.pinned.items() if is_new(code, term)},
        wanted=tuple(filter(is_new, student.wanted)),
        retake=(),
        sections=tuple(name for name in student.sections if is_new(name.course, 1)),
        min_credits=Decimal(0),
        min_courses=0,
    )
    variant = derived_variant(audited.variant, "", blind)
    if audited.audit:
        variant.edited = [
            [code for code in codes if is_new(code, term)] for term, codes in enumerate(audited.schedule, 1)
        ]
        variant.slots, variant.sections = sorted(audited.open), audited.attended
        variant.open_choices = [area.name for area in audited.open_choices]
    return _Gradeless(audited.saved, variant, gradeless=True)


class _Gradeless(AuditedVariant):
    @cached_property
    def audit(self) -> Audit | None:
        if (found := super().audit) is None:
            return None
        rules = without_graded_ceilings(self.programme)
        if list(rules.areas()) != list(self.programme.areas()):
            found = audit(
                replace(self.request, programme=rules), self.schedule, None, sections_to_audit(self.weeks)
            )
        return replace(found, assumptions=tuple(each for each in found.assumptions if not each.about_grades))


def _without_retakes(audited: AuditedVariant) -> Iterator[Attempt]:
    """Yields the record without passes beyond a course's repeat limit, and fails that may follow those."""
    leader, passes = facts_of(audited.programme).index.leader, Counter[str]()
    record, position = audited.student.record, audited.dates.position_of

    def passes_before(fail: Attempt) -> int:
        own = (a for a in record if a.status == "passed" and leader(a.course) == leader(fail.course))
        return sum((position(each.term) or 0) < (position(fail.term) or math.inf) for each in own)

    for attempt in sorted(record, key=lambda each: each.status == "in_progress"):
        earlier = passes_before(attempt) if attempt.status == "failed" else passes[leader(attempt.course)]
        passes[leader(attempt.course)] += attempt.status != "failed"
        if earlier < audited.programme.by_code[attempt.course].repeat:
            yield attempt


def _has_rules_on_grades(audited: AuditedVariant) -> bool:
    """Whether any rule looks at grades. Today's rules count too: the page says what a change broke."""
    today = (audited.saved.programme, *added_programmes(audited.variant)) if audited.is_outdated else ()
    return any(map(looks_at_grades, (audited.programme, *map(regulations, today))))
