"""Finds series such as Analysis 1 and Analysis 2 among a degree's courses, by names and numbers."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.guidance.names import (
    PLACEHOLDER,
    Cue,
    SeriesPart,
    cues_in_name,
    series_part,
    words,
)
from studyplanner.curriculum.guidance.numbering import Numbering
from studyplanner.curriculum.guidance.weights import WEIGHTS
from studyplanner.curriculum.programme import Course

_LETTERED = re.compile(r"(.*\d)([A-E])", re.IGNORECASE)


class CourseSeries:
    def __init__(self, courses: Iterable[Course], numbering: Numbering, index: CourseIndex) -> None:
        self._numbering, self._same = numbering, index.equivalents
        series: dict[Hashable, list[tuple[tuple[int, str], str]]] = defaultdict(list)
        titles: dict[Hashable, list[str]] = defaultdict(list)
        self.placeholders: set[str] = set()
        """The courses whose names only hold a place, such as "Elective" and "Major course 7"."""
        for course in courses:
            # In a catalogue with course numbers, a course with no number or prerequisites is a placeholder.
            is_blank = numbering.scheme and not (course.code in numbering.numbers or course.requires)
            is_placeholder = is_blank or (
                cues_in_name(course.name) & PLACEHOLDER and not numbering.subject(course.code)
            )
            subject = None if is_placeholder else numbering.subject(course.code)
            if is_placeholder:
                self.placeholders.add(course.code)
            if own := self._part(course):
                series[own.series, subject].append((own.number, course.code))
            elif (
                ":" in course.name
                and subject
                and cues_in_name(title := course.name.partition(":")[0]) is Cue.NONE
            ):
                titles[words(title), subject].append(course.code)
        self.siblings = {
            code: own for own in titles.values() if 1 < len(own) <= WEIGHTS.several for code in own
        }
        """Maps a course to the courses whose names differ from it only after a colon. They have no order."""
        self.turn: dict[str, float] = {}
        """Tells how far along its series each course is, from 0 to 1."""
        self.earlier: dict[str, str] = {}
        for parts in series.values():
            self._add(sorted(parts))

    def _part(self, course: Course) -> SeriesPart | None:
        """Returns a course's place in a series. Codes count too: MATH 20A and 20B are one, without 18."""
        number, own = self._numbering.numbers.get(course.code), series_part(course.name)
        is_code = number and own and own.series == words(number.subject) and len(words(course.name)) == 2
        if own and not (is_code and (own.number[1] or self._numbering.value(course.code))):
            return own
        lettered = _LETTERED.fullmatch(course.short_name)
        if lettered and self._numbering.value(course.code):
            return SeriesPart(words(lettered[1]), (0, lettered[2].lower()))
        return None

    def _add(self, parts: list[tuple[tuple[int, str], str]]) -> None:
        numbers = sorted({number for number, _ in parts})
        if len(numbers) > WEIGHTS.several and not any(letter for _, letter in numbers):
            self.placeholders.update(code for _, code in parts)
        for number, code in parts if len(numbers) > 1 else ():
            at = numbers.index(number)
            self.turn[code] = (at + 0.5) / len(numbers)
            before = [other for own, other in parts if at and own == numbers[at - 1]]
            # If the previous part has several variants, the prerequisites say which one will do.
            if len(before) == 1 and code not in self.placeholders and before[0] not in self._same(code):
                self.earlier[code] = before[0]
