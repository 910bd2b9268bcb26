"""Reads when a course is offered from words such as `Fall and Spring`, `T1, T3` or `Wintersemester`."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from mining.logs.languages import keys
from mining.logs.text import with_umlauts_spelled

_SEASONS = {name: name for name in ("fall", "winter", "spring", "summer")} | {"late_winter": "winter"}
_LETTERS = {"f": "fall", "w": "winter", "s": "spring"}
_NUMBERED = re.compile(
    r"\b(?:(t|s|q)(?:erm|rimester|em|emester|ession|uarter)?s?\.? ?"
    r"([1-6](?:(?: ?[,&/] ?| and | or )[1-6]\b)*)"
    r"(?!\d)|(1st|2nd|first|second) (s|t)(?:emester|erm))"
)
_ANY_SEASON = re.compile(
    r"\b(?:all|any|both|every (?:term|sem|quarter)|each|always|annual|yearly|year.?round|full.?year|"
    r"var[iy]|verify|check|contact|consult|see |irregular|occasional|periodic|intermittent|demand|needed|"
    r"required|request|tb[ad]|unknown|"
    r"jede[sm]|semesterweise|halbjaehrlich|jaehrlich|unregelm|bedarf|ankuendig)"
)
_NEVER = re.compile(
    r"(?:not (?:currently |being )?offered|no longer|never|discontinued|inactive|nicht mehr)\b"
)
_SOME_YEARS = re.compile(
    r"\b(?:odd|even|alternat\w+|every other|biennial\w*|(?:un)?gerade\w*|zweijaehrig\w*)\b"
)
_PARITY = re.compile(r"\b(?:odd|even|(?:un)?gerade\w*)\b")
_NEGATION = re.compile(r"\b(?:but not|not|never|except|excluding|no|nicht|ausser)\b")
_BESIDE_EXCEPTION = re.compile(
    r"\b(?:offered|available|taught|in|during|for|the|and|n?or|terms?|semesters?|sessions?|quarters?|"
    r"angeboten|im|und|oder|[1-6])\b"
)
_SEMESTERS = ("fall", "spring")


class OfferedTerms(NamedTuple):
    seasons: tuple[str, ...] | None
    """The seasons in which the course runs. None means every season."""
    understood: bool = True
    some_years: bool = False
    years: str | None = None
    """`odd` or `even` for a course that seems to run only in such academic years."""


@lru_cache(maxsize=4096)
def seasons_in(text: str, *, bare_numbers: bool = True) -> tuple[str, ...]:
    """Returns the seasons that a text names. Numbered terms become `T1`, `S2` or `Q3`; a bare 2 is `S2`."""
    text = with_umlauts_spelled(text[:300])
    words = re.findall(r"[a-z]+", text)
    known = keys("terms")
    # Abbreviations are words of other languages too, so they count only in a text without long words.
    is_short = all(len(word) <= 4 or word in known for word in words)
    named = [
        known.get(word) or known.get(word[:-1]) if word[3:] else is_short and known.get(word)
        for word in words
    ]
    seasons = [_SEASONS[name] for name in named if name in _SEASONS]
    if words and all(word in _LETTERS or name in _SEASONS for word, name in zip(words, named, strict=True)):
        seasons += [_LETTERS[word] for word in words if word in _LETTERS and not re.search(r"\d", text)]
    for letter, numbers, ordinal, noun in _NUMBERED.findall(text):
        digits = re.findall(r"\d", numbers) or ["1" if ordinal in ("1st", "first") else "2"]
        seasons += [f"{(letter or noun).upper()}{digit}" for digit in digits]
    if bare_numbers and re.fullmatch(r"[1-4](?:(?: ?[,;&/] ?| and | or )[1-4])*", text):
        seasons += [f"S{digit}" for digit in re.findall(r"\d", text)]
    return tuple(dict.fromkeys(seasons))


def catalogue_seasons(texts: Iterable[str]) -> tuple[str, ...]:
    """Returns the seasons that a catalogue names, plus fall and spring unless its terms have other names."""
    named = dict.fromkeys(season for text in texts for season in seasons_in(text))
    has_other_terms = named.keys().isdisjoint(_SEMESTERS) and named.keys() - {"summer"}
    return tuple(named if has_other_terms else dict.fromkeys(_SEMESTERS) | named)


def read_offer(text: str, all_seasons: tuple[str, ...] = _SEMESTERS) -> OfferedTerms:
    """Reads when a course is offered. Words that leave it open, such as "varies", mean every season."""
    words, seasons = with_umlauts_spelled(text[:300]), seasons_in(text)
    if not words:
        return OfferedTerms(None)
    if _NEVER.match(words) and not seasons and not re.search(r"\d|this|year", words):
        return OfferedTerms(())
    if _NEGATION.search(words):
        return _read_offer_with_except(words, all_seasons)
    some_years = bool(_SOME_YEARS.search(words))
    if re.search(r"\b(?:every|each|jedes|jedem) (?:term|sem|quarter)", words):
        return OfferedTerms(None, some_years=some_years)
    is_understood = bool(seasons or some_years or _ANY_SEASON.search(words))
    return OfferedTerms(
        seasons or None, is_understood, some_years, _odd_or_even_years(words, seasons, all_seasons)
    )


def _read_offer_with_except(words: str, all_seasons: tuple[str, ...]) -> OfferedTerms:
    """Reads "every semester except summer". Exceptions other than plain seasons are not understood."""
    before, after = _NEGATION.split(words, maxsplit=1)
    excepted = seasons_in(after)
    is_plain = all(seasons_in(word) for word in re.findall(r"\w+", _BESIDE_EXCEPTION.sub("", after)))
    left = tuple(season for season in seasons_in(before) or all_seasons if season not in excepted)
    if excepted and left and is_plain and not _SOME_YEARS.search(words):
        return OfferedTerms(left)
    return OfferedTerms(None, understood=False)


def _odd_or_even_years(words: str, seasons: tuple[str, ...], all_seasons: tuple[str, ...]) -> str | None:
    """Returns `odd` or `even`. The spring of an odd year is in an academic year that began in an even one."""
    said = {word.startswith(("odd", "un")) for word in _PARITY.findall(words)}
    first = "fall" if "fall" in all_seasons else "winter"
    is_late = {season != first for season in seasons if season.isalpha()}
    if len(said) != 1 or len(is_late) != 1:
        return None
    return "odd" if said != is_late else "even"
