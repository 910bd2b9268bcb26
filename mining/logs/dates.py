"""Groups exam dates into terms.

dateutil would not do: it reads the term `2011/12 1` as a date, and swaps day and month without telling.
"""

import datetime
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from mining.logs.choices import LogChoices, ReadingRemark
from mining.logs.labels import MONTHS, full_year, month_number, month_term
from mining.logs.sheet import LogColumn
from mining.logs.text import plain
from mining.translation import gettext as _

Month = tuple[int, int]
"""A calendar month, as its year and its number from 1."""

_TIME = re.compile(r"(?:T|,? )\d{1,2}:\d\d.*")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d\d)\2(\d\d)|(\d{4})[-/.](\d\d?)[-/.](\d\d?)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", re.ASCII)
_MONTH_ONLY = re.compile(r"(\d{4})[-/](\d\d)|(\d\d)[-/.](\d{4})", re.ASCII)
_MOST_TERMS_A_YEAR = 4
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


@dataclass(frozen=True)
class _Date:
    """A date's month if read day first, and if read month first. A reading that gives no date is None."""

    day_first: Month | None
    month_first: Month | None
    dotted: bool = False
    whole: bool = True


@dataclass(frozen=True)
class DatedTerms:
    column: LogColumn
    """The column with term labels in place of its dates. Cells that are no dates are unchanged."""
    day_first: bool | None
    term_starts: tuple[int, ...]
    remarks: tuple[ReadingRemark, ...]


def holds_dates(column: LogColumn) -> bool:
    """Tells whether a column holds dates. Months, such as `2020-04`, count only if too many for terms."""
    if column.share(lambda value: (date := _parse(value)) and date.whole) > 0.5:
        return True
    dates = filter(None, (_parse(value) for value, _rows in column.counts.most_common(300)))
    months = {date.day_first[1] for date in dates if date.day_first}
    return len(months) > _MOST_TERMS_A_YEAR and column.share(_parse) > 0.9


def from_day_count(text: str) -> str:
    """Turns a spreadsheet's number for a date, such as `43874`, back into the date. Other text stays."""
    if match := re.fullmatch(r"([3-6][0-9]{4})(?:[.,][0-9]+)?", text):
        return str(_SPREADSHEET_EPOCH + datetime.timedelta(int(match[1])))
    return text


def terms_of_dates(column: LogColumn, choices: LogChoices, seasons: int | None) -> DatedTerms:
    column = column.renamed(lambda value: _TIME.sub("", value))
    dates = {value: date for value in column.counts if (date := _parse(value))}
    day_first, remarks = _day_first(dates, column.counts, choices.day_first)
    months = {
        value: month
        for value, date in dates.items()
        if (month := date.month_first if day_first is False else date.day_first)
    }
    rows: Counter[int] = Counter()
    for value, (_year, month_of_year) in months.items():
        rows[month_of_year] += column.counts[value]
    starts = tuple(sorted(set(choices.term_starts))) or _quietest_starts(rows, seasons)
    names = " and ".join(MONTHS[start - 1] for start in starts)
    remarks.append(ReadingRemark("term_starts", f"Dates are grouped into terms that start in {names}."))
    labels = {value: _label(*month, starts) for value, month in months.items()}
    return DatedTerms(column.renamed(lambda v: labels.get(v, v)), day_first, starts, tuple(remarks))


def _label(year: int, month: int, starts: tuple[int, ...]) -> str:
    begun = [start for start in starts if start <= month]
    return (month_term(year, begun[-1]) if begun else month_term(year - 1, starts[-1])).label


def _day_first(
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
        example = next((v for v, date in two_ways.items() if date.day_first and date.month_first), None)
        text = _("In dates such as %s, does the day or the month come first?") % (
            example or next(iter(two_ways))
        )
        return None, [ReadingRemark("day_first", text, question=True)]
    return day_first, [
        ReadingRemark("day_first", f"In dates, the {'day' if day_first else 'month'} comes first.")
    ]


def _quietest_starts(rows: Counter[int], seasons: int | None) -> tuple[int, ...]:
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
def _parse(text: str) -> _Date | None:
    text = _TIME.sub("", text)
    if match := _YEAR_LAST.fullmatch(text):
        first, mark, second, year = match.groups()
        date = _Date(_month(year, second, first), _month(year, first, second), dotted=mark == ".")
        return date if date.day_first or date.month_first else None
    whole = True
    if match := _YEAR_FIRST.fullmatch(text):
        month = _month(*(group for group in match.groups() if group and group.isdigit()))
    elif match := _MONTH_ONLY.fullmatch(text):
        month, whole = _month(match[1] or match[4], match[2] or match[3], "1"), False
    else:
        month, whole = _spelled(text)
    return _Date(month, month, whole=whole) if month else None


def _spelled(text: str) -> tuple[Month | None, bool]:
    """Returns the month of `3 Feb 2020`, `February 3rd, 2020` or `Feb 2020`, and whether a day is given."""
    months = list(filter(None, map(month_number, re.findall(r"[^\W\d_]+", plain(text)))))
    numbers = sorted(re.findall("[0-9]+", text), key=len)
    if len(months) != 1 or len(numbers) not in (1, 2):
        return None, False
    return _month(numbers[-1], str(months[0]), numbers[0] if numbers[1:] else "1"), len(numbers) == 2


def _month(year: str, month: str, day: str) -> Month | None:
    try:
        date = datetime.date(full_year(year) or 0, int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return date.year, date.month
