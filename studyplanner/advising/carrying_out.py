"""Whether a student has only done what an earlier step of their plan said."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from studyplanner.curriculum.formats import student_to_data
from studyplanner.curriculum.student import Student
from studyplanner.plans.changing.passing_time import after_terms
from studyplanner.plans.reading.audited import AuditedVariant

WISHES = ("pinned", "wanted", "banned", "interests", "due", "terms", "max_terms")
"""The student's keys that only steer the search. Pinning a course leaves the plan what it was."""


def has_carried_out(then: AuditedVariant, now: AuditedVariant) -> bool:
    """The terms between them are passed or running as planned, and all else is as it was."""
    over = now.dates.first - then.dates.first
    if over < 0 or (not over and now.student.record == then.student.record):
        return False
    return (
        [each.code for each in then.programme.members] == [each.code for each in now.programme.members]
        and _details(after_terms(then, over)) == _details(now.student)
        and _record_follows(then, now, over)
        and all(
            _term_follows(then, now, term + over, codes or ())
            for term, (_old, codes) in enumerate(zip_longest(then.schedule[over:], now.schedule), 1)
        )
    )


def _details(student: Student) -> dict[str, object]:
    data = student_to_data(replace(student, record=(), version=None))
    return {key: value for key, value in data.items() if key not in WISHES}


def _record_follows(then: AuditedVariant, now: AuditedVariant, over: int) -> bool:
    """No new fail, and no new pass but those of the planned courses and one for each slot."""
    old, new = (
        Counter((a.course, a.status == "failed") for a in each.student.record) for each in (then, now)
    )
    done = [(code, term) for term, codes in enumerate(then.schedule[:over], 1) for code in codes]
    old.update((code, False) for code, term in done if (code, term) not in then.open)
    chosen = list((new - old).elements())
    return (
        old <= new
        and not any(failed for _code, failed in chosen)
        and len(chosen) == len(then.open & set(done))
    )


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
