"""Looks up the catalogue's courses for the rows and ranges of a page."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import islice, takewhile

from studyplanner.curriculum.converting.pages.codes import split_code
from studyplanner.curriculum.converting.pages.ranges import CourseRange
from studyplanner.curriculum.converting.planning import planned_index
from studyplanner.curriculum.formats.values import normalise_code
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.reachability import ReachableCourses, TooIntricateError
from studyplanner.curriculum.requisites import minimum_grades
from studyplanner.files import heading

_MIN_PATTERN_COURSES = 10
"""The fewest courses for a pattern. One for fewer would fit by chance, and take in later courses."""


class CourseLookup:
    def __init__(self, courses: Sequence[Course], described: Collection[str]) -> None:
        """`described` are the codes that a file describes, unlike those that a page only lists."""
        index = planned_index(courses)
        self.courses = index.programme.by_code
        self.leader = index.leader
        self.described = set(described)
        gone = {course.code for course in courses if course.offered == ()}
        self.takeable = self.described - gone
        """The described courses whose prerequisites a new student could meet."""
        with suppress(TooIntricateError):
            self.takeable &= ReachableCourses(index, gone).codes
        self.grades = {rule.min_grade or "" for course in courses for rule in minimum_grades(course.requires)}
        """The minimum grades that prerequisites ask for."""
        self._spellings = {normalise_code(code): code for code in self.courses}
        self._sorted = sorted(self.courses)
        self._by_subject: dict[str, list[str]] = {}
        for code in self.courses:
            self._by_subject.setdefault(heading(split_code(code)[0]), []).append(code)

    def find(self, code: str) -> str | None:
        return self._spellings.get(normalise_code(code))

    def codes(self, listed: Iterable[str]) -> list[str]:
        """Returns the codes as the catalogue spells them, without those that it lacks."""
        return list(dict.fromkeys(filter(None, map(self.find, listed))))

    def size(self, code: str) -> Decimal:
        return self.courses[code].credits

    def largest_size(self, code: str) -> Decimal:
        return self.courses[code].credits_up_to or self.size(code)

    def credits(self, codes: Iterable[str]) -> Decimal:
        return sum(map(self.size, codes), Decimal(0))

    def within(self, ranges: Iterable[CourseRange]) -> list[str]:
        asked = ((each, subject) for each in ranges for subject in each.subjects)
        found = (code for each, name in asked for code in filter(each.holds, self._by_subject.get(name, ())))
        return list(dict.fromkeys(found))

    def patterns(self, codes: Collection[str]) -> list[str]:
        """Shortens a list of codes with patterns, such as `CS 3*` if it has all codes that start so."""
        wanted, result = set(codes), list[str]()
        for code in sorted(wanted):
            if result and result[-1].endswith("*") and code.startswith(result[-1][:-1]):
                continue
            first = len(code) - len(split_code(code)[1])
            starts = (code[:end] for end in range(max(first, 1), min(first + 3, len(code))))
            covered = ((start, self.starting(start)) for start in starts)
            whole = (start for start, same in covered if len(same) >= _MIN_PATTERN_COURSES and wanted >= same)
            result.append(f"{start}*" if (start := next(whole, "")) else code)
        return result

    def starting(self, start: str) -> set[str]:
        later = islice(self._sorted, bisect_left(self._sorted, start), None)
        return set(takewhile(lambda code: code.startswith(start), later))
