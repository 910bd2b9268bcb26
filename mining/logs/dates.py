"""Groups exam dates into terms.

dateutil gets only text that has a date's shape and no doubt about its order: left alone, it would read the
term `2011/12 1` as a date, and swap day and month without telling.
"""

import datetime
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from dateutil import parser

from mining.logs.choices import LogChoices, ReadingRemark
from mining.logs.labels import MONTHS, YEARS, full_year, month_number, month_term
from mining.logs.sheet import LogColumn
from mining.logs.text import with_umlauts_spelled
from mining.translation import gettext as _

Month = tuple[int, int]
"""A calendar month, as its year and its number from 1."""

_TIME = re.compile(r"(?:T|,? )\d{1,2}:\d\d.*")
_YEAR_FIRST = re.compile(r"\d{8}|\d{4}[-/.]\d\d?[-/.]\d\d?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", re.ASCII)
_MONTH_ONLY = re.compile(r"\d{4}[-/]\d\d|\d\d[-/.]\d{4}", re.ASCII)
_MOST_TERMS_A_YEAR = 4
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


@dataclass(frozen=True)
class _Date:
    """A date's month if read day first, and if read month first. A reading that gives no date is None."""

    day_first: Month | None
    month_first: Month | None
    dotted: bool = False
    whole: bool = True


def holds_dates(column: LogColumn) -> bool:
    """Tells whether a column holds dates. Months, such as `2020-04`, count only if too many for terms."""
    if column.share(lambda value: (date := _parse_date(value)) and date.whole) > 0.5:
        return True
    dates = filter(None, (_parse_date(value) for value, _rows in column.counts.most_common(300)))
    months = {date.day_first[1] for date in dates if date.day_first}
    return len(months) > _MOST_TERMS_A_YEAR and column.share(_parse_date) > 0.9


def from_day_count(text: str) -> str:
    """Turns a spreadsheet's number for a date, such as `43874`, back into the date. Other text stays."""
    if match := re.fullmatch(r"([3-6][0-9]{4})(?:[.,][0-9]+)?", text):
        return str(_SPREADSHEET_EPOCH + datetime.timedelta(int(match[1])))
    return text


def terms_of_dates(
    column: LogColumn, choices: LogChoices, seasons: int | None
) -> tuple[LogColumn, bool | None, tuple[int, ...], list[ReadingRemark]]:
    """Returns the column with terms for its dates, whether days come first, the terms' months and remarks."""
    column = column.renamed(lambda value: _TIME.sub("", value))
    dates = {value: date for value in column.counts if (date := _parse_date(value))}
    day_first, remarks = _decide_day_first(dates, column.counts, choices.day_first)
    months = {
        value: month
        for value, date in dates.items()
        if (month := date.month_first if day_first is False else date.day_first)
    }
    rows: Counter[int] = Counter()
    for value, (_year, month_of_year) in months.items():
        rows[month_of_year] += column.counts[value]
    starts = tuple(sorted(set(choices.term_starts))) or _guess_term_starts(rows, seasons)
    names = " and ".join(MONTHS[start - 1] for start in starts)
    remarks.append(ReadingRemark("term_starts", f"Dates are grouped into terms that start in {names}."))
    labels = {value: _term_label_of_month(*month, starts) for value, month in months.items()}
    return column.renamed(lambda value: labels.get(value, value)), day_first, starts, remarks


def _term_label_of_month(year: int, month: int, starts: tuple[int, ...]) -> str:
    begun = [start for start in starts if start <= month]
    return (month_term(year, begun[-1]) if begun else month_term(year - 1, starts[-1])).label


def _decide_day_first(
    dates: Mapping[str, _Date], rows: Mapping[str, int], chosen: bool | None
) -> tuple[bool | None, list[ReadingRemark]]:
    two_ways = {value: date for value, date in dates.items() if date.day_first != date.month_first}
    if chosen is not None or not two_ways:
        return chosen, []
    for_day = sum(rows[value] for value, date in two_ways.items() if not date.month_first)
    for_month = sum(rows[value] for value, date in two_ways.items() if not date.day_first)
    if max(for_day, for_month) > 20 * min(for_day, for_month):
        day_first = for_day > for_month
    elif all(date.dotted for date in two_ways.values()):
        day_first = True
    else:
        example = max(two_ways, key=lambda value: bool(dates[value].day_first and dates[value].month_first))
        text = _("In dates such as %s, does the day or the month come first?") % example
        return None, [ReadingRemark("day_first", text, question=True)]
    text = f"In dates, the {'day' if day_first else 'month'} comes first."
    return day_first, [ReadingRemark("day_first", text)]


def _guess_term_starts(rows: Counter[int], seasons: int | None) -> tuple[int, ...]:
    """Picks evenly spaced starting months that leave no term nearly empty and split few exam periods."""

    def least_share(starts: tuple[int, ...]) -> float:
        length = 12 // len(starts)
        terms = [sum(rows[(start + step - 1) % 12 + 1] for step in range(length)) for start in starts]
        return min(terms) / max(1, rows.total())

    def cut(starts: tuple[int, ...]) -> int:
        return sum(min(rows[start], rows[(start - 2) % 12 + 1]) for start in starts)

    def best(count: int) -> tuple[int, ...]:
        length = 12 // count
        # On a tie April wins, which is when German summer terms start.
        spacings = [tuple(range((3 + shift) % length + 1, 13, length)) for shift in range(length)]
        return min(spacings, key=lambda starts: (least_share(starts) < 0.1, cut(starts)))

    if seasons in (1, 2, 3, 4, 6):
        return best(seasons)
    thirds = best(3)
    return thirds if cut(thirds) == 0 and least_share(thirds) > 0.25 else best(2)


@lru_cache(maxsize=4096)
def _parse_date(text: str) -> _Date | None:
    text = _TIME.sub("", text)
    if match := _YEAR_LAST.fullmatch(text):
        first, mark, second, year = *match.group(1, 2, 3), full_year(match[4])
        readings = _parse_month(f"{year}-{second}-{first}"), _parse_month(f"{year}-{first}-{second}")
        return _Date(*readings, dotted=mark == ".") if any(readings) else None
    if not (_YEAR_FIRST.fullmatch(text) or _MONTH_ONLY.fullmatch(text)):
        text = _month_name_to_number(text)
    month = _parse_month(re.sub("[/.]", "-", text))
    return _Date(month, month, whole=bool(_YEAR_FIRST.fullmatch(text))) if month else None


def _month_name_to_number(text: str) -> str:
    """Turns `3 Feb 2020` into `2020-2-3`, and `Feb 2020` into `2020-2`. Other text becomes empty."""
    months = list(filter(None, map(month_number, re.findall(r"[^\W\d_]+", with_umlauts_spelled(text)))))
    numbers = sorted(re.findall("[0-9]+", text), key=len)
    if len(months) != 1 or len(numbers) not in (1, 2):
        return ""
    return "-".join([str(full_year(numbers[-1])), str(months[0]), *numbers[:-1]])


def _parse_month(text: str) -> Month | None:
    try:
        date = parser.parse(text, default=datetime.datetime.min, yearfirst=True)
    except (ValueError, OverflowError):
        return None
    return (date.year, date.month) if date.year in YEARS else None
