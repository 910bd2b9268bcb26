"""Tells whether a student has only carried out an earlier step of their plan, without changing it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import zip_longest

from studyplanner.curriculum.explain.schedules import runs
from studyplanner.curriculum.fitting import fit_to_seasons
from studyplanner.curriculum.formats import student_to_data
from studyplanner.curriculum.sizes import credits_of
from studyplanner.curriculum.student import Attempt, Student
from studyplanner.plans.changing.passing_time import attempt_as_planned, student_after_terms, with_results
from studyplanner.plans.reading.audited import AuditedVariant

WISH_KEYS = (
    "pinned",
    "wanted",
    "retake",
    "banned",
    "interests",
    "due",
    "terms",
    "max_terms",
    "busy",
    "sections",
)
"""The student's keys that only steer the search. Changing them does not end an approval."""


def has_carried_out(then: AuditedVariant, now: AuditedVariant) -> bool:
    """Whether `now` is `then` with some terms passed or running as planned, and nothing else changed.

    The seasons may have been renamed in between.
    """
    over = now.dates.first - then.dates.first
    is_renamed = then.programme.seasons != now.programme.seasons
    if over < 0 or not (has_moved_on(then, now) or is_renamed) or not then.terms_under(now.programme).is_same:
        return False
    expected = fit_to_seasons(student_after_terms(then, over), then.programme, now.programme)
    expected = replace(expected, record=now.student.record)
    return (
        [each.code for each in then.programme.members] == [each.code for each in now.programme.members]
        and _details_without_wishes(with_results(then, expected, now.programme))
        == _details_without_wishes(now.student)
        and _record_follows(then, now, over)
        and all(
            _term_follows(then, now, term + over, codes or ())
            for term, (_old, codes) in enumerate(zip_longest(then.schedule[over:], now.schedule), 1)
        )
    )


def has_moved_on(then: AuditedVariant, now: AuditedVariant) -> bool:
    return now.dates.first != then.dates.first or now.student.record != then.student.record


def _details_without_wishes(student: Student) -> dict[str, object]:
    data = student_to_data(replace(student, record=(), version=None))
    return {key: value for key, value in data.items() if key not in WISH_KEYS}


def _record_follows(then: AuditedVariant, now: AuditedVariant, over: int) -> bool:
    """Whether the record has gained only the planned courses, at their credits, and one pass per slot."""
    done = runs(then.schedule[:over])
    planned = [attempt_as_planned(then, *run, over) for run in runs(then.without_slots[:over])]
    old, new = _count_results(then, (*then.student.record, *planned)), _count_results(now, now.student.record)
    chosen = [(now.programme.by_code[code], failed, size) for code, failed, size in (new - old).elements()]
    return (
        old <= new
        and len(chosen) == len(done) - len(planned)
        and all(not failed and size <= (one.credits_up_to or one.credits) for one, failed, size in chosen)
        and _course_grades(then.student) <= _course_grades(now.student)
    )


def _count_results(audited: AuditedVariant, record: Sequence[Attempt]) -> Counter[tuple[str, bool, Decimal]]:
    """Counts the attempts by course, whether they are failed, and credits."""
    return Counter((a.course, a.status == "failed", credits_of(audited.programme, a)) for a in record)


def _course_grades(student: Student) -> set[tuple[str, str]]:
    return {(one.course, one.grade) for one in student.record if one.grade and one.status != "in_progress"}


def _term_follows(then: AuditedVariant, now: AuditedVariant, term: int, codes: Sequence[str]) -> bool:
    """Whether a term keeps its courses and credits. Stand-ins may differ, as the old ones may be passed."""
    planned = then.schedule[term - 1] if term <= len(then.schedule) else ()
    named = {code for code in planned if (code, term) not in then.open}
    is_filled = any(code in now.student.wanted for code in set(codes) - named)
    return (
        named <= set(codes)
        and not is_filled
        and sorted(map(then.credits, planned)) == sorted(map(now.credits, codes))
    )
