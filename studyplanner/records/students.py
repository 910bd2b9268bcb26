"""Turns a student's logged results into the student that the audit and the search take. Needs no database."""

from collections.abc import Sequence
from dataclasses import replace

from studyplanner.curriculum.formats import MAX_TERMS
from studyplanner.curriculum.formats.student_data import implied_max_terms
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Attempt, Student
from studyplanner.history.results import LoggedResult, attempts_of
from studyplanner.plans.asking.dates import Dates


def next_term(rules: Programme, last_logged: str) -> Dates:
    """Returns dates that start in the first regular term that the log does not cover and is not over."""
    dates = Dates.upcoming(rules)
    last = dates.last_position([last_logged])
    if last is None:
        return dates
    return replace(dates, first=dates.regular_after(max(last, dates.today - 1)))


def terms_studied(results: Sequence[LoggedResult], dates: Dates) -> int:
    """Counts the regular terms in which the student attempted something."""
    terms = {each.term for each in results if each.outcome != "exempt"}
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
