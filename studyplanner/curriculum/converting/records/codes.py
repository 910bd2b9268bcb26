"""Recognises course codes in a table's cells, and splits cells that also hold a name or credits."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection

from studyplanner.curriculum.limits import MAX_CODE_LENGTH
from studyplanner.curriculum.requisites import is_pattern

_LETTERS = r"[^\W\d_]"
_LETTERED = rf"{_LETTERS}[\w&]{{0,9}}(?:[ /_-](?:{_LETTERS}|&){{1,7}}){{0,2}}?[ ._*-]{{0,2}}[A-Z]?\d{{1,6}}"
_GROUPED = r"\d{1,4}[A-Z]?[.:-][A-Z]{0,4}\d{1,6}|\d{1,3}[A-Z]{2,6}\d{1,5}"
_TAIL = r"[A-Za-z]{0,4}\d?(?:[.:_-][A-Za-z\d]{1,6}){0,4}"
# Identifiers of databases are long runs of hexadecimal digits, and dates have the look of grouped numbers.
_NO_CODE = r"(?![\da-f-]{16})(?!(?:19|20)\d\d-(?:\d\d-\d\d|[a-z]|\d\d$))(?!\d+\.\d$)"
CODE = re.compile(rf"{_NO_CODE}(?:{_LETTERED}|{_GROUPED}){_TAIL}")
NUMBER = re.compile(r"[A-Z]{0,2}\d{1,5}(?:\.\d{1,3})?[A-Z]{0,3}\d?", re.IGNORECASE)
_WITH_NAME = re.compile(
    rf"((?=[A-Z]{{2}}|\d){CODE.pattern})(?: ?[-–—:.] ?| )(\(?{_LETTERS}{{1}}.{{3,}})", re.DOTALL
)
_AFTER_NAME = re.compile(rf"(.{{3,}}) \((?=[A-Z]{{2}}.*\d{{3}})({CODE.pattern})\)")
_SIZE = r"\d\d?(?:\.\d\d?)?(?: ?(?:-|–|to|or) ?\d\d?)?"
_CREDITS_IN_NAME = re.compile(
    r"[ .,]{0,3}[(\[]?(?:credits?: )?(\d[\d.,]{0,4}(?: ?(?:-|–|to|or) ?\d[\d.,]{0,4})?) ?"
    r"(?:credits?|credit hours?|units?|hours?|ects|cr|cp|lp)\.?[)\]]?\.?$",
    re.IGNORECASE,
)
_CREDITS_IN_TEXT = re.compile(
    rf"^\(({_SIZE}) (?:credits?|units?|cr\.?)\)|\b(?:Credits?|Credit [Hh]ours|Units|ECTS): ({_SIZE})"
)
_BARE_CREDITS = re.compile(r" \((\d\d?(?:\.\d)?(?:[-–]\d\d?)?)\)$")


def subject_of(cell: str) -> str:
    """Returns the subject's code in a cell: `CS` for `CS - Computer Science` or `Computer Science (CS)`."""
    if found := re.search(r"\(([A-Z][A-Z& ]{1,9})\)$", cell):
        return found[1]
    return re.split(r" [-–] |: ", cell, maxsplit=1)[0]


def code_and_name(cell: str) -> tuple[str, str]:
    """Splits `CS 101 - Programming` or `Programming (CS 101)`. Any other cell is taken for a code alone."""
    if not CODE.fullmatch(cell[:300]) and not listed_codes(cell):
        if found := _WITH_NAME.fullmatch(cell[:300]):
            return found[1], found[2]
        if found := _AFTER_NAME.fullmatch(cell[:300]):
            return found[2], found[1]
    return cell, ""


def listed_codes(cell: str) -> list[str]:
    """Returns the codes in a cell such as `CS 361/STAT 361`, and nothing for any other kind of cell."""
    parts = [part.strip() for part in re.split(r"[/,;]", cell[:300])]
    return parts if len(parts) > 1 and all(map(CODE.fullmatch, parts)) else []


def name_and_credits(name: str, *, is_only: bool) -> tuple[str, str]:
    """Splits the credits off a name. A bare number in brackets counts only if no column has credits."""
    found = _CREDITS_IN_NAME.search(name[:400]) or (_BARE_CREDITS.search(name[:400]) if is_only else None)
    return (name[: found.start()], found[1]) if found else (name, "")


def credits_in(description: str) -> str:
    """Returns the credits in a description such as "(3 credits) An introduction" or "… Credits: 3"."""
    found = _CREDITS_IN_TEXT.search(description)
    return found[1] or found[2] if found else ""


def unusable_codes(codes: Collection[str]) -> set[str]:
    """Returns the cells of a code column that are no codes: headings, totals, errors and cut-off codes."""
    kinds = Counter(any(map(str.isdigit, code)) for code in codes)
    with_digits = kinds[True] >= 2 * kinds[False]
    return {
        code
        for code in codes
        if code.endswith(("-", "_", "/", "…"))
        or re.search(r"#[A-Z][A-Z/0]+[!?]|#N/A", code)
        or (with_digits and not re.search(r"\d", code))
        or re.match(r"(?i)(?:total|summe|gesamt)\b", code)
    }


def is_writable(code: str) -> bool:
    """Whether a catalogue file can hold the code and read it back unchanged."""
    is_plain = code.isprintable() and code == " ".join(unicodedata.normalize("NFC", code).split())
    return is_plain and 0 < len(code) <= MAX_CODE_LENGTH and not is_pattern(code)
