"""Marks text for translation without depending on Django, which plugs its catalogue in at start."""

from collections.abc import Callable
from decimal import Decimal
from gettext import NullTranslations

_gettext: Callable[[str], str] = NullTranslations().gettext
_ngettext: Callable[[str, str, int], str] = NullTranslations().ngettext


def use(gettext: Callable[[str], str], ngettext: Callable[[str, str, int], str]) -> None:
    global _gettext, _ngettext
    _gettext, _ngettext = gettext, ngettext


def gettext(message: str) -> str:
    return _gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return _ngettext(singular, plural, count)


def pgettext(context: str, message: str) -> str:
    """For English text with several meanings. A catalogue's key joins the two with the character EOT."""
    return _gettext(f"{context}\x04{message}").removeprefix(f"{context}\x04")


def gettext_noop(message: str) -> str:
    """Marks text that is translated later, where it is used."""
    return message


def figure(value: float | Decimal, spec: str = ",") -> str:
    """`format` with the reader's marks: 1,234.5 is 1.234,5 in German. Never for what a program reads."""
    marks = {".": pgettext("decimal mark", "."), ",": pgettext("thousands separator", ",")}
    return "".join(marks.get(character, character) for character in format(value, spec))
