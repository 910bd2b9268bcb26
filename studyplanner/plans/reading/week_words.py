"""Describes a section's times, dates and rooms for the pages."""

from collections.abc import Iterable
from datetime import date

from django.utils.formats import date_format

from studyplanner.curriculum.describe_times import meetings_detail_text
from studyplanner.curriculum.timetable import Meeting, Section


def times_text(section: Section) -> str:
    """Returns a section's weekly times with their weeks or, if it has none, its single dates."""
    return meetings_detail_text(
        [row for row in section.meetings if row.is_weekly] or section.meetings, date_text
    )


def rooms_text(meetings: Iterable[Meeting]) -> str:
    return ", ".join(dict.fromkeys(row.room for row in meetings if row.room))


def span_text(row: Meeting) -> str:
    return date_text(row.first) if row.is_once else f"{date_text(row.first)}–{date_text(row.last)}"


def date_text(day: date | None) -> str:
    return date_format(day, "MONTH_DAY_FORMAT").replace(" ", "\xa0") if day else "…"
