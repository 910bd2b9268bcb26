"""Simulates the demo's timetables by repeating one invented week in the terms around today."""

import csv
import io
from collections.abc import Iterator
from datetime import date, timedelta

from studyplanner.curriculum.formats.timetables.days import parse_days
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.term_positions import start_of
from studyplanner.files import write_csv
from studyplanner.plans.asking.dates import Dates

LECTURE_WEEKS = 14


def current_terms(rules: Programme) -> range:
    """Returns the positions of the running term and the next year, in which any new student starts."""
    today = Dates.upcoming(rules).today
    return range(today, today + len(rules.seasons) + 1)


def simulated_timetable(week: bytes, rules: Programme, position: int) -> bytes:
    """Returns a timetable file, as a registrar would send it, for the term at this position."""
    table = csv.DictReader(io.StringIO(week.decode()))
    header = ["Season", "Year", *(table.fieldnames or ()), "From", "To"]
    return write_csv([header, *_timetable_rows(table, rules, position)])


def _timetable_rows(week: Iterator[dict[str, str]], rules: Programme, position: int) -> Iterator[list[str]]:
    year, index = divmod(position, len(rules.seasons))
    season, eighth = rules.seasons[index], date(*start_of(position, rules.seasons), 8)
    second_monday = eighth + timedelta(-eighth.weekday() % 7)
    exam_week = second_monday + timedelta(weeks=LECTURE_WEEKS + 1)
    for row in week:
        offered = rules.by_code[row["Course"]].offered
        if offered is None or season in offered:
            first, last = second_monday, second_monday + timedelta(4, weeks=LECTURE_WEEKS - 1)
            if row["Kind"] == "exam":
                first = last = exam_week + timedelta(parse_days(row["Days"])[0])
            yield [season, str(year), *row.values(), first.isoformat(), last.isoformat()]
