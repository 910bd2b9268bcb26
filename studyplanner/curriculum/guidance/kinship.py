"""Which of a degree's courses build on which, by their names alone."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from studyplanner.curriculum.guidance.names import Cue, Part, part, topic, words
from studyplanner.curriculum.guidance.survey import Survey
from studyplanner.curriculum.programme import Course

PLACEHOLDER = Cue.ELECTIVE | Cue.GENERAL
MOST_WORDS = 4
LONGEST_SERIES = 4
"""More parts than this only count places to be filled, as in "Major course 7"."""


class Kinship:
    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        courses = map(survey.programme.by_code.__getitem__, sorted(survey.named))
        self._names = {course.code: course.name for course in courses if self._says_something(course)}
        self._parts = {code: found for code, name in self._names.items() if (found := part(name))}
        series: dict[tuple[object, ...], list[str]] = defaultdict(list)
        for code in sorted(self._parts, key=self._parts.__getitem__):
            subject = None if survey.cues(code) & PLACEHOLDER else survey.numbering.subject(code)
            series[self._key(code, self._parts[code]), subject].append(code)
        self._series = {
            code: own
            for own in series.values()
            if self._parts[own[0]] != self._parts[own[-1]]
            for code in own
        }
        self._numbered_places = {code for code in self._series if len(self._numbers(code)) > LONGEST_SERIES}
        self._earlier: dict[str, tuple[str, ...]] = {}

    def _says_something(self, course: Course) -> bool:
        """A name that is only a code such as AUCC 3B does not, unless its number has a level."""
        number, own = self._survey.numbering.numbers.get(course.code), words(course.name)
        if number is None or own[:1] != (number.subject.casefold(),) or len(own) > 2:
            return True
        is_code = len(own[-1]) == 2 and own[-1][-1].isalpha()
        return not is_code or self._survey.level(course.code) is not None

    def is_placeholder(self, code: str) -> bool:
        return bool(self._survey.cues(code) & PLACEHOLDER) or code in self._numbered_places

    def _key(self, code: str, own: Part) -> tuple[object, ...]:
        """Where the name is only the code, MATH 20A and MATH 20B are a series, but MATH 18 is not in it."""
        numbering = self._survey.numbering
        number = numbering.numbers.get(code)
        if number is not None and own.series == (number.subject.casefold(),) and numbering.level(code):
            return (*own.series, own.number[0])
        return own.series

    def turn(self, code: str) -> float | None:
        """How far along its series it is, from 0 to 1."""
        numbers = self._numbers(code)
        return (numbers.index(self._parts[code].number) + 0.5) / len(numbers) if numbers else None

    def _numbers(self, code: str) -> list[tuple[int, str]]:
        return sorted({self._parts[other].number for other in self._series.get(code, ())})

    def is_first(self, code: str) -> bool:
        """Whether it opens a series, or others build on it."""
        return code in self._firsts

    @cached_property
    def _firsts(self) -> set[str]:
        opening = {code for code, own in self._parts.items() if own.number in ((1, ""), (1, "a"))}
        return opening.union(*map(self.earlier, self._names))

    def earlier(self, code: str) -> tuple[str, ...]:
        """The part before it in its series; failing that, and any level, the introductions to its topic."""
        if code not in self._earlier:
            is_known = code in self._names and not self.is_placeholder(code)
            found = (self._before_in_series(code) or tuple(self._introductions(code))) if is_known else ()
            self._earlier[code] = tuple(
                other for other in found if other not in self._survey.index.equivalents(code)
            )
        return self._earlier[code]

    def _before_in_series(self, code: str) -> tuple[str, ...]:
        earlier = [other for other in self._series.get(code, ()) if self._parts[other] < self._parts[code]]
        # Where that part has variants, the rules say which will do.
        if len(earlier) > 1 and self._parts[earlier[-1]] == self._parts[earlier[-2]]:
            return ()
        return tuple(earlier[-1:])

    def _introductions(self, code: str) -> Iterator[str]:
        """Databases comes before Distributed Databases, and Security Basics before Web Security."""
        survey, own = self._survey, words(self._names[code])
        if survey.cues(code) & (Cue.CAPSTONE | Cue.PREPARATORY) == Cue.CAPSTONE:
            core = (other for other in self._names if other in survey.core)
            yield from (other for other in core if Cue.PREPARATORY in survey.cues(other))
        if survey.level(code) or Cue.FOUNDATION in survey.cues(code) or survey.depth(code):
            return
        phrases = (
            own[at : at + size] for size in range(1, MOST_WORDS + 1) for at in range(len(own) - size + 1)
        )
        for other in dict.fromkeys(other for phrase in phrases for other in self._topics.get(phrase, ())):
            is_shorter = len(topic(self._names[other])) < len(topic(self._names[code]))
            is_broader = is_shorter or Cue.FOUNDATION in survey.cues(other)
            if is_broader and survey.numbering.subject(other) == survey.numbering.subject(code):
                yield other

    @cached_property
    def _topics(self) -> dict[tuple[str, ...], list[str]]:
        topics = defaultdict(list)
        for code, name in self._names.items():
            own, cue = topic(name), self._survey.cues(code)
            is_plain = cue in (Cue.NONE, Cue.FOUNDATION) and not self._survey.level(code)
            if own and is_plain and not self._before_in_series(code):
                topics[own].append(code)
                if cue and len(own) == 2:
                    topics[own[-1:]].append(code)
        return topics
