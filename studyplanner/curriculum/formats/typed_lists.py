"""Reads lists as people type them into a cell or a form, where a comma may also be a decimal mark."""

import re

from studyplanner.curriculum.formats.course_table import is_empty_cell, split_list

NUMBER = r"\d+(?:[.,]\d+)?"
_PAIR = re.compile(
    rf"(\d+,\d+(?= ?[:=]|,? )|[^,;:=(]{{1,100}}?)[ ,:=(]+({NUMBER})(?: ?(?:credits|ects|units|points))?\)?"
    r"(?=[ ,;|]|$)(?! ?[:=])",
    re.IGNORECASE,
)
_MAX_PAIRS_LENGTH = 4000


def typed_pairs(text: str) -> list[tuple[str, str]] | None:
    """Reads pairs of name and number, such as `summer: 12; winter 6` or `A=4, A-=3,7`, also one on each line.

    None if a name lacks its number, or comes twice.
    """
    pairs, rest = {}, " ".join(text.split()).strip(" ,;|")
    while rest:
        if len(rest) > _MAX_PAIRS_LENGTH or not (pair := _PAIR.match(rest)) or pair[1] in pairs:
            return None
        pairs[pair[1]], rest = pair[2], rest[pair.end() :].lstrip(" ,;|")
    return list(pairs.items())


def typed_grades(text: str) -> list[str]:
    """Splits `A, B, C`, `1,2,3` or `1,0; 1,3`. A comma is a decimal mark only if something else separates."""
    if re.fullmatch(rf"{NUMBER}( +{NUMBER})+", text.strip()):
        return text.split()
    parts = [
        item for part in re.split(r"[;|\n]|,\s", text) if not is_empty_cell(item := part.strip(" ,\t\r"))
    ]
    if len(parts) < 2:
        return split_list(text)
    return [grade for part in parts for grade in ([part] if re.fullmatch(NUMBER, part) else split_list(part))]
