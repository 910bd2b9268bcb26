"""Writes a term's sections as iCalendar."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import pairwise
from math import gcd
from typing import TYPE_CHECKING, NamedTuple
from uuid import NAMESPACE_URL, uuid5

from studyplanner.curriculum.audit.meetings import meets_in_week
from studyplanner.curriculum.describe_times import section_text
from studyplanner.curriculum.formats.timetables.names import one_line
from studyplanner.curriculum.timetable import Meeting, Section, Timetable

if TYPE_CHECKING:
    from icalendar import Event

_WEEKDAYS = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")
_WEEK = timedelta(weeks=1)


class CalendarTerm(NamedTuple):
    timetable: Timetable
    sections: Sequence[Section]
    dates: tuple[date, date] | None


def lacks_dates(sections: Iterable[Section]) -> bool:
    """Whether `write_icalendar` needs the term's first and last day for these sections."""
    return any(row.days and not (row.first and row.last) for one in sections for row in one.meetings)


def write_icalendar(
    timetable: Timetable,
    sections: Iterable[Section],
    titles: Mapping[str, str],
    *,
    name: str = "",
    dates: tuple[date, date] | None = None,
    zone: tzinfo | None = None,
) -> bytes:
    """Writes one term's sections. `titles` are by course; `dates` are the term's first and last day.

    Times are local wherever the file is opened, unless there is a `zone`. Raises `ValueError` if `dates` are
    needed and missing.
    """
    return write_terms([CalendarTerm(timetable, list(sections), dates)], titles, name, zone)


def write_terms(
    terms: Iterable[CalendarTerm], titles: Mapping[str, str], name: str, zone: tzinfo | None
) -> bytes:
    from icalendar import Calendar

    calendar = Calendar()
    calendar.add("prodid", "-//Study Planner//EN")
    calendar.add("version", "2.0")
    if name:
        calendar.add("x-wr-calname", _clean_ics_text(name))
    held: list[date] = []
    for timetable, sections, dates in terms:
        for section in sections:
            title = titles.get(section.course, section.course)
            if section.kind or section.name:
                title += f" ({section_text(section.full_name)})"
            for number, meeting in enumerate(section.meetings):
                if days := meeting_dates(meeting, timetable, dates):
                    event = _calendar_event(meeting, days, zone)
                    # The UID omits the section's name, so an import after a switch replaces the old events.
                    identity = (timetable.season, timetable.year, section.course, section.kind, number)
                    event.add("uid", str(uuid5(NAMESPACE_URL, f"studyplanner:{identity!r}")))
                    event.add("summary", _clean_ics_text(title))
                    calendar.add_component(event)
                    held += days
    if zone and held:
        calendar.add_missing_timezones(min(held) - _WEEK, max(held) + _WEEK)
    return bytes(calendar.to_ical())


def meeting_dates(meeting: Meeting, timetable: Timetable, dates: tuple[date, date] | None) -> list[date]:
    if not meeting.days:
        return []
    first, last = meeting.first or (dates and dates[0]), meeting.last or (dates and dates[1])
    if not first or not last:
        raise ValueError("a meeting without dates needs the term's first and last day")
    begin = timetable.first_date or first
    # Where only exams have dates, the timetable's first date is not in week 1 of the classes.
    every = (row for section in timetable.sections for row in section.meetings)
    if meeting.weeks and first < begin and not any(row.is_weekly and row.first for row in every):
        begin = first
    monday = begin - timedelta(begin.weekday())
    days = (first + timedelta(step) for step in range((last - first).days + 1))
    held = (day for day in days if day.weekday() in meeting.days)
    return [day for day in held if meets_in_week((day - monday) // _WEEK + 1, meeting.weeks)]


def _calendar_event(meeting: Meeting, days: list[date], zone: tzinfo | None) -> "Event":
    from icalendar import Event

    def at(day: date, minute: int) -> datetime:
        return datetime.combine(day, time(), zone) + timedelta(minutes=minute)

    event = Event()
    event.add("dtstamp", datetime.now(UTC).replace(microsecond=0))
    event.add("dtstart", at(days[0], meeting.start))
    event.add("dtend", at(days[0], meeting.end))
    if meeting.room:
        event.add("location", _clean_ics_text(meeting.room))
    if len(days) > 1:
        # The dates are written as a rule with exceptions, since several calendar programs ignore a list.
        mondays = sorted({day - timedelta(day.weekday()) for day in days})
        interval = gcd(*((later - one) // _WEEK for one, later in pairwise(mondays))) or 1
        weeks = range(0, (mondays[-1] - mondays[0]) // _WEEK + 1, interval)
        ruled = [mondays[0] + timedelta(day, weeks=week) for week in weeks for day in meeting.days]
        ruled = [day for day in ruled if days[0] <= day <= days[-1]]
        weekdays = [_WEEKDAYS[day] for day in meeting.days]
        rule = {"freq": "weekly", "interval": interval, "count": len(ruled), "byday": weekdays, "wkst": "MO"}
        event.add("rrule", rule)
        for day in sorted(set(ruled) - set(days)):
            event.add("exdate", at(day, meeting.start))
    return event


def _clean_ics_text(text: str) -> str:
    """Cleans text for iCalendar. The library would turn a typed `\\N` into a line break."""
    return one_line(text).replace("\\N", "\\ N")
