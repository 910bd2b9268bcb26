"""Tells by their courses whether files and a stored degree belong together."""

import re
from collections.abc import Iterable

from studyplanner.curriculum.formats.traversal import listed_codes
from studyplanner.curriculum.formats.values import Data, normalise_code


def listed_course_codes(requirements: Iterable[Data]) -> set[str]:
    """Returns the folded codes that the requirements list, without patterns such as `CS*`."""
    return {normalise_code(code) for code in listed_codes(requirements) if "*" not in code}


def covers_most_courses(described: set[str], listed: set[str]) -> bool:
    """Tells whether files have most of a degree's courses, counting only the subjects that they cover."""
    subjects = set(map(_subject_of_code, described))
    return mostly_shared({code for code in listed if _subject_of_code(code) in subjects}, described)


def _subject_of_code(code: str) -> str:
    return re.split(r"\d", code)[0]


def mostly_shared(one: set[str], other: set[str]) -> bool:
    return 2 * len(one & other) > min(len(one), len(other))
