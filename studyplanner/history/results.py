"""Turns one student's rows of a log into a record of attempts. It needs no database."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import TYPE_CHECKING, Literal, NamedTuple

from mining.logs.vocabulary import MEANINGS
from studyplanner.curriculum.formats.values import spell_result
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.student import Attempt
from studyplanner.curriculum.ungraded import TRANSFERRED

if TYPE_CHECKING:
    from mining.logs.log import CleanedLog

_STATUSES: dict[str, Literal["passed", "failed", "in_progress"]] = {
    "pass": "passed",
    "exempt": "passed",
    "fail": "failed",
    "running": "in_progress",
}
"""A withdrawal, a registration and a past attempt without a result use up no attempt, so have no status."""
_BEST_FIRST = ("pass", "exempt", "open", "fail", "withdrawn")


class LoggedResult(NamedTuple):
    course: str
    term: str
    outcome: str
    """The row's meaning in the log, or, for a current or coming `open` row, `running` or `registered`."""
    grade: str = ""
    credits: float | None = None


def results_by_student(
    log: "CleanedLog", last_term: str = "", not_begun: Collection[str] = ()
) -> Iterator[tuple[int, list[LoggedResult]]]:
    """Yields each student's results, oldest first. Of several rows for a course and term, the best counts.

    A row without a result is a registration in the terms `not_begun`. Otherwise it is running from
    `last_term` on, by default the log's last, unless the student has attempted the course again.
    """
    ranks = {MEANINGS.index(outcome): rank for rank, outcome in enumerate(_BEST_FIRST)}
    rows = log.rows.assign(rank=log.rows["outcome"].map(ranks), grade=log.rows.get("grade", ""))
    attempt = ["student", "term", "course"]
    rows = rows.sort_values([*attempt, "rank"]).drop_duplicates(attempt)
    is_open = rows["outcome"] == MEANINGS.index("open")
    is_registered = is_open & rows["term"].isin([log.terms.index(term) for term in not_begun])
    latest = rows["term"].mask(is_registered).groupby([rows["student"], rows["course"]]).transform("max")
    # Where terms are each student's own semesters, a student's last one is taken to be running.
    now = rows["term"].max() if log.calendar else rows.groupby("student")["term"].transform("max")
    is_current = rows["term"] >= (log.terms.index(last_term) if log.calendar and last_term else now)
    rows["outcome"] = rows["outcome"].map(dict(enumerate(MEANINGS)))
    rows["credits"] = rows["credits"].fillna(0)
    rows.loc[is_open & is_current & (rows["term"] == latest), "outcome"] = "running"
    rows.loc[is_registered, "outcome"] = "registered"
    columns = rows[[*attempt, "outcome", "grade", "credits"]].itertuples(index=False, name=None)
    for student, own in groupby(columns, key=lambda row: int(row[0])):
        results = []
        for _student, term, course, outcome, grade, credits in own:
            size = round(credits, 3) or None
            results.append(LoggedResult(log.courses[course], log.terms[term], outcome, grade, size))
        yield student, results


def attempts_of(results: Sequence[LoggedResult], rules: Programme) -> tuple[Attempt, ...]:
    """Returns the results as attempts, leaving out the courses that the rules do not have."""
    known = (each for each in results if each.course in rules.by_code and each.outcome in _STATUSES)
    return tuple(
        Attempt(
            each.course,
            _STATUSES[each.outcome],
            each.term,
            _grade_on_scale(each, rules),
            _logged_credits(each, rules.by_code[each.course]),
        )
        for each in known
    )


def _grade_on_scale(result: LoggedResult, rules: Programme) -> str | None:
    """Returns the grade, or None if it is off the programme's scale. The audit then says what it assumes."""
    if result.outcome == "exempt":
        return TRANSFERRED
    return spell_result(result.grade, rules.grades) if result.grade and result.outcome != "running" else None


def _logged_credits(result: LoggedResult, course: Course) -> Decimal | None:
    """Returns the logged credits only for a variable course, since logs often count in another unit."""
    size = Decimal(str(result.credits or 0))
    return size if course.credits < size <= (course.credits_up_to or 0) else None
