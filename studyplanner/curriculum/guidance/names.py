"""What the name of a course, or of an area, hints at. The words are in the language tables."""

import re
import unicodedata
from enum import Flag, auto
from functools import cache, lru_cache
from typing import NamedTuple

from mining.logs import languages
from mining.logs.text import plain


class Cue(Flag):
    NONE = 0
    FOUNDATION = auto()
    ADVANCED = auto()
    FINAL_YEAR = auto()
    CAPSTONE = auto()
    PREPARATORY = auto()
    """It leads up to a capstone."""
    HONOURS = auto()
    PLACEMENT = auto()
    ARRANGED = auto()
    """Its content is agreed case by case, as in independent study."""
    ELECTIVE = auto()
    """The name only holds a place, as official plans do with "Technical elective 2"."""
    GENERAL = auto()
    """The same for general education."""


PLACEHOLDER = Cue.ELECTIVE | Cue.GENERAL
_WORD = re.compile(r"[^\W_]+(?:\+\+)?")
_NUMERALS = {numeral: n for n, numeral in enumerate(("i", "ii", "iii", "iv", "v", "vi", "vii", "viii"), 1)}
_PART = re.compile(r"([1-9]\d?)([a-d]?)|([a-d])")


class Part(NamedTuple):
    """A course's place in a series such as Analysis 1, Analysis 2."""

    series: tuple[str, ...]
    number: tuple[int, str]


@lru_cache(maxsize=2**15)
def words(text: str) -> tuple[str, ...]:
    """In lower case and without accents."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return tuple(_WORD.findall(text.casefold()))


@lru_cache(maxsize=2**15)
def cues(name: str) -> Cue:
    found, own = Cue.NONE, words(name if name.isascii() else plain(name))
    entries, beginnings = _entries()
    for at, word in enumerate(own):
        if word[:3] in beginnings:
            if alone := _stem(word):
                found |= alone
            phrase, end = word, at + 1
            while end < len(own) and phrase in beginnings:
                phrase, end = phrase + own[end], end + 1
                if phrase in entries:
                    found |= entries[phrase]
    return found


@lru_cache(maxsize=2**12)
def _stem(word: str) -> Cue | None:
    entries = _entries()[0]
    return next(filter(None, map(entries.get, (word, *(word[:end] for end in range(7, len(word)))))), None)


@cache
def _entries() -> tuple[dict[str, Cue], set[str]]:
    """The tables' entries, which keep no spaces, and all their beginnings."""
    entries = {entry: Cue[key.upper()] for entry, key in languages.keys("courses").items()}
    return entries, {entry[: end + 1] for entry in entries for end in range(len(entry))}


def part(name: str) -> Part | None:
    """What follows the number is a subtitle."""
    own = words(name)
    for at in range(1, len(own)):
        if own[at] in _NUMERALS:
            return Part(own[:at], (_NUMERALS[own[at]], ""))
        if (found := _PART.fullmatch(own[at])) and (found[1] or at == len(own) - 1):
            return Part(own[:at], (int(found[1] or 1), found[2] or found[3] or ""))
    return None
