"""Reads times of day as people write them, and a student's busy hours."""

import re
from typing import NamedTuple

from studyplanner.curriculum.describe_times import clock_text
from studyplanner.curriculum.formats.timetables.days import UnreadableError, is_unset, parse_days
from studyplanner.curriculum.timetable import DAY, BusyTime
from studyplanner.files import quoted
from studyplanner.translation import gettext as _

_NOON = DAY // 2
_EARLIEST = 6 * 60
_CLOCK = re.compile(
    r"(\d\d?)(?:[:.,h]?([0-5]\d)(?::[0-5]\d(?:\.\d+)?)?|[.,]([1-4]))?(?:([ap])\.?(?:m\.?)?|h)?", re.ASCII
)
_LENGTH = re.compile(
    r"(\d{1,3}(?:[.,](?:0|25|5|75))?)(?::([0-5]\d)(?::00)?)? ?(?:h|hrs?|hours?|(m)ins?)?", re.ASCII
)
_FRACTION = re.compile(r"0[.,](?:\d{3,20}|5|75)", re.ASCII)
_DATE_BEFORE = re.compile(r"^\d{4}-\d\d-\d\d[ t]")
# A spreadsheet stores 24:00 as the duration "1 day, 0:00:00".
_WORDS = {"noon": "12pm", "12noon": "12pm", "midnight": "12am", "1day,0:00:00": "24:00"}
_FILLERS = re.compile(r"uhr|hrs|[cs]\.? ?t\.?|\s")
_TO = re.compile(r"[-–—−]+|to|until|bis", re.IGNORECASE)
_AM_PM = re.compile(r"\d ?[ap]\.?m?\b", re.IGNORECASE)
_DAYS_THEN_TIMES = re.compile(
    r"(\D*?)(?:\b(?:from|von)\b)?[\s,:]*((?:\d|noon).*)?", re.IGNORECASE | re.DOTALL
)
_FILE_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MAX_LENGTH = 200


class TimeRange(NamedTuple):
    start: int
    end: int
    is_guess: bool = False
    """Whether the times had no AM or PM, and were moved because they make sense only in the afternoon."""


class _TimeOfDay(NamedTuple):
    minute: int
    says_am_pm: bool = False
    """Whether the time is written with AM or PM."""
    is_short: bool = False
    """Whether the time may be AM or PM: its hour is below 12, and has no leading zero."""


def parse_hours(start: str, end: str = "") -> TimeRange | None:
    """Reads a start and an end, or returns None for a meeting by arrangement. `start` may hold both."""
    if is_unset(end):
        if is_unset(start):
            return None
        both = _TO.split(_DATE_BEFORE.sub("", start))
        if len(both) != 2:
            _parse_time_of_day(start)
            raise UnreadableError(_("%s has no end") % quoted(start))
        start, end = both
    first, last = _parse_time_of_day(start), _parse_time_of_day(end)
    if first.minute == last.minute == 0:
        return None
    hours = _resolve_am_pm(first, last._replace(minute=last.minute or DAY))
    if hours.end <= hours.start:
        cause = _("the end %(end)s is not after the start %(start)s")
        raise UnreadableError(cause % {"start": quoted(start.strip()), "end": quoted(end.strip())})
    return hours


def is_time(text: str) -> bool:
    """Whether the text stands for one time of day, and not for a range or for no time."""
    return not is_unset(text) and not _TO.search(_DATE_BEFORE.sub("", text))


def has_am_pm(text: str) -> bool:
    """Whether the text holds a time with AM or PM."""
    return bool(_AM_PM.search(text))


