"""Finds a programme's courses among a line's tokens."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from mining.logs import languages
from mining.logs.text import squeezed, with_umlauts_spelled
from studyplanner.curriculum.formats.transcript.tokens import LineToken
from studyplanner.curriculum.grouping import grouped
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.files import DocumentLine

_RUN = re.compile(r"[^\W\d_]+|\d+")
_OTHER_CODE = re.compile(
    r"[A-Z]{1,8} ?\d[\dX]{1,7}[A-Z\d]{0,3}|[A-Z]{2,8} (?:\d|X{2,5})|\d{3,10}|\d\w*[A-Z]\w*\d"
)
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "v": "5", "vi": "6"}
_MAX_TOKENS_OF_A_CODE = 6
_MAX_TOKENS_OF_A_NAME = 16
_START_OF_A_NAME = 4


@dataclass(frozen=True)
class CourseMatch:
    courses: tuple[Course, ...]
    """All courses that the tokens could mean. Empty for a code that the programme does not have."""
    start: int
    end: int
    suffix: str = ""
    """The text that is joined to the code, such as a section or a part of the course."""


class CourseFinder:
    """Finds courses by code, label or name, whatever their case, spaces and punctuation."""

    def __init__(self, programme: Programme) -> None:
        self._codes: dict[tuple[str, ...], list[Course]] = defaultdict(list)
        for course in programme.courses:
            # An id that people never see would match any number in a line.
            hidden = course.label and course.code.isdigit()
            for key in {_code_key(course.label), () if hidden else _code_key(course.code)} - {()}:
                self._codes[key].append(course)
        self._names = grouped(programme.courses, lambda course: "".join(name_words(course.name)))
        long_named = (c for c in programme.courses if len(name_words(c.name)) > _START_OF_A_NAME)
        self._long_names = grouped(long_named, lambda course: name_words(course.name)[:_START_OF_A_NAME])

    def is_code(self, text: str) -> bool:
        return _code_key(text[:100]) in self._codes

    def codes(self, line: DocumentLine, tokens: Sequence[LineToken]) -> list[CourseMatch]:
        found, at = [], 0
        while at < len(tokens):
            mention = self._code_at(line, tokens, at) if tokens[at].key else None
            found += [mention] if mention else []
            at = mention.end if mention else at + 1
        return found

    def _code_at(self, line: DocumentLine, tokens: Sequence[LineToken], at: int) -> CourseMatch | None:
        if at and tokens[at].text[0].isdigit() and _are_tokens_joined(line, tokens[at - 1], tokens[at]):
            return None
        found, text = [], ""
        for end, token in enumerate(tokens[at : at + _MAX_TOKENS_OF_A_CODE], at + 1):
            if not token.key and token.text != ":":
                break
            text += f" {token.text}"
            if token.key and (courses := self._codes.get(_code_key(text))):
                found.append(CourseMatch(tuple(courses), at, end))
        if not found:
            return None
        # In "CS 101 A", the letter is a grade unless it is joined on, or the title says otherwise.
        best = max(
            found,
            key=lambda m: (
                not _code_suffix(line, tokens, m.end),
                name_similarity(m.courses[0].name, tokens[m.end :]),
                -m.end if len(tokens[m.end - 1].key) == 1 else m.end,
            ),
        )
        suffix = _code_suffix(line, tokens, best.end)
        exact = [c for c in best.courses if c.code == printed_text(line, tokens[at : best.end])]
        return CourseMatch(tuple(exact) or best.courses, at, best.end + len(suffix), "-".join(suffix))

    def names(self, tokens: Sequence[LineToken]) -> Iterator[CourseMatch]:
        """Yields the longest course name at each place among the tokens."""
        words, at = [_ROMAN.get(token.key, token.key) for token in tokens], 0
        while at < len(tokens):
            ends = range(min(at + _MAX_TOKENS_OF_A_NAME, len(tokens)), at, -1) if words[at] else ()
            end = next((end for end in ends if words[end - 1] and "".join(words[at:end]) in self._names), 0)
            if end:
                yield CourseMatch(tuple(self._names["".join(words[at:end])]), at, end)
            elif courses := self._long_names.get(tuple(words[at : at + _START_OF_A_NAME])):
                # A long name wraps, and its first line fills the cell.
                cell = tuple(words[i] for i in range(at, len(tokens)) if tokens[i].span == tokens[at].span)
                if begun := [course for course in courses if name_words(course.name)[: len(cell)] == cell]:
                    end = at + len(cell)
                    yield CourseMatch(tuple(begun), at, end)
            at = end or at + 1


def other_codes(line: DocumentLine, tokens: Sequence[LineToken]) -> Iterator[CourseMatch]:
    """Yields whatever looks like a course code, whether or not the programme has it."""
    at = 0
    while at < len(tokens):
        for length in (2, 1):
            parts = tokens[at : at + length]
            is_plain = len(parts) == length and all(part.kind in ("word", "number") for part in parts)
            is_grade = length == 2 and (
                len(parts[0].text) == 1
                or (len(parts[-1].text) == 1 and parts[0].key in languages.keys("codes"))
            )
            if is_plain and not is_grade and _OTHER_CODE.fullmatch(" ".join(part.text for part in parts)):
                length += len(_code_suffix(line, tokens, at + length))
                yield CourseMatch((), at, at + length)
                break
        at += length


def printed_text(line: DocumentLine, tokens: Sequence[LineToken]) -> str:
    """Returns the line's text from the first of the tokens to the last."""
    if not tokens:
        return ""
    first, last = tokens[0], tokens[-1]
    texts = [span.text for span in line.spans[first.span : last.span + 1]]
    texts[-1] = texts[-1][: last.offset + len(last.text)]
    texts[0] = texts[0][first.offset :]
    return " ".join(filter(None, texts))


