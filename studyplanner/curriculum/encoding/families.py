"""Groups courses into families of equivalents, and finds the families that a code pattern lists."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache

from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.requisites import reached_from


class Families:
    """A programme's classes of equivalent courses. Each is called a family, and named after one member."""

    def __init__(self, programme: Programme, substitutes: Mapping[str, str]) -> None:
        self.members = _equivalence_classes(programme)
        self.family = {code: family for family, codes in self.members.items() for code in codes}
        self._matches: dict[str, frozenset[str]] = {}
        self._substitutes = [(self.family[asked], self.family[other]) for asked, other in substitutes.items()]

    def accepted(self, families: frozenset[str]) -> frozenset[str]:
        """Returns the given families, and those of the substitutes that the student may take instead."""
        others = [other for asked, other in self._substitutes if asked in families]
        return families.union(others) if others else families

    def accepted_for(self, code: str) -> frozenset[str]:
        return self.accepted(frozenset([self.family[code]]))

    def listed(self, patterns: Iterable[str], excepted: Iterable[str] = ()) -> frozenset[str]:
        """Returns the families with a member that matches one of the patterns, and no excepted member."""
        return (
            frozenset[str]().union(*map(self._matching, patterns)).difference(*map(self._matching, excepted))
        )

    def _matching(self, pattern: str) -> frozenset[str]:
        if "*" not in pattern and "?" not in pattern:
            return frozenset([self.family[pattern]] if pattern in self.family else [])
        if pattern not in self._matches:
            matches = pattern_regex(pattern).fullmatch
            self._matches[pattern] = frozenset(self.family[code] for code in filter(matches, self.family))
        return self._matches[pattern]


@lru_cache(maxsize=1000)
def pattern_regex(pattern: str) -> re.Pattern[str]:
    first, *pieces = (".".join(map(re.escape, piece.split("?"))) for piece in pattern.split("*"))
    # Atomic groups keep a pattern with many stars from backtracking without end.
    middle = "".join(f"(?>.*?{piece})" for piece in pieces[:-1])
    return re.compile(f"{first}{middle}.*{pieces[-1]}" if pieces else first, re.DOTALL)


def _equivalence_classes(programme: Programme) -> dict[str, list[str]]:
    neighbours = defaultdict(list)
    for course in programme.courses:
        for other in course.equivalent:
            neighbours[course.code].append(other)
            neighbours[other].append(course.code)
    classes: dict[str, list[str]] = {}
    seen: set[str] = set()
    for code in (code for code in programme.by_code if code not in seen):
        classes[code] = list(reached_from([code], neighbours.__getitem__)) if code in neighbours else [code]
        seen.update(classes[code])
    return classes