def hours_from(start: str, length: str) -> TimeRange:
    """Reads a start and a duration: `1:30`, or a number that means hours up to 12 and else minutes."""
    found, first = _LENGTH.fullmatch(length.lower()), _parse_time_of_day(start)
    minutes = 0
    if found:
        amount = float(found[1].replace(",", "."))
        minutes = round(amount if found[3] or amount > 12 else 60 * amount + int(found[2] or 0))
    is_guess = first.is_short and first.minute < _EARLIEST
    begin = first.minute + _NOON * is_guess
    if not begin < begin + minutes <= DAY:
        raise UnreadableError(_("%s is not a duration within the day, such as 1:30 or 90") % quoted(length))
    return TimeRange(begin, begin + minutes, is_guess)


def _resolve_am_pm(first: _TimeOfDay, last: _TimeOfDay) -> TimeRange:
    start, end = first.minute, last.minute
    if first.says_am_pm or last.says_am_pm:
        start += _NOON * (first.is_short and start + _NOON < end)
        return TimeRange(start, end + _NOON * (last.is_short and end <= start))
    if first.is_short and last.is_short and start < _EARLIEST:
        return TimeRange(start + _NOON, end + _NOON, True)
    if last.is_short and end < min(start, 7 * 60) and start < 13 * 60:
        return TimeRange(start, end + _NOON, True)
    return TimeRange(start, end)


def _parse_time_of_day(text: str) -> _TimeOfDay:
    plain = _FILLERS.sub("", _DATE_BEFORE.sub("", text[:_MAX_LENGTH].strip().lower()))
    if _FRACTION.fullmatch(plain):
        return _TimeOfDay(round(float(plain.replace(",", ".")) * DAY))
    if found := _CLOCK.fullmatch(_WORDS.get(plain, plain)):
        # A spreadsheet turns 10.30 into 10.3. But 10.5 is refused, as it may be 10:50 or half past ten.
        hour, minute, half = int(found[1]), int(found[2] or 0) + 10 * int(found[3] or 0), found[4]
        if half and (hour <= 12 or (half == "p" and hour < 24)):
            return _TimeOfDay(hour % 12 * 60 + minute + _NOON * (half == "p"), says_am_pm=True)
        if not half and hour * 60 + minute <= DAY:
            return _TimeOfDay(hour * 60 + minute, is_short=hour < 12 and not found[1].startswith("0"))
    raise UnreadableError(_("%s is not a time such as 14:30 or 2:30 PM") % quoted(text.strip()))


def split_days(text: str) -> tuple[str, str]:
    """Splits a text such as `Mon Wed 10-12` into its days and its times."""
    found = _DAYS_THEN_TIMES.fullmatch(text) if len(text) <= _MAX_LENGTH else None
    return (found[1].strip(), found[2] or "") if found else (text, "")


def parse_busy(text: str) -> tuple[BusyTime, ...]:
    """Reads `Mon 14:00-18:00`, `Mo Mi 14-18`, `Fri` or `Mon 8-10, Tue 9-11`. Raises `UnreadableError`."""
    if len(text) > _MAX_LENGTH:
        raise UnreadableError(_("is longer than the limit of %s characters") % _MAX_LENGTH)
    busy: list[BusyTime] = []
    days: tuple[int, ...] = ()
    for part in re.findall(r"[^\d;\n]*\d[^,;\n]*|[^,;\n][^;\n]*", text.strip()) or [text]:
        named, times = split_days(part.strip(", "))
        days = parse_days(named) or days
        if not days:
            raise UnreadableError(_("%s needs a day, as in Mon 14:00-18:00") % quoted(text))
        hours = parse_hours(times) or TimeRange(0, DAY)
        if hours.is_guess:
            cause = _("%s may be before or after noon; write it as 14:00-16:00, or with PM")
            raise UnreadableError(cause % quoted(times))
        busy += [BusyTime(day, hours.start, hours.end) for day in days]
    return tuple(dict.fromkeys(busy))


def busy_to_text(busy: BusyTime) -> str:
    """Writes a busy time for a file, always with English day names."""
    day = _FILE_DAYS[busy.day]
    return day if busy.end - busy.start == DAY else f"{day} {clock_text(busy.start)}-{clock_text(busy.end)}"
