"""Finds the roster's students in the degree's logs, by hashing their ids as the logs' ids were hashed."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import combinations

import pandas as pd

from mining.logs import log as cleaned
from mining.logs.courses import Courses
from mining.logs.students import pseudonyms
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.grouping import grouped
from studyplanner.history.importing.course_names import course_names
from studyplanner.history.importing.keys import key_of
from studyplanner.history.models import Log
from studyplanner.history.results import LoggedResult, results_by_student
from studyplanner.records.models import LogGrades
from studyplanner.records.roster_file import id_key
from studyplanner.records.students import terms_of

_PASSED = ("pass", "exempt")


@dataclass(frozen=True)
class LinkedResults:
    logs: list[int]
    """The ids of all logs that the degree had."""
    results: dict[int, list[LoggedResult]] = field(default_factory=dict)
    """Each student's results, keyed by the student's index among the given ids."""
    terms: list[str] = field(default_factory=list)
    dated: datetime | None = None
    unlisted: int = 0
    passed_twice: list[tuple[int, tuple[LoggedResult, LoggedResult]]] = field(default_factory=list)
    """A student's index with two passes of one course that no file lists together."""


def link_results(code: str, student_ids: Sequence[str]) -> LinkedResults:
    """Finds these students' results. Where logs differ on an attempt, the last one with a result counts."""
    stored = list(Log.objects.filter(programme__code=code).select_related("programme").order_by("pk"))
    ids = [log.pk for log in stored]
    if not (logs := _one_copy_per_log(stored)):
        return LinkedResults(ids)
    keys = [id_key(each) for each in student_ids]
    places = {each: pd.Index(pseudonyms(keys, key_of(each))) for each in {log.programme for log in logs}}
    awaited, decided, unlisted = [], [], dict[str, set[int]]()
    for log in logs:
        rows = (whole := _with_grades(log)).rows
        place = places[log.programme].get_indexer(rows["student"])
        unlisted.setdefault(log.key_check, set()).update(rows["student"][place < 0])
        # Students off the roster stay in under negative numbers, since they help to tell what is logged.
        rows = rows.assign(student=(~rows["student"]).where(place < 0, place))
        attempts = [rows["student"], rows["course"], rows["term"]]
        is_awaited = (rows["outcome"] == cleaned.OPEN).groupby(attempts).transform("all")
        awaited.append(replace(whole, rows=rows[is_awaited]))
        decided.append(replace(whole, rows=rows[~is_awaited]))
    current = Programme.objects.filter(code=code).order_by("-current").first() or logs[-1].programme
    rules = regulations(current)
    merged = cleaned.merge_logs([*awaited, *decided], names := course_names(rules))
    terms, listed = terms_of(merged, rules), replace(merged, rows=merged.rows[merged.rows["student"] >= 0])
    results = dict(results_by_student(listed, terms.logged[-1], terms.not_begun))
    passed_twice = _settle_repeated_passes(results, decided, names)
    return LinkedResults(
        ids,
        results,
        terms=terms.logged if merged.calendar else [],
        dated=logs[-1].first_imported,
        unlisted=max(map(len, unlisted.values())),
        passed_twice=passed_twice,
    )


def _settle_repeated_passes(
    results: dict[int, list[LoggedResult]], decided: Sequence[cleaned.CleanedLog], names: Courses
) -> list[tuple[int, tuple[LoggedResult, LoggedResult]]]:
    """Returns the pairs of passes that no file lists together. Removes corrected terms from `results`."""
    repeated = {place: courses for place, own in results.items() if (courses := _repeated_courses(own))}
    files, passed_twice = _files_by_pass(decided, repeated, names), []
    for place, courses in repeated.items():
        passed_in = {each: files[place, each.course, each.term] for own in courses for each in own}
        for one, other in (pair for own in courses for pair in combinations(own, 2)):
            if "withdrawn" not in (one.outcome, other.outcome) and not passed_in[one] & passed_in[other]:
                passed_twice.append((place, (one, other)))
        # A withdrawal that takes back a doubled pass corrects a term, so on its own it is no term of study.
        taken_back = {each for each in passed_in if each.outcome == "withdrawn" and passed_in[each]}
        studied = {each.term for each in results[place] if each not in taken_back}
        results[place] = [each for each in results[place] if each.term in studied]
    return passed_twice


def _repeated_courses(results: list[LoggedResult]) -> list[list[LoggedResult]]:
    """Groups passes and withdrawals by course, for the courses with a pass and at least one more of them."""
    rows = [each for each in results if each.outcome in (*_PASSED, "withdrawn")]
    courses = grouped(rows, lambda each: each.course).values()
    return [own for own in courses if len(own) > 1 and any(each.outcome in _PASSED for each in own)]


def _files_by_pass(
    logs: Sequence[cleaned.CleanedLog], students: Collection[int], names: Courses
) -> defaultdict[tuple[int, str, str], set[int]]:
    """Maps a student, course and term to the indexes of the logs that have it as passed."""
    files = defaultdict[tuple[int, str, str], set[int]](set)
    for at, log in enumerate(logs):
        codes, rows = [names.find(each) or each for each in log.courses], log.rows
        rows = rows[rows["outcome"].isin((cleaned.PASS, cleaned.EXEMPT)) & rows["student"].isin(students)]
        for student, course, term in rows[["student", "course", "term"]].to_numpy().tolist():
            files[student, codes[course], log.terms[term]].add(at)
    return files


def _one_copy_per_log(stored: list[Log]) -> list[Log]:
    """Picks one copy of each file, preferring one with grades, in the order of their first import."""
    if not any(log.report.get("without_result", 0) < log.report["log"]["attempts"] for log in stored):
        return []  # Registrations alone do not tell what anyone has passed.
    graded = set(LogGrades.objects.filter(log__in=stored).values_list("log", flat=True))
    by_file: dict[str, Log] = {}
    for log in stored:
        if log.pk in graded or by_file.get(log.digest, log).pk not in graded:
            by_file[log.digest] = log
    logs = sorted(by_file.values(), key=lambda log: log.first_imported)
    # Calendar terms and students' own semester numbers have no common order.
    return [log for log in logs if log.calendar == logs[-1].calendar]


def _with_grades(log: Log) -> cleaned.CleanedLog:
    whole = cleaned.CleanedLog.from_bytes(bytes(log.rows))
    kept = LogGrades.objects.filter(log=log).values_list("grades", flat=True).first()
    return replace(whole, rows=whole.rows.assign(grade=kept or ""))
