"""Reads subjects and levels from course numbers, as far as the whole catalogue supports that."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from studyplanner.curriculum.guidance.names import PLACEHOLDER, Cue, cues_in_name
from studyplanner.curriculum.guidance.weights import WEIGHTS
from studyplanner.curriculum.programme import Course

Scheme = Literal["leading digit", "division"]
"""By leading digit, CS 301 is for year 3. By division, numbers below 100 are for years 1 and 2."""

_SUBJECT = r"[^\W\d_]+(?:[ &/_-][A-Z]{1,4})?"
_DIGIT = re.compile(r"\d")
_DOTTED = re.compile(r"(\w{1,4})\.[A-Z]?(\d*)\w*(?: |$)")
# A number of three to five digits may stand anywhere, and a shorter one only at the start or in brackets.
_LONG = re.compile(
    rf"\b({_SUBJECT}|\d{{2,3}}(?=[ :.-])|)[ _:.-]*(\d[\dXx*+]{{2,4}})[A-Za-z]{{0,3}}(?!\w|[:.]\d)"
)
_SHORT = (
    re.compile(r"[(\[]([A-Z]{2,8}) ?(\d[\dXx]?)[A-Z]{0,2}\b"),
    # In a name such as "Language 2", the digit counts the parts of a series and is no course number.
    re.compile(rf"^(?![^\W\d_]{{5,}} \d\b)({_SUBJECT})[ _-]*(\d[\dXx*]?)[A-Za-z]{{0,2}}(?!\w)"),
)


class CourseNumber(NamedTuple):
    subject: str
    digits: str
    is_decimal: bool = False
    """Whether the digits follow a decimal point, so that 6.1210 comes before 6.170."""

    @property
    def value(self) -> float:
        return float(f"0.{self.digits}" if self.is_decimal else self.digits)


class Level(NamedTuple):
    first: int
    last: int
    """`first` and `last` are the years of study that the course is meant for."""
    within: float = 0.5
    """Tells how high the course's number is among the numbers of its level, from 0 to 1."""


class Numbering:
    def __init__(self, courses: Sequence[Course], needs: Mapping[str, Sequence[str]]) -> None:
        """`needs` maps courses to their prerequisites. Names are read where codes tell no level."""
        self._needs, self._courses = needs, courses
        self._levels: dict[str, Level] = {}
        self.numbers = {
            c.code: number
            for c in courses
            if (number := _parse_course_number(c.short_name) or _number_from_name(c))
        }
        self.scheme = self._scheme(self.numbers)
        if self.scheme is None:
            named = {course.code: number for course in courses if (number := _number_from_name(course))}
            if scheme := self._scheme(named):
                self.numbers, self.scheme = named, scheme
        count = sum(bool(number.digits) for number in self.numbers.values())
        subjects = {number.subject for number in self.numbers.values()}
        are_shared = count >= max(len(courses) * WEIGHTS.most, WEIGHTS.several * len(subjects))
        self.has_subjects = len(subjects) > 1 and (self.scheme is not None or are_shared)
        """Whether codes tell subjects. Codes such as OOP1 and Bsys2 only abbreviate course names."""

    def subject(self, code: str) -> str | None:
        number = self.numbers.get(code)
        return number.subject or None if number and self.has_subjects else None

    def level(self, code: str) -> Level | None:
        return self._levels.get(code) if self.scheme else None

    def value(self, code: str) -> float | None:
        """Returns the course's number, but only if higher numbers are known to be taken later."""
        number = self.numbers.get(code)
        is_telling = number and number.digits and (self.level(code) if self.scheme else self.ascends)
        return number.value if number and is_telling else None

    @cached_property
    def ascends(self) -> bool:
        """Whether courses mostly have higher numbers than their prerequisites of the same subject."""
        numbers = {code: (own.subject, own.value) for code, own in self.numbers.items() if own.digits}
        steps = [
            own > other
            for code, own in numbers.items()
            for other in map(numbers.get, self._needs.get(code, ()))
            if other and other[0] == own[0]
        ]
        is_common = 2 * len(numbers) >= len(self._courses)
        return is_common and len(steps) >= WEIGHTS.several and sum(steps) >= WEIGHTS.most * len(steps)

    def _scheme(self, numbers: Mapping[str, CourseNumber]) -> Scheme | None:
        digits = [number.digits for number in numbers.values() if number.digits]
        if not digits or WEIGHTS.few * len(digits) < len(self._courses):
            return None
        scheme = _likely_scheme(_digits_of_real_subjects(numbers.values()))
        if scheme is None:
            return None
        self._levels = {
            c: level for c, own in numbers.items() if (level := _course_level(own.digits, scheme))
        }
        return scheme if self._agrees_with_rules(self._levels) else None

    def _agrees_with_rules(self, levels: Mapping[str, Level]) -> bool:
        """Whether prerequisites mostly lead upward in these levels, and stated levels mostly agree."""
        steps = [
            level.first - levels[need].first
            for code, level in levels.items()
            for need in self._needs.get(code, ())
            if need in levels
        ]
        stated = ((c.level, levels[c.code]) for c in self._courses if c.level and c.code in levels)
        misses = [not level.first <= own <= level.last for own, level in stated]
        downward, upward = sum(step < 0 for step in steps), sum(step > 0 for step in steps)
        is_contradicted = len(misses) >= max(3, len(levels) / 4) and sum(misses) > len(misses) / 2
        return upward >= WEIGHTS.most * (upward + downward) - 0.5 and not is_contradicted


