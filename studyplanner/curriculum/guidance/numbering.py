"""Subjects and levels in course codes. Whether numbers tell a level is judged from the whole catalogue."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from studyplanner.curriculum.guidance.names import Cue, cues
from studyplanner.curriculum.programme import Course

Scheme = Literal["leading digit", "division"]
"""CS 301 and COMP3121 are for year 3. With divisions, numbers below 100 are for years 1 and 2."""

MOST = 0.8
"""The share of numbers, and of prerequisites, that must fit a scheme."""
LEAST_DENSE_RUN = 12
COURSES_FOR_A_SUBJECT = 4
UNDERGRADUATE_SHARE = 0.6
"""Of the numbers, where a catalogue has divisions."""
WIDTHS = (3, 4, 5)
_DOTTED = re.compile(r"(\w{1,4})\.(\d*)\w*")
_PREFIXED = re.compile(
    r"(\d\d(?=[ -]\d{3})|[^\W\d_]{0,8}(?:[ &/_-][A-Z]{1,4})?)[ _-]*(\d{3,}|\d[\dXx*]*)[A-Za-z*]{0,2}(?![\w])"
)
_UPPER_DIVISION, _GRADUATE = 100, 200


class Number(NamedTuple):
    subject: str
    digits: str


class Level(NamedTuple):
    first: int
    last: int
    """The years of study that the number stands for."""
    within: float
    """How high the number is among those of its level, from 0 to 1."""


class Numbering:
    def __init__(self, courses: Sequence[Course], needs: Sequence[tuple[str, str]]) -> None:
        """`needs` pairs a course with each that its rules name."""
        self.numbers = {course.code: number for course in courses if (number := _number(course))}
        digits = [number.digits for number in self.numbers.values() if number.digits]
        self.scheme = self._likely_scheme(digits) if 4 * len(digits) >= len(courses) else None
        if self.scheme and not self._is_borne_out(needs, {c.code: c.level for c in courses if c.level}):
            self.scheme = None
        self._needs = needs
        subjects = {number.subject for number in self.numbers.values()}
        is_mostly_numbered = len(digits) >= len(courses) * MOST
        are_shared = is_mostly_numbered and len(digits) >= COURSES_FOR_A_SUBJECT * len(subjects)
        self.has_subjects = len(subjects) > 1 and (self.scheme is not None or are_shared)
        """Codes such as OOP1 and Bsys2 only abbreviate names."""

    def subject(self, code: str) -> str | None:
        number = self.numbers.get(code)
        return number.subject if number and self.has_subjects else None

    def level(self, code: str) -> Level | None:
        digits = self.numbers[code].digits if self.scheme and code in self.numbers else ""
        if self.scheme == "division" and digits:
            value = int(digits)
            if value < _UPPER_DIVISION:
                return Level(1, 2, value / _UPPER_DIVISION)
            return Level(3, 4, value / _UPPER_DIVISION - 1) if value < _GRADUATE else Level(5, 5, 0.5)
        if len(digits) in WIDTHS:
            return Level(max(1, int(digits[0])), max(1, int(digits[0])), float(f"0.{digits[1:]}"))
        return None

    @cached_property
    def ascends(self) -> bool:
        """Whether, levels or not, a course mostly has a higher number than what it needs of its subject."""
        numbers = self.numbers
        pairs = (
            (numbers[code], numbers[need])
            for code, need in self._needs
            if code in numbers and need in numbers
        )
        steps = [a.digits > b.digits for a, b in pairs if a.subject == b.subject and a.digits and b.digits]
        return self.has_subjects and len(steps) >= LEAST_DENSE_RUN and sum(steps) >= MOST * len(steps)

    def _likely_scheme(self, digits: Sequence[str]) -> Scheme | None:
        values = [int(own) for own in digits]
        if not values or _is_serial(values):
            return None
        long = [own for own in digits if len(own) > 1]
        fitting = [own[0] for own in long if len(own) in WIDTHS and own[0] != "0"]
        upper = sum(_UPPER_DIVISION <= value < _GRADUATE for value in values)
        lower = sum(int(own) < _UPPER_DIVISION and own[0] != "0" for own in digits)
        is_two_digit = any(len(own) == 2 and own[0] != "0" for own in digits)
        beyond = sum(value >= _GRADUATE + _UPPER_DIVISION for value in values)
        has_both = min(lower, upper) >= len(values) / 10 > beyond
        if is_two_digit and has_both and lower + upper >= UNDERGRADUATE_SHARE * len(values):
            return "division"
        tells = len(fitting) >= MOST * len(long) and len(set(fitting)) > 1
        return "leading digit" if tells else None

    def _is_borne_out(self, needs: Iterable[tuple[str, str]], stated: Mapping[str, int]) -> bool:
        """Prerequisites must mostly lead upward, and levels that are stated must mostly agree."""
        levels = {code: level for code in self.numbers if (level := self.level(code))}
        steps = [levels[c].first - levels[need].first for c, need in needs if c in levels and need in levels]
        misses = [
            not levels[c].first <= level <= levels[c].last for c, level in stated.items() if c in levels
        ]
        downward, upward = sum(step < 0 for step in steps), sum(step > 0 for step in steps)
        is_contradicted = len(misses) >= max(3, len(levels) / 4) and sum(misses) > len(misses) / 2
        return upward >= MOST * (upward + downward) - 0.5 and not is_contradicted


def _number(course: Course) -> Number | None:
    text = course.short_name
    if text.isdigit() and _PREFIXED.match(course.name):
        text = course.name
    if found := _DOTTED.fullmatch(text):
        return Number(found[1].upper(), found[2][:9])
    if (found := _PREFIXED.match(text)) and not cues(found[1]) & (Cue.ELECTIVE | Cue.GENERAL):
        return Number(found[1].upper(), re.sub(r"\D", "0", found[2][:9]))
    return None


def _is_serial(values: Sequence[int]) -> bool:
    """Numbers that merely count the courses leave few gaps and never repeat."""
    distinct = set(values)
    is_dense = len(distinct) > (max(distinct) - min(distinct)) * MOST
    return is_dense and len(distinct) >= max(LEAST_DENSE_RUN, MOST * len(values))
