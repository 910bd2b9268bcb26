"""Parses the labels of terms: `2020.1`, `20201`, `2013J`, `FA2001`, `WS 2019/20`, `SoSe 20`, `3`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from mining.logs import languages
from mining.logs.text import with_umlauts_spelled

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_SEASONS = {
    "spring": "Spring",
    "summer": "Summer",
    "fall": "Fall",
    "winter": "Winter",
    "late_winter": "Winter",
}
_ORDINAL_ENDING = re.compile(r"(?<![\d./-])(\d)(?:o|e|er|ere|eme|de|ste|ro|do)\b")
_THOUSANDS = re.compile(r"^([12]|19|20)[,.' ](?=\d{3}(?:[.,]\d)?$)")
_GLUED_YEARS = re.compile(r"([a-z]+)[\W_]*(\d\d)(\d\d)")
YEARS = range(1950, 2100)


@dataclass(frozen=True)
class ParsedTerm:
    label: str
    """The term's standard spelling, which parses to the same term."""
    year: int
    """The calendar year, or the plain number of a term that names no year."""
    part: str = ""
    """The part of the year that the term is: a number, a season, a month or a letter."""
    session: int = 0

    @property
    def dated(self) -> bool:
        return self.year in YEARS


def parse_term(text: str) -> ParsedTerm | None:
    text = re.sub(r"[.,]0$", "", _THOUSANDS.sub(r"\1", with_umlauts_spelled(text)))
    keys = languages.keys("terms")
    tokens = re.findall(r"[^\W\d_]+|[0-9]+", _ORDINAL_ENDING.sub(r"\1", text))
    tokens = [keys[t] if keys.get(t, "").isdigit() else t for t in tokens if keys.get(t) != "filler"]
    numbers = [token for token in tokens if token.isdecimal()]
    words = [token for token in tokens if not token.isdecimal()]
    if not numbers or len(numbers) > 3 or any(len(token) > 8 for token in numbers):
        return None
    if len(words) == 1 and (term := _parse_named_term(words[0], numbers)):
        return term
    # Only the letters of labels such as `21T1`, `Y1S2` and `3. FS` may stand beside the numbers.
    return _parse_numbered_term(numbers) if set(words) <= {"s", "t", "q", "h", "y", "fs"} else None


def split_winter_years(texts: Iterable[str]) -> dict[str, str]:
    """Maps labels such as `WS1920` to `WS 19/20`. Among them, `WS2021` is 2020/21, not the year 2021."""
    matches = {text: match for text in texts if (match := _GLUED_YEARS.fullmatch(with_umlauts_spelled(text)))}
    winters = languages.words("terms")["late_winter"]
    found = {text: (match[2], match[3]) for text, match in matches.items() if match[1] in winters}
    if not all(_is_academic_year(*years) for years in found.values()) or set(found.values()) == {
        ("20", "21")
    }:
        return {}
    return {text: f"WS {first}/{second}" for text, (first, second) in found.items()}


def full_year(digits: str) -> int | None:
    year = int(digits)
    if len(digits) == 2:
        return year + (1900 if year >= 70 else 2000)
    return year if year in YEARS else None


def _is_academic_year(first: str, second: str) -> bool:
    """Whether the numbers name an academic year, as in `2019/20`."""
    return len(first) in (2, 4) and len(second) in (2, 4) and (int(first) + 1 - int(second)) % 100 == 0


def _parse_named_term(word: str, numbers: list[str]) -> ParsedTerm | None:
    sessions = [int(digits) for digits in numbers if len(digits) == 1]
    years = [digits for digits in numbers if len(digits) > 1]
    if len(years) == 1 and len(years[0]) in (4, 6) and not full_year(years[0]):
        years = [years[0][:-2], years[0][-2:]]
    spanning = len(years) == 2 and _is_academic_year(*years)
    year = full_year(years[0]) if len(years) == 1 or spanning else None
    if year is None or len(sessions) > 1:
        return None
    key = languages.keys("terms").get(word, "")
    if key in _SEASONS and not (word == "fs" and year < 2013 and len(years[0]) == 2):
        return _season_term(key, year, spanning, sum(sessions))
    if sessions or spanning:
        return None
    if month := month_number(word):
        return month_term(year, month)
    # `S10` is a tenth semester rather than a summer, and `T10` a tenth term.
    if len(word) == 1 and word.isascii() and (len(years[0]) == 4 or word not in "st" or int(years[0]) > 14):
        return ParsedTerm(f"{year}{word.upper()}", year, word.upper())
    return None


def _season_term(key: str, year: int, spanning: bool, session: int) -> ParsedTerm:
    season = _SEASONS[key]
    suffix = f" ({session})" if session else ""
    if season == "Winter" and (spanning or key == "late_winter"):
        return ParsedTerm(f"Winter {year}/{(year + 1) % 100:02}{suffix}", year, "Late winter", session)
    year += spanning and season != "Fall"
    return ParsedTerm(f"{season} {year}{suffix}", year, season, session)


def month_number(word: str) -> int | None:
    return int(key) if (key := languages.keys("months").get(word)) else None


def month_term(year: int, month: int) -> ParsedTerm:
    return ParsedTerm(f"{MONTHS[month - 1]} {year}", year, MONTHS[month - 1])


def _parse_numbered_term(numbers: list[str]) -> ParsedTerm | None:
    if len(numbers) == 1:
        digits = str(int(numbers[0]))
        if len(digits) in (5, 6) and int(digits[:4]) in YEARS:
            return _year_part_term(int(digits[:4]), digits[4:])
        return ParsedTerm(digits, int(digits))
    if len(numbers[0]) < len(numbers[1]) and not (len(numbers) == 3 and _is_academic_year(*numbers[:2])):
        numbers = [*numbers[1:], numbers[0]]
    year = full_year(numbers[0])
    if len(numbers) == 3:
        return _year_part_term(year, numbers[2]) if year and _is_academic_year(*numbers[:2]) else None
    if year and len(numbers[1]) == 4:
        return _year_part_term(year, numbers[1][2:]) if _is_academic_year(*numbers) else None
    if len(numbers[1]) > 2 or (year is None and len(numbers[0]) > 1):
        return None
    return _year_part_term(year or int(numbers[0]), numbers[1])


def _year_part_term(year: int, digits: str) -> ParsedTerm:
    part = int(digits)
    if not part:
        return ParsedTerm(str(year), year)
    spanning = part > 12 and (year + 1) % 100 == part
    return ParsedTerm(f"{year}{'/' if spanning else '.'}{part}", year, str(part))
