"""Reads the dates and the teaching weeks in a timetable's cells."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Literal

from studyplanner.curriculum.formats.timetables.days import UnreadableError, is_unset, parse_days
from studyplanner.curriculum.term_names import possible_dates
from studyplanner.files import heading, quoted
from studyplanner.translation import gettext as _

MAX_WEEKS = 60
ONCE = ("once", "einzel", "einzeltermin")
BLOCK = "block"
Weeks = tuple[int, ...] | Literal["odd", "even"] | None

_SPREADSHEET_EPOCH = date(1899, 12, 30)
_WEEKDAY_BEFORE = re.compile(r"([^\W\d]{2,10})\.?,? +(.*)")
_TO = re.compile(
    r" +(?:-|to|bis)(?: +|$)|[–—]|(?<=[./]\d{4})-|(?<=[./]\d\d)-|(?<=\d\.)-|(?<=/\d)-"
    r"|(?<=\d)-(?=[a-z]+\.? \d)|(?<= [a-z]{3})-",
    re.IGNORECASE,
)
_DAYS_OF_A_MONTH = re.compile(r"^([^\W\d]+\.? )(\d\d?) ?[-–] ?(\d\d?)(,? \d{4})?$")
_DAYS_BEFORE_A_MONTH = re.compile(r"^(\d\d?)\.? ?[-–] ?(\d\d?)\.?( [^\W\d]+\.?(?:,? \d{4})?)$")
_LEAP_YEAR = 2000
_MONTHS_EARLY = 2
"""A date without a year may lie up to this many months before its term's usual start."""
_NAMED_WEEKS: dict[str, Weeks] = {
    **dict.fromkeys(("all", "every", "weekly", "alle", "jede", "wochentlich", "woch", "wochentl"), None),
    **dict.fromkeys((*ONCE, BLOCK), None),
    **dict.fromkeys(("odd", "ungerade"), "odd"),
    **dict.fromkeys(("even", "gerade"), "even"),
}
_CALENDAR_WEEK = re.compile(r"(?<![a-z])(?:kw|cw|kalenderwochen?|calendar weeks?)(?![a-z])", re.IGNORECASE)
_WORD_WEEK = re.compile(r"\b(?:weeks?|wks?|wochen?)\b")
_WEEK_RANGE = re.compile(r"(\d{1,3})(?:-(\d{1,3}))?", re.ASCII)


def is_date(text: str) -> bool:
    return bool(_date_readings(text) or _dates_for_yearless_text(text))


def date_range(text: str) -> tuple[str, str]:
    """Splits a range such as `03.09.2025 - 10.12.2025` into its ends. A single date is both ends."""
    text = _DAYS_BEFORE_A_MONTH.sub(r"\1\3 - \2\3", text[:100])
    first, *last = _TO.split(_DAYS_OF_A_MONTH.sub(r"\1\2\4 - \1\3\4", text), maxsplit=1)
    return first.strip(), (last[0] if last else first).strip()


class DateReader:
    """Reads a table's dates. Its unambiguous dates tell whether the day or the month comes first."""

    def __init__(self, texts: Iterable[str]) -> None:
        every = {text: _date_readings(text) or _dates_for_yearless_text(text) for text in texts}
        self._day_first = {
            int(found[1]) == days[0].day
            for text, days in every.items()
            if len(days) == 1 and days[0].day > 12 and (found := re.search(r"(?<![\d/-])(\d\d?)[/-]\d", text))
        }

    def read(self, text: str, term_start: date | None) -> date | None:
        days = _date_readings(text)
        if not days and text and term_start:
            days = _dates_for_yearless_text(text, term_start)
        if len(days) == 1 or (days and len(self._day_first) == 1):
            return days[0] if True in self._day_first else days[-1]
        if days:
            cause = _("%(text)s may be %(one)s or %(other)s; write it as one of these")
            raise UnreadableError(cause % {"text": quoted(text), "one": days[0], "other": days[1]})
        if is_unset(text):
            return None
        raise UnreadableError(_("%s is not a date such as 2026-10-19") % quoted(text))


def _date_readings(text: str) -> list[date]:
    text = re.sub(r"(?<=\d\.) (?=\d)", "", text[:100])
    if re.fullmatch(r"[3-7]\d{4}", text, re.ASCII):
        return [_SPREADSHEET_EPOCH + timedelta(int(text))]
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
    return possible_dates(text) or possible_dates(_without_weekday(text))


def _without_weekday(text: str) -> str:
    """Drops a weekday before a date. Any other word stays, since `from Oct 14` is no single date."""
    found = _WEEKDAY_BEFORE.fullmatch(text)
    try:
        return found[2] if found and len(parse_days(found[1])) == 1 else text
    except UnreadableError:
        return text


def _dates_for_yearless_text(text: str, term_start: date | None = None) -> list[date]:
    """Returns the days that `Oct 12`, `12.10.` or `10/12` can mean in that term."""
    text += "/" if re.search(r"\d/\d\d?$", text) else " " if re.search(r"[^\d.]\.?$|\d$", text) else ""
    days = _date_readings(f"{text}{_LEAP_YEAR}")
    if term_start is None:
        return days
    later = ((day, (day.month - term_start.month + _MONTHS_EARLY) // 12) for day in days)
    return [own for day, off in later for own in possible_dates(f"{term_start.year - off}-{day:%m-%d}")]


def parse_calendar_weeks(text: str) -> Weeks:
    """Reads weeks of the year, such as `gerade KW` or `KW 42-45`. Returns None for any other text."""
    rest, count = _CALENDAR_WEEK.subn("", text)
    return parse_weeks(rest) if count else None


def parse_weeks(text: str) -> Weeks:
    plain = _WORD_WEEK.sub("", text.lower())
    if heading(plain) in _NAMED_WEEKS or is_unset(text):
        return _NAMED_WEEKS.get(heading(plain))
    plain = re.sub(r" ?(?:[-–—]|to|bis) ?", "-", " ".join(plain.split()))
    weeks: set[int] = set()
    # A dot separates weeks too, since a spreadsheet may turn `1,3` into the number 1.3.
    for part in re.split(r"(?:[ ,;.&+]|and|und)+", plain.strip(",;. ")):
        found = _WEEK_RANGE.fullmatch(part)
        if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]) <= MAX_WEEKS:
            cause = _("%(text)s is not odd, even, or weeks from 1 to %(last)s such as 1-3 7")
            raise UnreadableError(cause % {"text": quoted(text), "last": MAX_WEEKS})
        weeks.update(range(int(found[1]), int(found[2] or found[1]) + 1))
    return tuple(sorted(weeks))
