"""Applies the yearly cap on credits to a plan that starts in the middle of an academic year."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import ROUND_DOWN, Decimal

from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.sizes import credits_of
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.ungraded import TRANSFERRED
from studyplanner.plans.asking.dates import Dates


def credits_spent(rules: Programme, student: Student) -> Decimal:
    """Returns the credits that the record has in the plan's first academic year, fails included."""
    dates, spent = Dates.of(rules, student), Decimal(0)
    earlier = range(dates.first - dates.first % len(dates.seasons), dates.first)
    for attempt in student.record:
        if attempt.grade != TRANSFERRED and (start := dates.position_of(attempt.term)):
            course = rules.by_code[attempt.course]
            terms = [start, *dates.regular(start + 1, course.duration)][: course.duration]
            spent += credits_of(rules, attempt) * sum(term in earlier for term in terms) / course.duration
    return spent.quantize(Decimal("0.01"), ROUND_DOWN)


def credits_left(rules: Programme, student: Student) -> Decimal | None:
    """Returns what is left of the first year's cap. None if there is no cap, or none of it is spent."""
    if student.max_year_credits is None or not (spent := credits_spent(rules, student)):
        return None
    return max(Decimal(0), student.max_year_credits - spent)


def first_year_caps(rules: Programme, student: Student) -> dict[int, Decimal]:
    calendar, terms = Calendar(rules, student), Dates.of(rules, student).terms_left_in_year
    return {term: calendar.cap(term) for term in range(1, terms + 1)}


def with_year_cap_shared(rules: Programme, student: Student, loads: Mapping[int, Decimal]) -> Student:
    """Adds term limits that share out the year's remaining credits: to `loads` first, then term by term."""
    if (left := credits_left(rules, student)) is None:
        return student
    caps = first_year_caps(rules, student)
    shares = dict.fromkeys(caps, Decimal(0))
    for wanted in (loads, caps):
        for term, cap in caps.items():
            shares[term] = min(cap, wanted.get(term, Decimal(0)), shares[term] + left - sum(shares.values()))
    lower = {term: share for term, share in shares.items() if share < caps[term]}
    return replace(student, term_credits={**student.term_credits, **lower})
