"""Compares and quotes the text that people type, and reads the numbers in it."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from mining.translation import gettext as _

_NUMBER = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)
_WITH_THOUSANDS = re.compile(r"([+-]?\d{1,3}([,.' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)
_OUT_OF = re.compile(r"(?:%|/ ?(?:10|20|30|100))$")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def unaccented(text: str) -> str:
    """Returns the text in lower case and without accents. The Turkish dotless i becomes an i."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold().replace("ı", "i")
    return "".join(letter for letter in letters if unicodedata.category(letter) != "Mn")


def with_umlauts_spelled(text: str) -> str:
    """Returns the `unaccented` text, but with umlauts spelled out (ü as ue), as in many German exports."""
    return unaccented(unicodedata.normalize("NFKC", text).casefold().translate(_UMLAUTS))


def squeezed(text: str) -> str:
    """Returns only the letters and digits of the text, in lower case and without accents."""
    return "".join(filter(str.isalnum, with_umlauts_spelled(text)))


def parse_number(text: str) -> Decimal | None:
    """Returns the finite number that the text spells, or None. A lone comma or point is the decimal mark."""
    text = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
    if len(text) > 50:
        return None
    if _NUMBER.fullmatch(text):
        return Decimal(text.replace(",", "."))
    if grouped := _WITH_THOUSANDS.fullmatch(text):
        whole, mark, fraction = grouped.groups("")
        return Decimal(f"{whole.replace(mark, '')}.{fraction}")
    return None


def number(text: str) -> float | None:
    """Reads a grade or a number of credits, which may be followed by its scale, as in `12/20` or `85%`."""
    value = parse_number(_OUT_OF.sub("", text))
    return float(value) if value is not None and abs(value) < 10**15 else None


def quoted_list(values: Iterable[str], most: int = 6) -> str:
    quoted = [_("“%s”") % value for value in values]
    rest = " " + _("and %s more") % (len(quoted) - most) if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest
