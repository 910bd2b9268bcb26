"""Replaces the students' ids by pseudonyms."""

import hmac
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_PSEUDONYM = re.compile(r"anonymous-([0-7][0-9a-f]{15})")


def student_key(text: str) -> str:
    """Normalises an id, so that letter case and a spreadsheet's number format make no difference."""
    if match := re.fullmatch(r"0*([0-9]+)(?:[.,]0)?", text):
        return match[1]
    return "" if text == "NA" else text.casefold()


def pseudonyms(ids: Sequence[str], key: bytes) -> NDArray[np.int64]:
    """Returns a keyed 63-bit hash of each id. A pseudonym from our export stays, so it adds no student."""

    def pseudonym(text: str) -> int:
        if match := _PSEUDONYM.fullmatch(text):
            return int(match[1], 16)
        return int.from_bytes(hmac.digest(key, text.encode(errors="replace"), "sha256")[:8]) >> 1

    return np.array([pseudonym(text) for text in ids], np.int64)


def is_pseudonym(text: str) -> bool:
    """Tells whether the id is a pseudonym from one of our exported logs."""
    return bool(_PSEUDONYM.fullmatch(text))


def pseudonym_text(pseudonym: int) -> str:
    return f"anonymous-{pseudonym:016x}"