def _number_from_name(course: Course) -> CourseNumber | None:
    return _parse_course_number(course.name) if _DIGIT.search(course.name) else None


def _parse_course_number(text: str) -> CourseNumber | None:
    """Reads a course number. "Elective 300+" has a level but no subject, and "Elective 3" neither."""
    if (found := _DOTTED.match(text)) and (found[2] or " " not in text):
        return CourseNumber(found[1].upper(), found[2][:9], is_decimal=True)
    found = _LONG.search(text) or _SHORT[0].search(text) or _SHORT[1].search(text)
    if found is None:
        return None
    cue, digits = cues_in_name(found[1]), found[2] if found[2].isdigit() else re.sub(r"\D", "0", found[2])
    # ELEC 241 is a real course, because the number of a placeholder is a round hundred.
    if cue is Cue.NONE or not cue & (PLACEHOLDER | Cue.ADVANCED) or (len(digits) > 2 and int(digits) % 100):
        return CourseNumber(found[1].upper(), digits)
    return CourseNumber("", digits) if len(digits) > 2 else None


@lru_cache(maxsize=2**12)
def _course_level(digits: str, scheme: Scheme) -> Level | None:
    if scheme == "division" and digits:
        division, rest = divmod(int(digits), 100)
        return Level(2 * division + 1, 2 * division + 2, rest / 100) if division < 2 else Level(5, 5)
    year = max(1, int(digits[0])) if 3 <= len(digits) <= 5 else None
    return Level(year, year, float(f"0.{digits[1:]}")) if year else None


def _digits_of_real_subjects(numbers: Collection[CourseNumber]) -> list[str]:
    """Returns the numbers' digits, without codes such as CO9 beside PSY 240 that count requirements."""
    highest: dict[str, float] = defaultdict(float)
    for number in (number for number in numbers if number.digits):
        highest[number.subject] = max(highest[number.subject], number.value)
    has_hundreds = max(highest.values()) >= 200
    return [own.digits for own in numbers if own.digits and not (has_hundreds and highest[own.subject] < 20)]


def _likely_scheme(digits: Sequence[str]) -> Scheme | None:
    values = [int(own) for own in digits]
    if _are_serial_numbers(values):
        return None
    long = [own for own in digits if len(own) > 1]
    lower = [own for own in digits if len(own) < 3 and own[0] != "0"]
    upper, beyond = sum(100 <= value < 200 for value in values), sum(value >= 300 for value in values)
    has_both = min(len(lower), upper) >= len(values) / 10 > beyond
    if has_both and any(len(own) == 2 for own in lower) and len(lower) + upper > len(values) / 2:
        return "division"
    fitting = [own[0] for own in long if 3 <= len(own) <= 5 and own[0] != "0"]
    return "leading digit" if len(fitting) >= WEIGHTS.most * len(long) and len(set(fitting)) > 1 else None


def _are_serial_numbers(values: Sequence[int]) -> bool:
    """Whether the numbers merely count the courses, which shows in few gaps and few repeats."""
    distinct = set(values)
    is_dense = len(distinct) > (max(distinct) - min(distinct)) * WEIGHTS.most
    return is_dense and len(distinct) >= max(WEIGHTS.few, WEIGHTS.most * len(values))
