"""Turns a student's logged results into the student that the audit and the search take. Needs no database."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from studyplanner.curriculum.formats import MAX_TERMS
from studyplanner.curriculum.formats.student_data import implied_max_terms
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Attempt, Student
from studyplanner.history.results import LoggedResult, attempts_of
from studyplanner.plans.asking.dates import Dates

if TYPE_CHECKING:
    from mining.logs.log import CleanedLog

TERMS_COMPARED = 3
"""Enough terms to look past small summer sessions, and few enough to follow a degree that shrinks."""


class LogTerms(NamedTuple):
    logged: list[str]
    """The terms that are logged for everyone, earliest first."""
    not_begun: list[str]


def terms_of(log: "CleanedLog", rules: Programme) -> LogTerms:
    """Tells which terms are logged for everyone, and which have not begun. A label without a date has begun.

    The logged terms end with the last that has over half as many students as each of the three before it.
    """
    from mining.logs.log import FAIL, OPEN, PASS

    terms, dates, rows = log.used_terms(), Dates.upcoming(rules), log.rows
    if not log.calendar:
        return LogTerms(terms, [])
    not_begun = [term for term in terms if (dates.position_of(term) or 0) > dates.today]
    has_begun = ~rows["term"].isin([log.terms.index(term) for term in not_begun])
    attempts = rows[rows["outcome"].isin((PASS, FAIL)) | ((rows["outcome"] == OPEN) & has_begun)]
    students = attempts.groupby("term")["student"].nunique()
    before = students.rolling(TERMS_COMPARED, min_periods=1).max().shift(fill_value=0)
    last = max(students.index[2 * students > before], default=rows["term"].min())
    return LogTerms(terms[: terms.index(log.terms[last]) + 1], not_begun)


def last_term_taken(results: Sequence[LoggedResult]) -> str:
    """Returns the last term in which the student passed, failed or is taking a course, or ""."""
    return next((each.term for each in reversed(results) if each.outcome in ("pass", "fail", "running")), "")


def attempted(results: Sequence[LoggedResult], dates: Dates) -> list[LoggedResult]:
    """Returns the attempts. A withdrawal from a term that is yet to be planned only ends a registration."""
    tried = (each for each in results if each.outcome not in ("exempt", "registered"))
    return [
        each
        for each in tried
        if each.outcome != "withdrawn" or (dates.position_of(each.term) or 0) < dates.first
    ]


def next_term(rules: Programme, *logged: str) -> Dates:
    """Returns dates that start in the first regular term that follows the `logged` ones and is not over."""
    dates = Dates.upcoming(rules)
    last = dates.last_position(logged)
    if last is None:
        return dates
    return replace(dates, first=dates.regular_after(max(last, dates.today - 1)))


def terms_studied(results: Sequence[LoggedResult], dates: Dates) -> int:
    """Counts the regular terms in which the student attempted something."""
    terms = {each.term for each in attempted(results, dates)}
    return sum(not ((at := dates.position_of(term)) and dates.is_optional(at)) for term in terms)


def student_from(results: Sequence[LoggedResult], rules: Programme, dates: Dates) -> Student:
    """Returns a student with these results, who goes on in the first term of `dates`."""
    record = tuple(
        _with_terms_left(attempt, results, rules, dates) for attempt in attempts_of(results, rules)
    )
    number = min(MAX_TERMS, terms_studied(results, dates) + 1)
    student = dates.starting(Student(record=record, term_number=number))
    return replace(student, max_terms=implied_max_terms(student, rules))


def _with_terms_left(
    attempt: Attempt, results: Sequence[LoggedResult], rules: Programme, dates: Dates
) -> Attempt:
    """Sets the terms left of a running course of several terms, less those that the log shows it in."""
    duration = rules.by_code[attempt.course].duration
    if attempt.status != "in_progress" or duration == 1:
        return attempt
    earlier = sum(each.course == attempt.course and each.outcome == "open" for each in results)
    ends = dates.possible_ends(max(1, duration - earlier))
    return replace(attempt, terms_left=dates.term(ends[-1]) if ends else 0)
