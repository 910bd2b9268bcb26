"""Text and numbers as people's programs save them."""

import codecs
import re
import unicodedata
from contextlib import suppress
from decimal import Decimal
from itertools import islice

from studyplanner.diagnostics import Diagnostic, InputError, in_line
from studyplanner.translation import gettext as _
from studyplanner.translation import pgettext

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN = ("cp1252", "mac_roman", "cp850")
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "big5", "cp949"]
# The codes of each script's punctuation and everyday characters. Korean comes first: its bytes are
# everyday Chinese too, while Chinese soon leaves the Korean range.
_EVERYDAY = {
    "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "big5": rb"[\xa1-\xc6].",
    "cp932": rb"[\x81-\x83\x88-\x98].",
}
# Each alphabet's letters, the commonest first.
_RUSSIAN = "оиаентрсвлкмпдяыугічзбйьхцфжюшэщєїёъ"
_ALPHABETS = {
    "cp1251": _RUSSIAN,
    "cp1253": "αοιτεσνηκρμπλυςγήίόάέδωχθύφώβξζψϊΐϋ",
    "koi8_r": _RUSSIAN,
    "cp866": _RUSSIAN,
    "cp1255": "יוהתמלארבנשםדקעחכפסטגצןזךףץ",
    "cp1256": "اليمتورنةبدعسهفقحكجأإصطشخضزىئثغذءظؤآ",
}
# What Western text does not hold, but text in another code page does when it is read as Western.
_GARBLED = re.compile(
    r"[^\x00-\x7f\xa0]{4}|[a-z][À-ÖØ-ÞŠŒŽŸ]|[ƒ†‡ˆ‰˜¸¤¦¨¯¬ı∂∑∏∫√≈∆◊─-▓]"
    r"|[A-Za-z][^\w\s\x00-\x7f’´–—\xad·][a-z]|[A-Za-z][¹²³¼½¾][a-z]"
)
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_SAMPLE_LINES = 300
_SCRIPT_SAMPLE = 4000

_NUMBER = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"([+-]?\d{1,3}([,.' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)


def refusal(name: str, cause: str, place: str = "", kind: str = "") -> InputError:
    return InputError(name, [Diagnostic(place, cause, kind=kind)])


def too_large(limit: int) -> str:
    return _("is larger than the limit of %s MB") % (limit // 2**20)


def check_size(content: bytes, name: str, limit: int) -> None:
    if len(content) > limit:
        raise refusal(name, too_large(limit))


def decode(content: bytes, name: str = "") -> str:
    """The text of a file in Unicode or a common code page, with accents, spaces and line ends unified."""
    encoding = _unicode_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            values = {"encoding": encoding.upper(), "byte": error.start}
            raise refusal(name, _("is not valid %(encoding)s at byte %(byte)s") % values) from error
        text = _decode_patched(content) or _decode_code_page(content, name)
    text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\xa0", " ")
    if (position := text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise refusal(name, _("holds a NUL character, so this is not a text file"), in_line(line))
    return unicodedata.normalize("NFC", _without_fence(text))


def _without_fence(text: str) -> str:
    """Text copied from a web page may keep its Markdown fence. The lines keep their numbers."""
    if text.startswith("```") and (body := text.rstrip()).endswith("\n```"):
        return body[body.index("\n") : -3]
    return text


def _unicode_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > min(len(content), 2000) // 4 + 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_patched(content: bytes) -> str | None:
    """UTF-8 into which an editor has put a few Western bytes; None if they are more than a few."""
    text = content.decode("utf-8", "surrogateescape")
    strays = len(content) - len(text.encode("utf-8", "ignore"))
    sound = len(text) - len(text.encode("ascii", "ignore")) - strays
    return text.translate(_STRAY_BYTES) if sound >= 2 * strays else None


def _decode_code_page(content: bytes, name: str) -> str:
    """Statistical detection errs on a few accents in short text, so plausible Western readings go first."""
    stretches = islice(re.finditer(rb"[\x80-\xff][^\r\n]{0,1000}", content), _SAMPLE_LINES)
    sample = b"\n".join(_word_before(content, found.start()) + found[0] for found in stretches)
    if encoding := _east_asian(sample[:_SCRIPT_SAMPLE]) or _other_alphabet(sample[:_SCRIPT_SAMPLE]):
        with suppress(UnicodeDecodeError):
            return content.decode(encoding)
    for encoding in _WESTERN:
        reading = sample.decode(encoding, "replace")
        if "\ufffd" not in reading and not _GARBLED.search(reading):
            return content.decode(encoding, "replace")

    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=[_WESTERN[0], *_OTHER_CODE_PAGES]).best()
    try:
        return content.decode(guess.encoding if guess else _WESTERN[0])
    except UnicodeDecodeError as error:
        raise refusal(name, _("is not text in a known encoding; save it as UTF-8")) from error


def _east_asian(sample: bytes) -> str | None:
    """These code pages can read each other's bytes, but only the right one gives everyday characters."""

    def share(encoding: str) -> float:
        words = re.findall(r"[^\x00-\x7f]+", sample.decode(encoding, "replace"))
        # An accent and the letter after it can look like one such character, so a lone one shows nothing.
        codes = [character.encode(encoding, "replace") for word in words if word[1:] for character in word]
        everyday = sum(bool(re.fullmatch(_EVERYDAY[encoding], code)) for code in codes)
        return everyday / max(4, sum(map(len, words)))

    shares = {encoding: share(encoding) for encoding in _EVERYDAY}
    best = max(shares, key=shares.__getitem__)
    return best if shares[best] >= 0.85 else None


def _other_alphabet(sample: bytes) -> str | None:
    """Accents stand among Latin letters. Whole words without one are in another alphabet.

    Its code page is the one that gives common letters, and capitals where they belong.
    """
    whole = re.findall(rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]{3,}(?![A-Za-z\x80-\xff])", sample)
    size = sum(map(len, whole))
    if size < 4 or 2 * size < len(re.findall(rb"[\x80-\xff]", sample)):
        return None

    def commonness(encoding: str) -> float:
        letters = _ALPHABETS[encoding]
        words = [word.decode(encoding, "replace").strip("«»“”„") for word in whole]
        cased = [word for word in words if word.isupper() or word[1:] == word[1:].lower()]
        ranks = [letters.find(letter) for word in cased for letter in word.lower()]
        return sum(1 - rank / len(letters) for rank in ranks if rank >= 0) / size

    best = max(_ALPHABETS, key=commonness)
    return best if commonness(best) >= 0.55 else None


def _word_before(content: bytes, position: int) -> bytes:
    return re.split(rb"[^A-Za-z]", content[max(0, position - 30) : position])[-1]


def parse_number(text: str) -> Decimal | None:
    """The finite number that the text spells, if any. A lone comma or point is the decimal mark."""
    text = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
    if len(text) > 50:
        return None
    if _NUMBER.fullmatch(text):
        return Decimal(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        whole, mark, fraction = grouped.groups("")
        return Decimal(f"{whole.replace(mark, '')}.{fraction}")
    return None


def heading(text: str) -> str:
    """The text without case, accents, spaces and punctuation: `Course ID` and `course_id` are one heading."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text[:300].casefold())))


def printable(value: object) -> str:
    """A user's value, short and printable, for a message."""
    text = str(value)
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:60])
    return f"{shown}…" if len(text) > 60 else shown


def quoted(value: object) -> str:
    return pgettext("quotation marks", '"%s"') % printable(value)
