"""Learns from a whole catalogue how it writes prerequisites, which helps to read each single text."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations

from mining.logs import languages
from studyplanner.curriculum.converting.credits import read_credits
from studyplanner.curriculum.converting.prose.statements import DEMANDS, Statement
from studyplanner.curriculum.converting.prose.words import ProseWord, kinds_of, split_at
from studyplanner.curriculum.converting.result import PublishedCourse

_MIN_SHARE_WITH_CODES = 0.2
"""A catalogue names courses by title if less than this share of its prerequisites has a code."""
_LONGEST_CHOICE = 20


class Conventions:
    def __init__(self, statements: Mapping[PublishedCourse, Sequence[Statement]]) -> None:
        sizes = {course.code: read_credits(course.credits) for course in statements}
        self.credits = {code: s.low if s and s.low == s.high else None for code, s in sizes.items()}
        """Each course's credits, if they are fixed. They turn "12 credits from A, B, C" into a count."""
        self.alternatives = {
            pair for course, own in statements.items() for pair in _interchangeable_pairs(course.code, own)
        }
        laboratory = languages.words("requisites")["laboratory"]
        self.laboratories = {
            course.code for course in statements if laboratory & {*re.findall(r"\w+", course.name.lower())}
        }
        texts = [
            " ".join(kinds_of(each.words))
            for own in statements.values()
            for each in own
            if each.is_first and each.purpose in (*DEMANDS, "recommended")
        ]
        self.names_by_title = sum("code" in text for text in texts) < _MIN_SHARE_WITH_CODES * len(texts)
        slashes, ors = (sum(f"code {link} code" in text for text in texts) for link in ("slash", "or"))
        self.writes_or_as_slash = slashes > 2 * ors + 2


def _interchangeable_pairs(own: str, statements: Iterable[Statement]) -> Iterator[frozenset[str]]:
    """Yields the pairs of courses that the statements clearly accept in each other's place."""
    for statement in statements:
        if statement.purpose in ("excluded", "crosslisted"):
            yield from (frozenset((own, code)) for code in statement.codes)
        elif statement.purpose in DEMANDS:
            for codes in _plain_choices(statement.words):
                yield from map(frozenset, combinations(codes[:_LONGEST_CHOICE], 2))


def _plain_choices(words: Sequence[ProseWord]) -> Iterator[list[str]]:
    """Yields the courses of each bracket or clause that is clearly a choice: by "or" alone, or "one of"."""
    for part in split_at(words, "semicolon", "open", "close"):
        kinds = kinds_of(part)
        is_counted = kinds[:1] == ["either"] or (kinds[:2] == ["number", "of"] and part[0].value == "1")
        is_choice = is_counted or ("or" in kinds and "comma" not in kinds)
        if is_choice and "and" not in kinds and "code code" not in " ".join(kinds):
            yield [each.value for each in part if each.kind == "code"]
