"""Audits every student in a registrar's log for `audit --log`, under the file's own ids."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from hashlib import sha256
from typing import Any

from mining.logs.choices import LogChoices
from mining.logs.log import OPEN
from mining.logs.reader import LogReading
from mining.logs.registrar import ids_by_pseudonym
from studyplanner.catalog.relevant_record import RecordFilter
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import refusal
from studyplanner.history.importing import files
from studyplanner.history.results import results_by_student
from studyplanner.management.logs import flags
from studyplanner.records.report import report_row
from studyplanner.records.standing import can_finish_next_term, earliest_finish, shortfall_of
from studyplanner.records.students import attempted, last_term_taken, next_term, student_from, terms_of

MOST_NAMED = 8


def audit_log(
    content: bytes, name: str, rules: Programme, choices: LogChoices
) -> tuple[dict[str, Any], list[Diagnostic]]:
    """Returns the result as `--json` prints it, and the warnings about how the file was read."""
    sheet = files.open_sheet(content, name)
    reading = files.read_sheet(sheet, name, choices, rules, grades=True, all_exemptions=True)
    flags.refuse_problems(reading, name, choices, rules)
    log = files.usable_log(reading, name)
    if (log.rows["outcome"] == OPEN).all():
        raise refusal(name, "has no outcomes or grades, so it does not tell what anyone has passed")
    flags.refuse_other_courses(log.courses, name, rules)
    ids, terms = ids_by_pseudonym(sheet, reading.choices), terms_of(log, rules)
    last, record_filter = terms.logged[-1], RecordFilter(rules)
    dates_after = cache(partial(next_term, rules, last))
    students, known = [], dict[bytes, dict[str, Any]]()
    for pseudonym, results in results_by_student(log, last, terms.not_begun):
        dates = dates_after(last_term_taken(results))
        student = record_filter.relevant(student_from(results, rules, dates))
        if (key := sha256(repr(student).encode()).digest()) not in known:
            known[key] = _audit_row(rules, student, skips_unlogged_term=dates != dates_after())
        own = next((each.term for each in reversed(attempted(results, dates))), "")
        students.append(
            {"student": ids[pseudonym], **known[key], "last_term": own, "next_term": dates.name(1)}
        )
    students.sort(key=lambda row: (len(row["student"]), row["student"]))
    data = {
        "students": students,
        "as_of": last,
        "next_term": dates_after().name(1),
        "reading": reading.report(),
    }
    return data, [Diagnostic("", text, "warning") for text in _reading_warnings(reading)]


def _audit_row(rules: Programme, student: Student, *, skips_unlogged_term: bool) -> dict[str, Any]:
    shortfall = shortfall_of(rules, student)
    if shortfall.finished:
        return report_row(shortfall, None)
    finish = earliest_finish(rules, replace(student, max_terms=1))
    return report_row(shortfall, can_finish_next_term(finish.unproved() if skips_unlogged_term else finish))


def _reading_warnings(reading: LogReading) -> Iterator[str]:
    yield from (remark.text for remark in reading.remarks)
    yield from map(str, reading.skipped)
    if unknown := list(reading.unknown_courses):
        names = ", ".join(unknown[:MOST_NAMED]) + (", …" if len(unknown) > MOST_NAMED else "")
        yield f"courses that the programme does not have count for nothing ({names}); match them with --match"


def summary_lines(data: dict[str, Any]) -> Iterator[str]:
    states = [_finish_state_text(row) for row in data["students"]]
    width = max(len(row["student"]) for row in data["students"])
    for row, state in zip(data["students"], states, strict=True):
        to_go = "" if row["finished"] else f"; credits to go: {row['credits_to_go']}"
        unmet = f"; unmet: {', '.join(row['unmet'])}" if row["unmet"] else ""
        yield f"{row['student']:<{width}}  {state}{to_go}{unmet}"
    counts = ", ".join(f"{count} {state}" for state, count in Counter(states).most_common())
    yield f"\nResults up to {data['as_of']}. Students: {len(states)} ({counts})."


def _finish_state_text(row: dict[str, Any]) -> str:
    if row["finished"]:
        return "finished, with something to confirm" if row["to_confirm"] else "finished"
    term = row["next_term"]
    states = {True: f"can finish in {term}", False: "not finished", None: f"undecided for {term}"}
    return states[row["can_finish_next_term"]]
