"""Reads the days, times, dates and weeks of a timetable's row together, as one meeting."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from studyplanner.curriculum.describe_times import day_text, meetings_text
from studyplanner.curriculum.formats.timetables.dates import (
    BLOCK,
    ONCE,
    DateReader,
    Weeks,
    date_range,
    parse_calendar_weeks,
    parse_weeks,
)
from studyplanner.curriculum.formats.timetables.days import UnreadableError, parse_days
from studyplanner.curriculum.formats.timetables.times import (
    has_am_pm,
    hours_from,
    is_time,
    parse_hours,
    split_days,
)
from studyplanner.curriculum.timetable import Meeting
from studyplanner.files import heading, quoted
from studyplanner.translation import gettext as _

FIELDS = ("days", "start", "end", "length", "first", "last", "dates", "weeks")
_LATEST_EVENING = 9 * 60
"""A start before 9:00 without AM or PM may mean the evening. Hardly a class starts after 9:00 PM."""


class CellNote(NamedTuple):
    field: str
    cause: str
    topic: str = ""
    """The topic tells apart different remarks on the same field."""


class MeetingReading(NamedTuple):
    meeting: Meeting | None
    """The meeting, or None where the cells cannot be used."""
    notes: tuple[CellNote, ...] = ()
    """The fault if there is no meeting, and otherwise any warnings."""
    calendar_weeks: Weeks = None
    """The weeks of the year that the row names. They apply once the term's first date is known."""


def read_meeting(
    cells: tuple[str, ...], is_exam: bool, reader: DateReader, term_start: date | None, uses_am_pm: bool
) -> MeetingReading:
    """Reads the cells of `FIELDS`. `uses_am_pm` tells whether any time in the sheet says AM or PM."""
    named, start, end, length, begins, ends, both, weeks = cells
    if not start:
        named, start = split_days(named)
    elif not named and not end and all(parts := split_days(start)):
        named, start = parts
    spanned = date_range(both)
    # A spreadsheet's cell may hold the date with the time.
    on_day = start[:10] if start[:2] == "20" and start[4:5] == "-" else ""
    field = "start"
    try:
        hours = (
            hours_from(start, length) if length and not end and is_time(start) else parse_hours(start, end)
        )
        field = "days"
        days = parse_days(named) if hours else ()
        field = "first" if begins else "dates"
        first = reader.read(begins or spanned[0] or on_day, term_start)
        field = "last" if ends else "dates"
        last = reader.read(ends or spanned[1] or on_day, term_start)
        if first and last and last < first:
            cause = _("the end %(end)s is not after the start %(start)s")
            raise UnreadableError(cause % {"start": first, "end": last})
        if weeks and heading(weeks) in ONCE:
            first, last = first or last, last or first
        numbers, calendar_weeks, notes = _read_weeks(weeks)
        if hours is None:
            return MeetingReading(Meeting(first=first, last=last, weeks=numbers))
        field = "first" if is_exam else "days"
        meeting = Meeting(days, hours.start, hours.end, first, last, numbers)
        meeting = _with_weekday_from_date(meeting, is_exam, is_arranged=bool(named) and not days)
    except UnreadableError as error:
        return MeetingReading(None, (CellNote(field, str(error)),))
    if hours.is_guess:
        cause = _("has no AM or PM, and is read as %s; any that starts at 6:00 or later is read as written")
        notes.append(CellNote("start", cause % meetings_text([meeting])))
    elif uses_am_pm and meeting.days and hours.start < _LATEST_EVENING and not has_am_pm(f"{start} {end}"):
        cause = _("has no AM or PM though other rows do, and is read as %s; add PM if it is later")
        notes.append(CellNote("start", cause % meetings_text([meeting]), "early"))
    notes += _date_warnings(meeting, first, days, named, weeks)
    return MeetingReading(meeting, tuple(notes), calendar_weeks if meeting.is_weekly else None)


def _read_weeks(text: str) -> tuple[Weeks, Weeks, list[CellNote]]:
    """Returns term weeks, calendar weeks and notes. Unreadable weeks mean all, which hides no overlap."""
    try:
        calendar_weeks = parse_calendar_weeks(text)
        return None if calendar_weeks else parse_weeks(text), calendar_weeks, []
    except UnreadableError as error:
        return None, None, [CellNote("weeks", _("%s, so all weeks are taken") % error)]


def _date_warnings(
    meeting: Meeting, first: date | None, days: tuple[int, ...], named: str, weeks: str
) -> Iterator[CellNote]:
    """Warns of a date on another weekday than the cell `named` says, and of undated one-off meetings."""
    last = meeting.last
    if first and days and first == last and first.weekday() not in days:
        cause = _("%(date)s is a %(day)s, not %(text)s")
        values = {"date": first, "day": day_text(first.weekday()), "text": quoted(named)}
        yield CellNote("days", cause % values)
    rhythm = weeks and heading(weeks)
    is_dated = first and last and (rhythm == BLOCK or (last - first).days < 7)
    if rhythm in (*ONCE, BLOCK) and meeting.days and not is_dated:
        cause = _("%s does not say when, so all weeks are taken; give its date")
        yield CellNote("weeks", cause % quoted(weeks), "undated")


def _with_weekday_from_date(meeting: Meeting, is_exam: bool, is_arranged: bool) -> Meeting:
    """Takes the weekday from the date, for an exam or for a meeting with one date and no weekday."""
    first, last = meeting.first or meeting.last, meeting.last or meeting.first
    if first and first == last and (is_exam or not meeting.days):
        return replace(meeting, days=(first.weekday(),), first=first, last=first, weeks=None)
    if is_arranged:
        return Meeting(first=meeting.first, last=meeting.last, weeks=meeting.weeks)
    if is_exam and not (first and meeting.days):
        raise UnreadableError(_("an exam needs its date"))
    if not meeting.days:
        raise UnreadableError(_("has a time but no day"))
    return meeting
