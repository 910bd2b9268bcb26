"""The cap on an academic year, where a plan starts in the middle of one."""

from dataclasses import replace
from decimal import ROUND_DOWN, Decimal

from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.plans.asking.dates import Dates


def credits_spent(rules: Programme, student: Student) -> Decimal:
    """The load of the record in the plan's first academic year, failed attempts included."""
    dates, spent = Dates.of(rules, student), Decimal(0)
    earlier = range(dates.first - dates.first % len(dates.seasons), dates.first)
    for attempt in student.record:
        if start := dates.position_of(attempt.term):
            course = rules.by_code[attempt.course]
            terms = [start, *dates.regular(start + 1, course.duration)][: course.duration]
            credits = course.credits if attempt.credits is None else attempt.credits
            spent += credits * sum(term in earlier for term in terms) / course.duration
    return spent.quantize(Decimal("0.01"), ROUND_DOWN)


def within_year(rules: Programme, student: Student) -> Student:
    """The student, with no term of the first academic year holding more than is left of their cap."""
    if student.max_year_credits is None or not (spent := credits_spent(rules, student)):
        return student
    left, calendar = max(Decimal(0), student.max_year_credits - spent), Calendar(rules, student)
    terms = range(1, Dates.of(rules, student).terms_left_in_year + 1)
    lower = {term: left for term in terms if calendar.cap(term) > left}
    return replace(student, term_credits={**student.term_credits, **lower})
