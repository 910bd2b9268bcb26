"""Tells the time of year from names of terms and seasons, using the language tables of exam logs."""

import datetime
import re
from typing import Literal

from mining.logs import languages
from mining.logs.labels import MONTHS, full_year, month_number, parse_term
from mining.logs.text import squeezed, with_umlauts_spelled

Season = Literal["autumn", "winter", "spring", "summer"]

_SEASONS: dict[str, Season] = {
    "fall": "autumn",
    "winter": "winter",
    "late_winter": "winter",
    "spring": "spring",
    "summer": "summer",
}
_FIRST_MONTHS = {
    "Winter": 1,
    "Spring": 2,
    "Summer": 5,
    "Fall": 9,
    "Late winter": 10,
    "1": 1,
    "2": 6,
    "3": 9,
    "4": 11,
    **{name: number for number, name in enumerate(MONTHS, 1)},
}
_MONTHS_IN_AN_ACADEMIC_YEAR = {"1": (0, 9), "2": (1, 2), "3": (1, 5), "4": (1, 6)}
_TWO_YEARS = re.compile(r"(?<!\d)(\d{4}) ?[/–-] ?(\d{4}|\d\d)(?!\d)")
_NUMERIC_DATE = re.compile(r"(\d{4}|\d\d?)([./-])(\d\d?)\2(\d{4}|\d\d?)(?:[ T]\d\d?:\d\d\S*)?", re.ASCII)


def season_of(name: str) -> Season | None:
    return _SEASONS.get(languages.keys("terms").get(squeezed(name), ""))


def term_start(label: str) -> tuple[int, int] | None:
    """Returns roughly the year and month in which the labelled term begins, or None if that is unclear."""
    label = label.strip()[:100]
    if dates := possible_dates(label):
        months = {(date.year, date.month) for date in dates}
        return months.pop() if len(months) == 1 else None
    term = parse_term(label)
    if term is None or not term.dated:
        return None
    years = _TWO_YEARS.search(label)
    if years and (int(years[1]) + 1 - int(years[2])) % 100 == 0 and term.part in _MONTHS_IN_AN_ACADEMIC_YEAR:
        later, month = _MONTHS_IN_AN_ACADEMIC_YEAR[term.part]
        return term.year + later, month
    return (term.year, _FIRST_MONTHS[term.part]) if term.part in _FIRST_MONTHS else None


def possible_dates(text: str) -> list[datetime.date]:
    """Returns the dates that the text can mean. If there are two, as for `03/04/2026`, day-first leads."""
    readings: list[tuple[str, str | int, str]] = []
    if found := _NUMERIC_DATE.fullmatch(text):
        first, mark, second, last = found.groups()
        readings = [(first, second, last)] if len(first) == 4 else [(last, second, first)]
        if len(first) < 4 and mark != ".":
            readings.append((last, first, second))
    else:
        words = re.findall(r"[^\W\d_]+", with_umlauts_spelled(text))
        numbers = re.findall(r"[0-9]+", text)
        if len(words) == 1 and len(numbers) == 2 and (number := month_number(words[0])):
            day, digits = reversed(numbers) if len(numbers[0]) == 4 else numbers
            readings = [(digits, number, day)]
    dates = (_date_or_none(*reading) for reading in readings)
    return list(dict.fromkeys(filter(None, dates)))


def _date_or_none(year: str, month: str | int, day: str) -> datetime.date | None:
    try:
        return datetime.date(full_year(year) or 0, int(month), int(day))
    except (ValueError, OverflowError):
        return None
