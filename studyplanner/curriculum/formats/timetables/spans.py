"""Looks at all dates of one term together, to find week 1 and dates that belong to another year."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import lru_cache
from statistics import median_low

from studyplanner.curriculum.audit.meetings import meets_in_week
from studyplanner.curriculum.describe import season_text
from studyplanner.curriculum.formats.timetables.dates import Weeks
from studyplanner.curriculum.formats.timetables.rows import TimetableRow
from studyplanner.curriculum.formats.timetables.terms import SeasonYear, usual_start
from studyplanner.curriculum.timetable import Meeting
from studyplanner.translation import gettext as _

MAX_DAYS = 400
_YEAR_OFF = timedelta(270)
"""Dates that begin this far from the term's usual start are another year's, in either hemisphere."""
_TERM_OFF = timedelta(120)


def settle_dates(rows: Sequence[TimetableRow], term: SeasonYear, seasons: Sequence[str]) -> date | None:
    """Corrects the rows and returns the term's first date, which all courses decide, even unknown ones."""
    begins = [day for _row, one in _rows_with_meetings(rows) if (day := one.first or one.last)]
    first = _first_date(rows, term[1])
    _count_calendar_weeks(rows, first)
    if begins:
        _warn_of_dates(rows, term, usual_start(term, seasons), median_low(begins))
    return first


def _warn_of_dates(rows: Sequence[TimetableRow], term: SeasonYear, start: date | None, usual: date) -> None:
    """Warns of dates far from the season's usual `start`. `usual` is the median of the rows' first dates.

    Such dates are not refused, since seasons have other months in other countries.
    """
    if start is None:
        is_off = not 0 <= usual.year - term[1] <= 1
    elif _has_dated_classes(rows):
        is_off = abs(usual - start) > _TERM_OFF
    else:
        is_off = abs(usual - start - _TERM_OFF) > _YEAR_OFF
    if is_off:
        cause = _(
            "the dates begin around %(date)s, but this is read as the timetable of %(season)s %(start)s, "
            "in the academic year %(year)s"
        )
        values = {"season": season_text(term[0]), "start": start.year if start else term[1], "year": term[1]}
        rows[0].place.notes.general.append(cause % {"date": usual, **values})
    for row, meeting in _rows_with_meetings(rows):
        if start and meeting.last and min(usual, start) - meeting.last > _TERM_OFF:
            cause = _("%s lies long before the term, and week 1 holds the earliest date")
            row.place.remark("past", cause % meeting.last)


def _has_dated_classes(rows: Sequence[TimetableRow]) -> bool:
    """Whether any weekly meeting has a first date. Exams alone do not tell when the term begins."""
    return any(meeting.is_weekly and meeting.first for _row, meeting in _rows_with_meetings(rows))


def _rows_with_meetings(rows: Sequence[TimetableRow]) -> Iterator[tuple[TimetableRow, Meeting]]:
    return ((row, row.meeting) for row in rows if row.meeting)


def _first_date(rows: Sequence[TimetableRow], year: int) -> date | None:
    """Returns the term's earliest date. A row whose dates lie far from the others gets a fault."""
    dates = [day for _row, one in _rows_with_meetings(rows) for day in (one.first, one.last) if day]
    if not dates or (max(dates) - min(dates)).days <= MAX_DAYS:
        return min(dates, default=None)
    middle = median_low([day for day in dates if 0 <= day.year - year <= 1] or dates)
    first = min(day for day in dates if (middle - day).days <= MAX_DAYS // 2)
    far = {day for day in set(dates) if not 0 <= (day - first).days <= MAX_DAYS}
    for row, meeting in _rows_with_meetings(rows):
        if own := far & {meeting.first, meeting.last}:
            cause = _("%(date)s is not within the limit of %(days)s days from the term's start, %(first)s")
            row.meeting, row.fault = None, (cause % {"date": min(own), "days": MAX_DAYS, "first": first}, "")
    return first


def _count_calendar_weeks(rows: Sequence[TimetableRow], first: date | None) -> None:
    """Turns weeks of the year into weeks of the term. After week 53, two odd weeks follow each other."""
    is_dated = _has_dated_classes(rows)
    last = max((meeting.last for _row, meeting in _rows_with_meetings(rows) if meeting.last), default=None)
    for row, meeting in (pair for pair in _rows_with_meetings(rows) if pair[0].calendar_weeks):
        span = _term_to_calendar_weeks(meeting, first, last) if first and last and is_dated else {}
        numbers = tuple(n for n, week in span.items() if meets_in_week(week, row.calendar_weeks))
        if numbers:
            named: tuple[Weeks, ...] = ("odd", "even", numbers)
            same = (one for one in named if numbers == tuple(n for n in span if meets_in_week(n, one)))
            row.meeting = replace(meeting, weeks=next(same))
            continue
        row.has_remarks = True
        if row.is_known:
            cause = _("has calendar weeks but no dates for them, so all weeks are taken; add From and To")
            row.place.remark("calendar", cause)


@lru_cache(maxsize=1000)
def _term_to_calendar_weeks(meeting: Meeting, first: date, last: date) -> dict[int, int]:
    """Maps each week of the term that the meeting's dates touch to its week of the year."""
    monday = first.toordinal() - first.weekday()
    begin, end = ((day.toordinal() - monday) // 7 for day in (meeting.first or first, meeting.last or last))
    return {n + 1: date.fromordinal(monday + 7 * n).isocalendar().week for n in range(begin, end + 1)}
