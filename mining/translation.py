"""Marks text for translation. It stays English unless an application plugs its catalogue in."""

from collections.abc import Callable

_gettext: Callable[[str], str] = str
_figure: Callable[[float, str], str] = format


def use(gettext: Callable[[str], str], figure: Callable[[float, str], str]) -> None:
    global _gettext, _figure
    _gettext, _figure = gettext, figure


def gettext(message: str) -> str:
    return _gettext(message)


def gettext_noop(message: str) -> str:
    """Marks text that is handed over in English, and translated by whoever shows it."""
    return message


def figure(value: float, spec: str = ",") -> str:
    """Formats a number like `format`, with the reader's decimal mark and thousands separator."""
    return _figure(value, spec)
