"""Interprets the words and letters that say how an attempt ended."""

import re

from mining.logs import languages
from mining.logs.text import squeezed
from mining.logs.vocabulary import MEANINGS, Meaning

_BROADER_KEYS = {
    "absent": "fail",
    "withdrawn_failing": "withdrawn",
    "unsettled": "open",
    "audit": "open",
    "enrolled": "ignore",
}
"""Maps the outcomes that only a transcript tells apart to the broader ones that a log needs."""
_MEANING_OF_KEY: dict[str, Meaning] = {"yes": "pass", "finished": "pass", "no": "fail"}
_MEANING_OF_KEY |= {meaning: meaning for meaning in MEANINGS}
_SHORTEST_WORD = 4
"""Outcomes with fewer letters than this are codes, which mean something only where they stand alone."""


def known_meaning(text: str) -> Meaning | None:
    return _MEANING_OF_KEY.get(_meaning_key(text)) or _MEANING_OF_KEY.get(_meaning_key(leading_word(text)))


def leading_word(text: str) -> str:
    """Returns the word that decides a phrase which no table lists, such as `Reprovado por faltas`, or "".

    It is the first, or one that speaks of an exemption. A negation or a contradiction leaves the phrase open.
    """
    parts = re.findall(r"[^\W_]+", text)
    negations = languages.words("outcomes")["negation"]
    if len(parts) < 2 or _meaning_key(text):
        return ""
    keys = {part: key for part in parts if len(part) >= _SHORTEST_WORD and (key := _meaning_key(part))}
    negated = not negations.isdisjoint(map(squeezed, parts))
    if exempting := [part for part, key in keys.items() if key == "exempt"]:
        return "" if negated or {"fail", "withdrawn"} & set(keys.values()) else exempting[0]
    first = keys.get(parts[0])
    # "Withdrawn, sick" has ended, while "Fail pending" has not.
    said = set(keys.values()) - ({"open"} if first == "withdrawn" else set())
    if first in ("pass", "fail", "withdrawn") and said == {first}:
        return "" if negated and first == "pass" else parts[0]
    return ""


def is_spelled_out(text: str) -> bool:
    """Tells whether the text is a real word. A letter, yes or no could also be a section or a gender."""
    return len(text) >= _SHORTEST_WORD and not is_flag(text)


def is_flag(text: str) -> bool:
    return _meaning_key(text) in ("yes", "no")


def defers_to_grade(text: str) -> bool:
    """Whether the word says only that the course is over."""
    return _meaning_key(text) == "finished"


def word_key(text: str) -> str:
    """Normalises an outcome's spelling. `D+` and `D-` stay apart, as a pass mark may lie between them."""
    return re.sub(r"[\s_]+", " ", text).strip().casefold().replace("−", "-")


def _meaning_key(text: str) -> str:
    key = languages.keys("outcomes").get(squeezed(text), "")
    return _BROADER_KEYS.get(key, key)
