"""Finds a programme's courses in what a student typed or pasted."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from studyplanner.curriculum.formats.transcript_results import Outcomes
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.files import heading

Mention = tuple[list[Course], int, int]
"""The courses that a stretch of a line could mean, and where it starts and ends."""

WORD = re.compile(r"[^\W_]+")
_LISTED_CODE = re.compile(r"(?:^|[,;]) *([^\W\d]{1,8}[ -]?\d{1,5}[^\W\d]?)\b")
_MAX_WORDS_OF_A_CODE = 4
_MAX_WORDS_OF_A_NAME = 14


class CourseFinder:
    """Finds courses by code, label or name, whatever their case, spaces and punctuation."""

    def __init__(self, programme: Programme) -> None:
        self.by_code = programme.by_code
        self.codes: dict[str, list[Course]] = defaultdict(list)
        self.names: dict[str, list[Course]] = defaultdict(list)
        for course in programme.courses:
            self.names[heading(course.name)].append(course)
            # An id that people never see would match any number in a line.
            hidden = course.label and course.code.isdigit()
            for key in {heading(course.label), "" if hidden else heading(course.code)} - {""}:
                self.codes[key].append(course)
        self.shapes = set(map(_shape, self.codes))

    def in_cells(self, code: str, name: str) -> list[Course]:
        if code in self.by_code:
            return [self.by_code[code]]
        found = self.codes.get(heading(code)) or self.names.get(heading(name or code), [])
        return found or [course for courses, _, _ in self.in_text(code[:300])[:1] for course in courses]

    def in_text(self, line: str) -> list[Mention]:
        """Each course that the line names. Codes go before names."""
        words = list(WORD.finditer(line))
        if found := list(self._scan(words, self.codes, _MAX_WORDS_OF_A_CODE)):
            return sorted([*found, *self._unknown_codes(line, found)], key=lambda mention: mention[1])
        # "Calculus" in "Advanced Calculus" is another course, so a name must stand alone.
        return [
            (courses, start, end)
            for courses, start, end in self._scan(words, self.names, _MAX_WORDS_OF_A_NAME)
            if not re.search(r"[^\W\d] $", line[:start])
            and not re.match(r" (?:[IVX]+\b|[^\W\d][a-z]{2})", line[end:])
        ] or list(self._scan_start(line, words))

    def _unknown_codes(self, line: str, found: Sequence[Mention]) -> Iterator[Mention]:
        """In a list of codes, those that look like the programme's but are not."""
        for listed in _LISTED_CODE.finditer(line):
            start, end = listed.span(1)
            known = any(first < end and start < last for _, first, last in found)
            if (
                not known
                and _shape(heading(listed[1])) in self.shapes
                and not Outcomes.term_heading(listed[1])
            ):
                yield [], start, end

    def _scan_start(self, line: str, words: Sequence[re.Match[str]]) -> Iterator[Mention]:
        """A name at the start, followed by nothing but its outcome."""
        for courses, start, end in self._scan(words, self.names, _MAX_WORDS_OF_A_NAME):
            if start == words[0].start() and Outcomes.is_only_outcome(line[end:]):
                yield courses, start, end

    @staticmethod
    def _scan(
        words: Sequence[re.Match[str]], index: dict[str, list[Course]], longest: int
    ) -> Iterator[Mention]:
        keys, at = [heading(word[0]) for word in words], 0
        while at < len(words):
            ends = range(min(at + longest, len(words)), at, -1)
            end = next((end for end in ends if "".join(keys[at:end]) in index), None)
            if end:
                yield index["".join(keys[at:end])], words[at].start(), words[end - 1].end()
            at = end or at + 1


def _shape(code: str) -> tuple[bool, ...]:
    return tuple(map(str.isdigit, code))
