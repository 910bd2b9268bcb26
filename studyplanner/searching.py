"""How every search on the site compares what people type."""

import unicodedata

MAX_WORDS = 12
MAX_LENGTH = 300


def searchable(text: str) -> str:
    """The text without case, accents or control characters, so that every database compares it alike."""
    if text.isascii() and text.isprintable():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(
        " " if letter.isspace() else letter
        for letter in letters
        if letter.isspace() or unicodedata.category(letter) not in ("Mn", "Cc")
    )


def typed_words(text: str) -> list[str]:
    return searchable(text[:MAX_LENGTH]).split()[:MAX_WORDS]


def is_sought(typed: str, *texts: str) -> bool:
    """Whether the texts hold every typed word. The Turkish dotless i counts as an i, as its capital does."""
    words = typed_words(typed.replace("\u0131", "i"))
    whole = searchable(" ".join(texts).replace("\u0131", "i")) if words else ""
    return all(word in whole for word in words)
