"""Looks up a programme's courses by equivalence, exclusion and pattern."""

import fnmatch
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache

from studyplanner.curriculum.caching import cached_on_argument
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.requisites import is_pattern


@lru_cache(maxsize=4096)
def _compile_pattern(pattern: str) -> re.Pattern[str]:
    # In a course code, a bracket is an ordinary character and not a wildcard.
    return re.compile(fnmatch.translate(pattern.replace("[", "[[]")))


class CourseIndex:
    """Answers lazily and caches, so that auditing 24 courses costs little in a catalogue of 3,000."""

    def __init__(self, programme: Programme, substitutes: Mapping[str, str] | None = None) -> None:
        self.programme = programme
        self._classes = _equivalence_classes(programme)
        self._substitutes = [
            (self.leader(asked), self.leader(other)) for asked, other in (substitutes or {}).items()
        ]
        self._split: dict[tuple[str, ...], tuple[frozenset[str], list[re.Pattern[str]]]] = {}
        self._matching: dict[str, list[str]] = {}

    @cached_property
    def position(self) -> dict[str, int]:
        return {course.code: at for at, course in enumerate(self.programme.courses)}

    def equivalents(self, code: str) -> tuple[str, ...]:
        """Returns the course and all its equivalents, in the programme's order."""
        return self._classes.get(code) or (code,)

    def leader(self, code: str) -> str:
        """Returns the *leader*: the one code that names the *class* of a course and its equivalents."""
        return self._classes[code][0] if code in self._classes else code

    def meeting(self, code: str) -> list[str]:
        """Returns the leaders of the courses whose pass counts as this one: itself and its substitutes."""
        leader = self.leader(code)
        return [leader, *(other for asked, other in self._substitutes if asked == leader != other)]

    def replaces(self, code: str) -> list[str]:
        """Returns the leaders of the courses for which this course is an approved substitute."""
        leader = self.leader(code)
        return [asked for asked, other in self._substitutes if other == leader != asked]

    def in_programme(self, patterns: Sequence[str]) -> bool:
        return self._matches(patterns, [member.code for member in self.programme.members])

    def excluded(self, code: str) -> tuple[str, ...]:
        return tuple(self._exclusions.get(code, ()))

    def lists(self, patterns: Sequence[str], code: str, excepted: Sequence[str] = ()) -> bool:
        """Whether the course or an equivalent matches the patterns, and none of them is excepted.

        A substitute is listed wherever the course that it replaces is.
        """
        return any(
            self._matches(patterns, members) and not (excepted and self._matches(excepted, members))
            for members in map(self.equivalents, (code, *self.replaces(code)))
        )

    def listed(self, patterns: Sequence[str], excepted: Sequence[str] = ()) -> tuple[str, ...]:
        """Returns the courses that the patterns list, with equivalents, in the programme's order."""
        leaders = self._leaders(patterns) - self._leaders(excepted)
        codes = [member for leader in leaders for member in self.equivalents(leader)]
        return tuple(sorted(codes, key=self.position.__getitem__))

    def named(self, patterns: Sequence[str], excepted: Sequence[str] = ()) -> tuple[str, ...]:
        """Returns the `listed` courses that match a pattern themselves, and not only by an equivalent."""
        matching = {code for pattern in patterns for code in self.matching(pattern)}
        return tuple(code for code in self.listed(patterns, excepted) if code in matching)

    def matching(self, pattern: str) -> list[str]:
        """Returns the codes that match the pattern themselves, whatever their equivalents."""
        if not is_pattern(pattern):
            return [pattern] if pattern in self.position else []
        if pattern not in self._matching:
            start = pattern.replace("?", "*").partition("*")[0]
            codes = self._starting_with(start) if start else self.position
            self._matching[pattern] = list(filter(_compile_pattern(pattern).match, codes))
        return self._matching[pattern]

    def _starting_with(self, start: str) -> list[str]:
        """Returns the codes with this prefix, in the programme's order, without scanning the catalogue."""
        low = bisect_left(self._alphabetical, start)
        high = bisect_right(self._alphabetical, start, low, key=lambda code: code[: len(start)])
        return sorted(self._alphabetical[low:high], key=self.position.__getitem__)

    @cached_property
    def _alphabetical(self) -> list[str]:
        return sorted(self.position)

    def _leaders(self, patterns: Sequence[str]) -> set[str]:
        return {self.leader(code) for pattern in patterns for code in self.matching(pattern)}

    def _matches(self, patterns: Sequence[str], members: Sequence[str]) -> bool:
        key = tuple(patterns)
        if (split := self._split.get(key)) is None:
            split = self._split[key] = (
                frozenset(key),
                [_compile_pattern(text) for text in key if is_pattern(text)],
            )
        exact, wildcards = split
        return not exact.isdisjoint(members) or any(w.match(code) for w in wildcards for code in members)

    @cached_property
    def _exclusions(self) -> dict[str, dict[str, None]]:
        pairs: dict[str, dict[str, None]] = defaultdict(dict)
        for course in self.programme.courses:
            for other in course.excludes:
                if other != course.code:
                    pairs[course.code][other] = pairs[other][course.code] = None
        return pairs


@cached_on_argument
def _equivalence_classes(programme: Programme) -> dict[str, tuple[str, ...]]:
    position = {course.code: at for at, course in enumerate(programme.courses)}
    neighbours: dict[str, set[str]] = defaultdict(set)
    for course in programme.courses:
        for other in course.equivalent:
            neighbours[course.code].add(other)
            neighbours[other].add(course.code)
    classes: dict[str, tuple[str, ...]] = {}
    for code in neighbours:
        if code in classes:
            continue
        members, frontier = {code}, [code]
        while frontier:
            found = neighbours[frontier.pop()] - members
            members |= found
            frontier.extend(found)
        classes.update(dict.fromkeys(members, tuple(sorted(members, key=position.__getitem__))))
    return classes
