"""Formats the result of `mine` as text for a terminal."""

import textwrap
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import groupby
from typing import Any

from mining.logs.reader import LogReading
from mining.logs.text import quoted_list
from studyplanner.curriculum.explain import advice_text, evidence_text
from studyplanner.curriculum.formats import defaults_from_data
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.management.logs.flags import HINTS

_WIDTH = 110
_HEADINGS = {"outcome": "From results", "habit": "Habits"}


def summary_lines(reading: LogReading, data: Mapping[str, Any], rules: Programme | None) -> Iterator[str]:
    yield from _reading_lines(reading, data["reading"])
    yield from _default_lines(data["defaults"], rules or _bare_programme(reading))
    yield from _usual_term_lines(data["usage"])
    for note in data["notes"]:
        yield ""
        yield _wrap_text(note["text"])


def _wrap_text(text: str, indent: str = "") -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=indent, subsequent_indent=indent + "  ")


def _reading_lines(reading: LogReading, report: Mapping[str, Any]) -> Iterator[str]:
    counts = "{attempts:,} attempts of {students:,} students in {courses:,} courses, {passed:,} passed"
    yield counts.format(**report["log"])
    columns = [f"{role} = {' + '.join(names)}" for role, names in report["columns"].items() if names]
    yield _wrap_text(f"Columns: {', '.join(columns)}")
    yield _wrap_text(f"Term order: {', '.join(report['terms'])}")
    for remark in reading.remarks:
        yield _wrap_text(f"{remark.text} To change this: {HINTS[remark.topic]}")
    if report["repeats"]:
        yield f"Repeated in one term, and mined as one attempt: {report['repeats']:,}"
    if 0 < report["without_result"] < report["log"]["attempts"]:
        yield f"Attempts without a result: {report['without_result']:,}"
    if report["exemptions"]:
        yield f"Exemptions, which are no attempts but count toward the degree: {report['exemptions']:,}"
    if unknown := reading.unknown_courses:
        yield _wrap_text(f"Not in the programme: {quoted_list(unknown)}. To match them: --match CODE=COURSE")
    yield f"Skipped rows: {report['skipped_rows']:,} of {reading.rows:,}"
    for skipped in reading.skipped:
        yield _wrap_text(f"{skipped.rows:,} × {skipped}", "  ")


def _default_lines(data: list[Mapping[str, Any]], rules: Programme) -> Iterator[str]:
    defaults, _ = defaults_from_data(data, rules)
    for kind, heading in _HEADINGS.items():
        of_kind = sorted((d for d in defaults if d.kind == kind), key=lambda default: default.course)
        yield f"\n{heading}: {len(of_kind) or 'none'}"
        for code, group in groupby(of_kind, lambda default: default.course):
            yield f"  {rules.by_code[code].title}"
            for default in group:
                text = f"{advice_text(rules, default)} (ρ {default.rho}). {evidence_text(rules, default)}"
                yield _wrap_text(text, "    ")


def _usual_term_lines(usage: Mapping[str, Mapping[str, Any]]) -> Iterator[str]:
    if usage:
        yield "\nUsually taken in"
    for term in sorted({course["term"] for course in usage.values()}):
        codes = [code for code, course in usage.items() if course["term"] == term]
        yield _wrap_text(f"term {term}: {', '.join(codes)}", "  ")


def _bare_programme(reading: LogReading) -> Programme:
    """Returns a programme of the log's course codes alone, for when no programme is given."""
    courses = tuple(Course(code, code, Decimal(0)) for code in (reading.log.courses if reading.log else ()))
    return Programme("", "", (), courses, (), Decimal(0))
