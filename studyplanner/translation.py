"""Marks text for translation without importing Django, which supplies the translations at start-up."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from gettext import NullTranslations

_gettext: Callable[[str], str] = NullTranslations().gettext
_ngettext: Callable[[str, str, int], str] = NullTranslations().ngettext
_english = ContextVar("english", default=False)


def use(gettext: Callable[[str], str], ngettext: Callable[[str, str, int], str]) -> None:
    global _gettext, _ngettext
    _gettext, _ngettext = gettext, ngettext


def gettext(message: str) -> str:
    return message if _english.get() else _gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    if _english.get():
        return singular if count == 1 else plural
    return _ngettext(singular, plural, count)


def pgettext(context: str, message: str) -> str:
    """Translates English text with several meanings. gettext joins context and text with an EOT character."""
    prefix = f"{context}\x04"
    return gettext(prefix + message).removeprefix(prefix)


def gettext_noop(message: str) -> str:
    """Marks text that is translated later, where it is used."""
    return message


@contextmanager
def in_english() -> Iterator[None]:
    """Turns translation off inside the block, for text that is stored as data."""
    token = _english.set(True)
    try:
        yield
    finally:
        _english.reset(token)


def figure(value: float | Decimal, spec: str = ",") -> str:
    """Formats a number for people, with their language's marks: 1,234.5 is 1.234,5 in German."""
    if (text := format(value, spec)).isdigit():
        return text
    marks = {".": pgettext("decimal mark", "."), ",": pgettext("thousands separator", ",")}
    return "".join(marks.get(character, character) for character in text)


def percentage(fraction: float) -> str:
    """Formats a fraction as a percentage such as 71%, with a space before the sign in German."""
    return gettext("%s%%") % format(fraction, ".0%").removesuffix("%")
