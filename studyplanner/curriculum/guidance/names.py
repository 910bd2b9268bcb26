"""Finds hints in the name of a course or an area, such as "Advanced". The language tables list the words."""

import re
from enum import Flag, auto
from functools import cache, lru_cache
from itertools import accumulate, takewhile
from typing import NamedTuple

from mining.logs import languages
from mining.logs.text import unaccented, with_umlauts_spelled


class Cue(Flag):
    """The kinds of course that a name can suggest."""

    NONE = 0
    FOUNDATION = auto()
    ADVANCED = auto()
    FINAL_YEAR = auto()
    CAPSTONE = auto()
    PREPARATORY = auto()
    """The course prepares for a capstone."""
    HONOURS = auto()
    PLACEMENT = auto()
    ARRANGED = auto()
    """The course's content is agreed case by case, as in independent study."""
    ELECTIVE = auto()
    """The name is a placeholder for an elective, such as "Technical elective 2" in an official plan."""
    GENERAL = auto()
    """The name is a placeholder for a course in general education."""


PLACEHOLDER = Cue.ELECTIVE | Cue.GENERAL
_WORD = re.compile(r"[^\W_]+(?:\+\+)?")
_NUMERALS = {numeral: n for n, numeral in enumerate(("i", "ii", "iii", "iv", "v", "vi", "vii", "viii"), 1)}
_PART = re.compile(r"([1-9]\d?)([a-d]?)|([a-d])")


class SeriesPart(NamedTuple):
    """A course's place in a series such as Analysis 1, Analysis 2."""

    series: tuple[str, ...]
    number: tuple[int, str]


@lru_cache(maxsize=2**15)
def words(text: str) -> tuple[str, ...]:
    """Returns the words of the text, in lower case and without accents."""
    return tuple(_WORD.findall(unaccented(text)))


@lru_cache(maxsize=2**15)
def cues_in_name(name: str) -> Cue:
    found, own = Cue.NONE, words(name if name.isascii() else with_umlauts_spelled(name))
    entries, beginnings = _cue_table()
    for at, word in enumerate(own):
        if word[:3] in beginnings:
            phrases = takewhile(beginnings.__contains__, accumulate(own[at:]))
            for cue in filter(None, (_cue_of_word(word), *map(entries.get, phrases))):
                found |= cue
    return found


@lru_cache(maxsize=2**12)
def _cue_of_word(word: str) -> Cue | None:
    """Looks up the word, and then its beginnings of seven letters or more."""
    entries = _cue_table()[0]
    return next(filter(None, map(entries.get, (word, *(word[:end] for end in range(7, len(word)))))), None)


@cache
def _cue_table() -> tuple[dict[str, Cue], set[str]]:
    """Returns the cue of each phrase in the language tables, without spaces, and all phrases' prefixes."""
    entries = {entry: Cue[key.upper()] for entry, key in languages.keys("courses").items()}
    return entries, {entry[: end + 1] for entry in entries for end in range(len(entry))}


def series_part(name: str) -> SeriesPart | None:
    """Finds the series and the number in a name such as "Analysis II: Integrals", ignoring the subtitle."""
    own = words(name)
    for at in range(1, len(own)):
        if own[at] in _NUMERALS:
            return SeriesPart(own[:at], (_NUMERALS[own[at]], ""))
        if (found := _PART.fullmatch(own[at])) and (found[1] or at == len(own) - 1):
            return SeriesPart(own[:at], (int(found[1] or 1), found[2] or found[3] or ""))
    return None
