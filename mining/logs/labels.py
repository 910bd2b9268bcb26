"""The many ways to name a term: `2020.1`, `20201`, `2013J`, `FA2001`, `WS 2019/20`, `SoSe 20`, `3`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from mining.logs.text import plain

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_MONTH_WORDS = (
    "jan january januar jaenner|feb february februar|mar march maerz maer mrz|apr april|may mai|jun june juni"
    "|jul july juli|aug august|sep sept september|oct october okt oktober|nov november"
    "|dec december dez dezember"
)
MONTH_NUMBERS = {word: n for n, words in enumerate(_MONTH_WORDS.split("|"), 1) for word in words.split()}

_GERMAN_WINTER = ("ws", "wise", "wintersemester", "wintersem")
_SEASON_WORDS = {
    "Spring": "spring sp spr fs fruehjahr fruehling fruehjahrssemester fruehlingssemester",
    "Summer": "summer su sum sm ss sose sommer sommersemester sommersem",
    "Fall": "fall fa fl autumn au aut hs hws herbst herbstsemester",
    "Winter": f"winter wi win wn {' '.join(_GERMAN_WINTER)}",
}
_SEASONS = {word: season for season, words in _SEASON_WORDS.items() for word in words.split()}
_FILLER = re.compile(
    "semester|sem|term|trimester|quarter|session|period|year|ay|fachsemester|halbjahr|st|nd|rd|th"
)
_ORDINALS = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "first": "1", "second": "2", "third": "3"}
_THOUSANDS = re.compile(r"^([12]|19|20)[,.' ](?=\d{3}(?:[.,]\d)?$)")
_GLUED_WINTER = re.compile(rf"(?:{'|'.join(_GERMAN_WINTER)})[\W_]*(\d\d)(\d\d)")
_YEARS = range(1950, 2100)


@dataclass(frozen=True)
class Term:
    label: str
    """The same for all spellings of the term, and itself such a spelling."""
    year: int
    """The calendar year, or the plain number of a term that names no year."""
    part: str = ""
    """Which term of that year: a number, a season, a month or a letter."""
    session: int = 0

    @property
    def dated(self) -> bool:
        return self.year in _YEARS


def parse_term(text: str) -> Term | None:
    text = re.sub(r"[.,]0$", "", _THOUSANDS.sub(r"\1", plain(text)))
    tokens = re.findall(r"[a-z]+|[0-9]+", text)
    tokens = [_ORDINALS.get(token, token) for token in tokens if not _FILLER.fullmatch(token)]
    numbers = [token for token in tokens if token.isdigit()]
    words = [token for token in tokens if not token.isdigit()]
    if not numbers or len(numbers) > 3 or any(len(token) > 8 for token in numbers):
        return None
    if len(words) == 1 and (term := _named(words[0], numbers)):
        return term
    # What is left of `21T1`, `Y1S2` and `3. FS`.
    return _numbered(numbers) if set(words) <= {"s", "t", "q", "h", "y", "fs"} else None


def glued_winters(texts: Iterable[str]) -> dict[str, str]:
    """Plain spellings for `WS1920` and its like. Beside these, `WS2021` is 2020/21 and not the year 2021."""
    found = {text: match.groups() for text in texts if (match := _GLUED_WINTER.fullmatch(plain(text)))}
    if not all(_spans(*years) for years in found.values()) or set(found.values()) == {("20", "21")}:
        return {}
    return {text: f"WS {first}/{second}" for text, (first, second) in found.items()}


def full_year(digits: str) -> int | None:
    year = int(digits)
    if len(digits) == 2:
        return year + (1900 if year >= 70 else 2000)
    return year if year in _YEARS else None


def _spans(first: str, second: str) -> bool:
    """Whether the numbers name an academic year, as in `2019/20`."""
    return len(first) in (2, 4) and len(second) in (2, 4) and (int(first) + 1 - int(second)) % 100 == 0


def _named(word: str, numbers: list[str]) -> Term | None:
    sessions = [int(digits) for digits in numbers if len(digits) == 1]
    years = [digits for digits in numbers if len(digits) > 1]
    if len(years) == 1 and len(years[0]) in (4, 6) and not full_year(years[0]):
        years = [years[0][:-2], years[0][-2:]]
    spanning = len(years) == 2 and _spans(*years)
    year = full_year(years[0]) if len(years) == 1 or spanning else None
    if year is None or len(sessions) > 1:
        return None
    if word in _SEASONS and not (word == "fs" and year < 2013 and len(years[0]) == 2):
        return _season(word, year, spanning, sum(sessions))
    if sessions or spanning:
        return None
    if word in MONTH_NUMBERS:
        return month_term(year, MONTH_NUMBERS[word])
    # `S10` is a tenth semester rather than a summer, and `T10` a tenth term.
    if len(word) == 1 and (len(years[0]) == 4 or word not in "st" or int(years[0]) > 14):
        return Term(f"{year}{word.upper()}", year, word.upper())
    return None


def _season(word: str, year: int, spanning: bool, session: int) -> Term:
    season = _SEASONS[word]
    suffix = f" ({session})" if session else ""
    if season == "Winter" and (spanning or word in _GERMAN_WINTER):
        return Term(f"Winter {year}/{(year + 1) % 100:02}{suffix}", year, "Late winter", session)
    year += spanning and season != "Fall"
    return Term(f"{season} {year}{suffix}", year, season, session)


def month_term(year: int, month: int) -> Term:
    return Term(f"{MONTHS[month - 1]} {year}", year, MONTHS[month - 1])


def _numbered(numbers: list[str]) -> Term | None:
    if len(numbers) == 1:
        digits = str(int(numbers[0]))
        if len(digits) in (5, 6) and int(digits[:4]) in _YEARS:
            return _part(int(digits[:4]), digits[4:])
        return Term(digits, int(digits))
    if len(numbers[0]) < len(numbers[1]) and not (len(numbers) == 3 and _spans(*numbers[:2])):
        numbers = [*numbers[1:], numbers[0]]
    year = full_year(numbers[0])
    if len(numbers) == 3:
        return _part(year, numbers[2]) if year and _spans(*numbers[:2]) else None
    if year and len(numbers[1]) == 4:
        return _part(year, numbers[1][2:]) if _spans(*numbers) else None
    if len(numbers[1]) > 2 or (year is None and len(numbers[0]) > 1):
        return None
    return _part(year or int(numbers[0]), numbers[1])


def _part(year: int, digits: str) -> Term:
    part = int(digits)
    if not part:
        return Term(str(year), year)
    spanning = part > 12 and (year + 1) % 100 == part
    return Term(f"{year}{'/' if spanning else '.'}{part}", year, str(part))
