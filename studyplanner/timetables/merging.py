"""Merges several timetables of one term into the one that a plan must fit."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from studyplanner.curriculum.timetable import Meeting, Section, Timetable


def merge_timetables(timetables: Sequence[Timetable]) -> Timetable:
    """Merges the timetables. A course gets its sections from the first timetable that lists it."""
    if len(timetables) == 1:
        return timetables[0]
    first_date = min((each.first_date for each in timetables if each.first_date), default=None)
    sections: list[Section] = []
    listed: set[str] = set()
    for each in timetables:
        later = (
            _absolute_week_number(each.first_date) - _absolute_week_number(first_date)
            if each.first_date and first_date
            else 0
        )
        sections += (_shift_section_weeks(one, later) for one in each.sections if one.course not in listed)
        listed.update(each.by_course)
    return replace(timetables[0], sections=tuple(sections), first_date=first_date)


def _absolute_week_number(day: date) -> int:
    return (day.toordinal() - day.weekday()) // 7


def _shift_section_weeks(section: Section, later: int) -> Section:
    """Shifts a section's week numbers, since each timetable counts weeks from its own first date."""
    if not later:
        return section
    return replace(section, meetings=tuple(_shift_meeting_weeks(row, later) for row in section.meetings))


def _shift_meeting_weeks(row: Meeting, later: int) -> Meeting:
    if isinstance(row.weeks, tuple):
        return replace(row, weeks=tuple(week + later for week in row.weeks))
    if row.weeks and later % 2:
        return replace(row, weeks="even" if row.weeks == "odd" else "odd")
    return row
