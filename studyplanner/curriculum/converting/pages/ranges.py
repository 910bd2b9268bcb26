"""Reads ranges of courses by subject and number, such as `CS 2500 or higher, except CS 5010`."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from studyplanner.curriculum.converting.pages.codes import SUBJECT, split_code
from studyplanner.files import heading

_EXCEPT = re.compile(r"(?i)\b(?:except|excluding|but not|other than|not including|with the exception of)\b")
_TERM = re.compile(rf"(?<!\w)(?:({SUBJECT})(?<!-)(?![a-z])|(\d{{3,5}}|\d[xX*]{{2,4}})([A-Z]?)(?!\d))")
_UPWARD = re.compile(r"(?i)(?:or|and) (?:higher|above|greater)|\d\+|\babove\b|at least the")
_TO = re.compile(r"(?i)\s*(?:-|–|to|through|thru)\s*")
_NO_UPPER_BOUND = 10**6


@dataclass(frozen=True)
class CourseRange:
    subjects: tuple[str, ...]
    numbers: tuple[tuple[int, int], ...]
    """The lowest and highest course number of each span. Empty for whole subjects."""
    excepted: frozenset[str] = frozenset()

    def holds(self, code: str) -> bool:
        """Whether a course of one of the range's subjects is in the range."""
        if heading(code) in self.excepted:
            return False
        digits = re.search(r"\d{1,6}", split_code(code)[1])
        return not self.numbers or bool(digits and any(a <= int(digits[0]) <= b for a, b in self.numbers))


def read_range(text: str, above: str = "") -> list[CourseRange]:
    """Returns the text's ranges, if all are understood. Bare subjects take their numbers from `above`."""
    wanted, *unwanted = _EXCEPT.split(re.sub(r"(?<=[A-Z]{2})(?=\d)", " ", text), maxsplit=1)
    if re.search(r"(?i)\boutside\b|\bnon-", wanted):
        return []
    terms = list(_TERM.finditer(wanted))
    subjects = tuple(dict.fromkeys(heading(term[1]) for term in terms if term[1] and len(term[1]) > 1))
    numbers = _course_number_spans(wanted)
    if not any(term[2] for term in terms):
        is_bare = not re.search(r"[a-z]", re.sub(r"(?i)\b(?:and|or|any|courses?)\b", "", wanted))
        numbers = _course_number_spans(above)
        if not is_bare or not (numbers or len(subjects) > 1 or re.match(r"(?i)any\b", wanted)):
            return []
    elif not numbers:
        return []
    excepted = _excepted_codes(unwanted[0], subjects) if unwanted else frozenset()
    if len(subjects) > 1 and len(numbers) > 1:
        pieces = re.split(r"[,;] (?:or |and )?(?=[A-Z]{2})| or (?=[A-Z]{2})", wanted)
        if len(pieces) > 1 and all(re.search(r"\d", piece) for piece in pieces):
            ranges = [read_range(piece) for piece in pieces]
            return [replace(each, excepted=excepted) for one in ranges for each in one] if all(ranges) else []
    return [CourseRange(subjects, numbers, excepted)] if subjects else []


def _course_number_spans(text: str) -> tuple[tuple[int, int], ...]:
    """Returns the spans of course numbers in a text, or nothing if a number names a single course."""
    terms = [term for term in _TERM.finditer(text) if term[2]]
    is_level, is_upward = bool(re.search(r"(?i)level|\d[x*]{2}", text)), bool(_UPWARD.search(text))
    spans: list[tuple[int, int]] = []
    at = 0
    while at < len(terms):
        low, last = int(re.sub(r"\D", "0", terms[at][2])), terms[at]
        gap = re.sub(SUBJECT, "", text[last.end() : terms[at + 1].start()]) if terms[at + 1 :] else "?"
        is_span = bool(_TO.fullmatch(gap) or (gap.strip() == "and" and "between" in text))
        if is_span:
            at, last = at + 1, terms[at + 1]
        elif not (is_level or is_upward):
            return ()
        high = int(re.sub(r"\D", "0", last[2]))
        if is_level and not high % 100:
            high += 10 ** (len(last[2]) - 1) - 1
        spans.append((low, _NO_UPPER_BOUND if is_upward and not is_span else high))
        at += 1
    return tuple(spans)


def _excepted_codes(text: str, subjects: Collection[str]) -> frozenset[str]:
    codes: set[str] = set()
    for term in _TERM.finditer(text):
        if term[1]:
            subjects = [heading(term[1])]
        else:
            codes.update(subject + heading(term[2] + term[3]) for subject in subjects)
    return frozenset(codes)
