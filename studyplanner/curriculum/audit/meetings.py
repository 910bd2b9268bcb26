"""Tells whether meetings overlap, and how they fill a week."""

from collections.abc import Iterable
from datetime import date

from studyplanner.curriculum.timetable import DAY, BusyTime, Meeting

WEEKS_IN_A_YEAR = 53
_WHOLE_DAY = (1 << DAY) - 1


def minutes_of(meetings: Iterable[Meeting]) -> int:
    """Returns a bit mask of the minutes of the week in which any of the meetings may take place."""
    minutes = 0
    for row in meetings:
        for day in row.days:
            minutes |= ((1 << (row.end - row.start)) - 1) << (day * DAY + row.start)
    return minutes


def busy_minutes(busy: Iterable[BusyTime]) -> int:
    return minutes_of(Meeting((day,), start, end) for day, start, end in busy)


def days_and_gaps(minutes: int) -> tuple[int, int]:
    """Counts the days with a meeting, and the free minutes between the meetings of a day."""
    days = [own for day in range(7) if (own := minutes >> (day * DAY) & _WHOLE_DAY)]
    return len(days), sum(own.bit_length() - (own & -own).bit_length() + 1 - own.bit_count() for own in days)


def overlap(one: Meeting, other: Meeting, first_date: date | None) -> bool:
    if one.end <= other.start or other.end <= one.start or set(one.days).isdisjoint(other.days):
        return False
    first = max(filter(None, (one.first, other.first)), default=None)
    last = min(filter(None, (one.last, other.last)), default=None)
    if first and last and last < first:
        return False
    begin = _week_number(first, first_date) if first else 1
    named = [week for row in (one, other) if isinstance(row.weeks, tuple) for week in row.weeks]
    end = _week_number(last, first_date) if last else max([begin + WEEKS_IN_A_YEAR, *named])
    return any(
        meets_in_week(week, one.weeks) and meets_in_week(week, other.weeks) for week in range(begin, end + 1)
    )


def _week_number(day: date, first_date: date | None) -> int:
    first_date = first_date or day
    return ((day - first_date).days + first_date.weekday()) // 7 + 1


def meets_in_week(week: int, weeks: tuple[int, ...] | str | None) -> bool:
    """Whether a meeting with these `weeks` (numbers, "odd", "even", or None for all) meets in the week."""
    if isinstance(weeks, str):
        return weeks == ("odd" if week % 2 else "even")
    return weeks is None or week in weeks
