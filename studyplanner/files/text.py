"""Decodes users' files to text, and helps to word the errors about them."""

import re
import unicodedata
from contextlib import suppress
from itertools import filterfalse, islice

from mining.logs.text import parse_number as parse_number
from mining.logs.text import unaccented
from studyplanner.diagnostics import Diagnostic, InputError, in_line
from studyplanner.translation import gettext as _
from studyplanner.translation import pgettext

# Rarer code pages are left out, because on a few words they often outscore the right one.
_ENCODINGS = (
    *("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("cp1252", "mac_roman", "cp850", "cp1250", "iso8859_2", "cp1254"),
    *("cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "big5", "cp949"),
)
# A phrase with non-ASCII letters. A hard space or a lone sign such as € says nothing about the encoding.
_NON_ASCII_PHRASE = re.compile(
    rb"[A-Za-z ]{0,30}(?:[A-Za-z][^\0-\x7f\xa0]|[^\0-\x7f\xa0][A-Za-z\x80-\xff])[ @-\xff]*"
)
_SAMPLE_LINES = 300


def refusal(name: str, cause: str, place: str = "", kind: str = "") -> InputError:
    return InputError(name, [Diagnostic(place, cause, kind=kind)])


def too_large(limit: int) -> str:
    return _("is larger than the limit of %s MB") % (limit // 2**20)


def check_size(content: bytes, name: str, limit: int) -> None:
    if len(content) > limit:
        raise refusal(name, too_large(limit))


def decode(content: bytes, name: str = "") -> str:
    """Returns the text of a file in any common encoding, with accents, spaces and line ends unified."""
    try:
        text = _raw_text(content)
    except UnicodeDecodeError as error:
        raise refusal(name, _("is not text in a known encoding; save it as UTF-8")) from error
    text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\xa0", " ")
    if (position := text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise refusal(name, _("holds a NUL character, so this is not a text file"), in_line(line))
    # Text copied from a web page may keep its Markdown fence. Removing the fence keeps the line numbers.
    if text.startswith("```") and (body := text.rstrip()).endswith("\n```"):
        text = body[body.index("\n") : -3]
    return unicodedata.normalize("NFC", text)


def _raw_text(content: bytes) -> str:
    sample = content
    if b"\0" not in content:  # UTF-16 and UTF-32 have NUL bytes.
        with suppress(UnicodeDecodeError):
            return content.decode()  # Loading chardet would add a tenth of a second to every command.
        # chardet reads only the start of its input, and misjudges a few accents among many codes and numbers.
        lines = islice(filterfalse(bytes.isascii, content.splitlines()), _SAMPLE_LINES)
        sample = b" ".join(_NON_ASCII_PHRASE.findall(b"\n".join(lines)))

    import chardet

    guesses = chardet.detect_all(
        sample,
        ignore_threshold=True,
        compat_names=False,
        include_encodings=_ENCODINGS,
        empty_input_encoding="cp1252",
    )
    # Windows-1252 is by far the commonest code page, so it wins a close call.
    best = max(guesses, key=lambda guess: guess["confidence"] * (2 if guess["encoding"] == "cp1252" else 1))
    return content.decode(best["encoding"] or "latin-1")


def heading(text: str) -> str:
    """Drops case, accents, spaces and punctuation, so that `Course ID` and `course_id` are one heading."""
    return "".join(filter(str.isalnum, unaccented(text[:300])))


def printable(value: object) -> str:
    """Shortens a user's value and escapes its control characters, for use in a message."""
    text = str(value)
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:60])
    return f"{shown}…" if len(text) > 60 else shown


def quoted(value: object) -> str:
    return pgettext("quotation marks", '"%s"') % printable(value)
