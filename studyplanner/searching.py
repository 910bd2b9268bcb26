"""Compares search words with texts, in the same way for every search on the site."""

import re

from mining.logs.text import unaccented

MAX_WORDS = 12
MAX_LENGTH = 300
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def searchable(text: str) -> str:
    """Drops case, accents and control characters, so that every database compares the text alike."""
    text = unaccented(text)
    return text if text.isprintable() else _CONTROL.sub("", re.sub(r"\s", " ", text))


def typed_words(text: str) -> list[str]:
    return searchable(text[:MAX_LENGTH]).split()[:MAX_WORDS]


def matches_typed_words(typed: str, *texts: str) -> bool:
    """Tells whether the texts, taken together, hold every typed word."""
    words = typed_words(typed)
    whole = searchable(" ".join(texts)) if words else ""
    return all(word in whole for word in words)