def _are_tokens_joined(line: DocumentLine, first: LineToken, second: LineToken) -> bool:
    between = line.spans[first.span].text[first.offset + len(first.text) : second.offset]
    return first.span == second.span and bool(first.key and second.key) and between in ("-", ".", "_", "/")


def _code_suffix(line: DocumentLine, tokens: Sequence[LineToken], end: int) -> list[str]:
    parts = []
    while (
        end < len(tokens)
        and len(tokens[end].key) <= 4
        and _are_tokens_joined(line, tokens[end - 1], tokens[end])
    ):
        parts.append(tokens[end].text)
        end += 1
    return parts


@lru_cache(maxsize=4096)
def _code_key(text: str) -> tuple[str, ...]:
    """Returns a key to compare codes by. 18.01 is not 1.801, but a lone number loses its leading zeros."""
    runs = _RUN.findall(re.sub(r"(?<=[^\W\d])[\W_]+(?=[^\W\d])", "", with_umlauts_spelled(text)))
    return tuple(run.lstrip("0") or "0" for run in runs) if sum(map(str.isdigit, runs)) == 1 else tuple(runs)


@lru_cache(maxsize=4096)
def name_words(name: str) -> tuple[str, ...]:
    return tuple(_ROMAN.get(word, word) for word in map(squeezed, re.findall(r"[^\W_]+", name[:300])))


def name_places(name: str, tokens: Sequence[LineToken]) -> list[int]:
    """Returns the indexes of the tokens that spell the name's words in order, in full or shortened."""
    words, places, following = name_words(name), list[int](), 0
    for at, token in enumerate(tokens[:60]):
        key = _ROMAN.get(token.key, token.key)
        if len(key) <= 2 or token.kind == "number":
            # A grade or a number is part of the name only where the name has it next.
            adjacent = places and tokens[places[-1]].span == token.span and at - places[-1] <= 2
            plain_number = token.number is None or token.text.isdigit()
            ahead = range(following, min(following + 2, len(words))) if adjacent and plain_number else ()
            starts = not places and words[:1] == (key,) and len(key) == 2
            match = 0 if starts else next((i for i in ahead if words[i] == key), None)
        else:
            match = next(
                (i for i in range(following, len(words)) if _is_abbreviation_of(key, words[i])), None
            )
        if match is not None:
            places.append(at)
            following = match + 1
    return places


def _is_abbreviation_of(short: str, word: str) -> bool:
    letters = iter(word)
    return short[0] == word[:1] and (all(letter in letters for letter in short) or short[:6] == word[:6])


def name_similarity(name: str, tokens: Sequence[LineToken]) -> float:
    """Returns the share of the name's longer words that the tokens have."""
    found = sum(len(tokens[at].key) > 2 for at in name_places(name, tokens))
    return min(1, found / max(1, sum(len(word) > 2 for word in name_words(name))))
