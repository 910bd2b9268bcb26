"""Tells by their courses whether files and a stored degree belong together."""

import re
from collections.abc import Iterable

from studyplanner.curriculum.formats.traversal import listed_codes
from studyplanner.curriculum.formats.values import Data, folded


def listed_in(requirements: Iterable[Data]) -> set[str]:
    """Returns the folded codes that the requirements list, without patterns such as `CS*`."""
    return {folded(code) for code in listed_codes(requirements) if "*" not in code}


def describes(described: set[str], listed: set[str]) -> bool:
    """Tells whether files have most of a degree's courses, counting only the subjects that they cover."""
    subjects = set(map(_subject, described))
    return mostly_shared({code for code in listed if _subject(code) in subjects}, described)


def _subject(code: str) -> str:
    return re.split(r"\d", code)[0]


def mostly_shared(one: set[str], other: set[str]) -> bool:
    return 2 * len(one & other) > min(len(one), len(other))
