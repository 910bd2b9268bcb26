"""Whether a student has only done what an earlier step of their plan said."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import zip_longest

from studyplanner.curriculum.explain.schedules import runs
from studyplanner.curriculum.fitting import in_seasons
from studyplanner.curriculum.formats import student_to_data
from studyplanner.curriculum.sizes import credits_of
from studyplanner.curriculum.student import Attempt, Student
from studyplanner.plans.changing.passing_time import after_terms, as_planned, with_results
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
"""The student's keys that only steer the search. Pinning a course leaves the plan what it was."""


def has_carried_out(then: AuditedVariant, now: AuditedVariant) -> bool:
    """The terms between them are passed or running as planned, and all else is as it was.

    The seasons may have new names.
    """
    over = now.dates.first - then.dates.first
    is_renamed = then.programme.seasons != now.programme.seasons
    if over < 0 or not (has_moved_on(then, now) or is_renamed) or not then.terms_under(now.programme).is_same:
        return False
    expected = in_seasons(after_terms(then, over), then.programme, now.programme)
    expected = replace(expected, record=now.student.record)
    return (
        [each.code for each in then.programme.members] == [each.code for each in now.programme.members]
        and _details(with_results(then, expected, now.programme)) == _details(now.student)
        and _record_follows(then, now, over)
        and all(
            _term_follows(then, now, term + over, codes or ())
            for term, (_old, codes) in enumerate(zip_longest(then.schedule[over:], now.schedule), 1)
        )
    )


def has_moved_on(then: AuditedVariant, now: AuditedVariant) -> bool:
    return now.dates.first != then.dates.first or now.student.record != then.student.record


def _details(student: Student) -> dict[str, object]:
    data = student_to_data(replace(student, record=(), version=None))
    return {key: value for key, value in data.items() if key not in WISH_KEYS}


def _record_follows(then: AuditedVariant, now: AuditedVariant, over: int) -> bool:
    """No new fail, no new pass but those of the planned courses and one for each slot, and no other size."""
    done = runs(then.schedule[:over])
    planned = [as_planned(then, *run, over) for run in done if run not in then.open]
    old, new = _results(then, (*then.student.record, *planned)), _results(now, now.student.record)
    chosen = list((new - old).elements())
    return (
        old <= new
        and len(chosen) == len(done) - len(planned)
        and all(not failed and size <= _largest(now, code) for code, failed, size in chosen)
        and _grades(then.student) <= _grades(now.student)
    )


def _results(audited: AuditedVariant, record: Sequence[Attempt]) -> Counter[tuple[str, bool, Decimal]]:
    """Each attempt's course, whether it is failed, and its credits."""
    return Counter((a.course, a.status == "failed", credits_of(audited.programme, a)) for a in record)


def _largest(audited: AuditedVariant, code: str) -> Decimal:
    course = audited.programme.by_code[code]
    return course.credits_up_to or course.credits


def _grades(student: Student) -> set[tuple[str, str]]:
    return {
        (each.course, each.grade) for each in student.record if each.grade and each.status != "in_progress"
    }


def _term_follows(then: AuditedVariant, now: AuditedVariant, term: int, codes: Sequence[str]) -> bool:
    """A slot may have another stand-in, since the student may have taken the old one."""
    planned = then.schedule[term - 1] if term <= len(then.schedule) else ()
    named = {code for code in planned if (code, term) not in then.open}
    is_filled = any(code in now.student.wanted for code in set(codes) - named)
    return (
        named <= set(codes)
        and not is_filled
        and sorted(map(then.credits, planned)) == sorted(map(now.credits, codes))
    )
