"""Numbers in place of the students' ids."""

import hmac
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_PSEUDONYM = re.compile(r"anonymous-([0-7][0-9a-f]{15})")


def student_key(text: str) -> str:
    """The same for an id in any letter case, and before and after a spreadsheet took it for a number."""
    if match := re.fullmatch(r"0*([0-9]+)(?:[.,]0)?", text):
        return match[1]
    return "" if text == "NA" else text.casefold()


def pseudonyms(ids: Sequence[str], key: bytes) -> NDArray[np.int64]:
    """A keyed hash of 63 bits for each id. One of an exported log stays as it is, so it adds no students."""

    def pseudonym(text: str) -> int:
        if match := _PSEUDONYM.fullmatch(text):
            return int(match[1], 16)
        return int.from_bytes(hmac.digest(key, text.encode(errors="replace"), "sha256")[:8]) >> 1

    return np.array([pseudonym(text) for text in ids], np.int64)


def is_pseudonym(text: str) -> bool:
    """Whether the id comes from an export of ours."""
    return bool(_PSEUDONYM.fullmatch(text))


def pseudonym_text(pseudonym: int) -> str:
    return f"anonymous-{pseudonym:016x}"
