"""The plan as a shared link shows it, which tells nothing about grades.

Striking out sentences would not do: a verdict, a missing assumption or a list of terms tells as much.
So the page is worked out anew, from a record without grades and a board without what they caused.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from studyplanner.catalog.grading import has_condition_on_grades, looks_at_grades
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.audit import Audit, audit
from studyplanner.curriculum.guidance import survey_of
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.student import Attempt
from studyplanner.plans.asking.rules import added_programmes
from studyplanner.plans.asking.variants import variation
from studyplanner.plans.reading.audited import AuditedVariant


def without_grades(audited: AuditedVariant) -> AuditedVariant:
    student, courses = audited.student, audited.programme.by_code
    has_grades = any(attempt.grade is not None for attempt in student.record)
    if not (student.retake or (has_grades and _has_rules_on_grades(audited))):
        return audited
    leader = survey_of(audited.programme).index.leader
    passes = Counter(leader(attempt.course) for attempt in student.passes)
    retakes = audited.audit.retakes if audited.audit else ()

    def is_new(code: str, term: int = 0) -> bool:
        return passes[leader(code)] < courses[code].repeat and (code, term) not in retakes

    # A hidden retake must not leave its term too light.
    blind = replace(
        student,
        record=tuple(replace(attempt, grade=None) for attempt in _without_retakes(audited)),
        pinned={code: term for code, term in student.pinned.items() if is_new(code, term)},
        wanted=tuple(filter(is_new, student.wanted)),
        retake=(),
        min_credits=Decimal(0),
        min_courses=0,
    )
    variant = variation(audited.variant, "", blind)
    if audited.audit:
        variant.edited = [
            [code for code in codes if is_new(code, term)] for term, codes in enumerate(audited.schedule, 1)
        ]
        variant.slots = sorted(audited.open)
        variant.open_choices = [area.name for area in audited.open_choices]
    return _Gradeless(audited.saved, variant, gradeless=True)


class _Gradeless(AuditedVariant):
    @cached_property
    def audit(self) -> Audit | None:
        if (found := super().audit) is None:
            return None
        # Without its grade, a pass that an area turned down would count toward that area's ceiling.
        rules = _without_graded_ceilings(self.programme)
        if list(rules.areas()) != list(self.programme.areas()):
            found = audit(replace(self.request, programme=rules), self.schedule)
        return replace(found, assumptions=tuple(each for each in found.assumptions if not each.about_grades))


def _without_graded_ceilings(rules: Programme) -> Programme:
    def lifted(area: Area, is_graded: bool = False) -> Area:
        if area.shared and (is_graded or any(map(has_condition_on_grades, area.walk()))):
            area = replace(area, max_credits=None, max_courses=None)
        is_graded = is_graded or has_condition_on_grades(area)
        return replace(area, parts=tuple(lifted(part, is_graded) for part in area.parts))

    added = tuple(map(_without_graded_ceilings, rules.added))
    return replace(rules, requirements=tuple(map(lifted, rules.requirements)), added=added)


def _without_retakes(audited: AuditedVariant) -> Iterator[Attempt]:
    """The record, with no more passes of a course than can earn."""
    leader, passes = survey_of(audited.programme).index.leader, Counter[str]()
    for attempt in sorted(audited.student.record, key=lambda each: each.status == "in_progress"):
        passes[leader(attempt.course)] += attempt.status != "failed"
        repeat = audited.programme.by_code[attempt.course].repeat
        if attempt.status == "failed" or passes[leader(attempt.course)] <= repeat:
            yield attempt


def _has_rules_on_grades(audited: AuditedVariant) -> bool:
    """Today's count too, since the page says what a change of rules broke."""
    today = (audited.saved.programme, *added_programmes(audited.variant)) if audited.is_outdated else ()
    return any(map(looks_at_grades, (audited.programme, *map(regulations, today))))
