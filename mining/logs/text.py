"""Comparing and quoting what people typed."""

import re
import unicodedata
from collections.abc import Iterable

from mining.translation import gettext as _

_NUMBER = re.compile(r"[+-]?\d{1,15}(?:[.,]\d{1,17})?(?:[eE][+-]?\d\d?)?", re.ASCII)
_OUT_OF = re.compile(r"(?:%|/ ?(?:10|20|30|100))$")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def plain(text: str) -> str:
    """In lower case and without accents, with umlauts spelled out as German exports often have them."""
    if text.isascii():
        return text.lower()
    spelled = unicodedata.normalize("NFKC", text).casefold().translate(_UMLAUTS)
    return "".join(c for c in unicodedata.normalize("NFKD", spelled) if not unicodedata.combining(c))


def squeezed(text: str) -> str:
    """The letters and digits of `plain` text."""
    return "".join(filter(str.isalnum, plain(text)))


def number(text: str) -> float | None:
    """A grade or a number of credits, with either decimal mark, and perhaps its scale: `12/20`."""
    text = _OUT_OF.sub("", text).strip()
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def listed(values: Iterable[str], most: int = 6) -> str:
    quoted = [_("“%s”") % value for value in values]
    rest = " " + _("and %s more") % (len(quoted) - most) if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest
