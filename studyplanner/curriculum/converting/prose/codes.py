"""Finds course codes in prose, by the codes that the catalogue has and by their shapes."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from mining.logs import languages
from mining.logs.text import squeezed

_NUMBER = re.compile(r"\d[0-9A-Za-z]{0,20}(?:(?:[.\-_]|:(?=\d))[0-9A-Za-z]{1,20}){0,6}")
_PIECE = re.compile(r"\d+|[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_SUBJECT_WORD = re.compile(r"[^\W\d_]+")
_BEFORE_NUMBER = re.compile(r"(?:[^\W\d_]|[ &_.:/*-])*")
_FROM_FIRST_DIGIT = re.compile(r"\d.*", re.DOTALL)
_UNKNOWN_SUBJECT = re.compile(r"(?<![^\W\d_])[A-Z][A-Z&]{1,7}[ *-]?$")
_MAX_SUBJECT_LENGTH = 30
_MIN_SHAPE_SHARE = 0.005
"""The share of a catalogue's codes that must have a shape for an unknown code of it to be accepted."""
_USUAL_SUBJECT = 4
_DECIMALS = re.compile(r"\.\d")
_KIND_OF_CLASS = re.compile(r"-(?!or)[a-z]{2}\b")
"""Matches the kind of class after a module's number, as in 12-34-5678-vl."""
_SUFFIX = re.compile(r"[A-Z]{1,2}(?:/[A-Z]{1,2}){0,3}$")
_WITH_TERMS = re.compile(r"(\d{1,6}) ?([A-Z](?:/[A-Z]){1,3})\b")
"""Matches a number such as 2261A/B, which is one course in a catalogue that has such codes."""
_MIN_TERM_SUFFIX_SHARE = 0.8
_OTHER_SUBJECTS = re.compile(r"(?<!\w)([A-Z&]{2,8}) ?\((?:or )?([A-Z&]{2,8}(?:(?:, ?|/)[A-Z&]{2,8})*)\) ?$")
"""Matches the subjects before the number in "ECON (BUS) 333"."""
_SIZE = re.compile(r"(?<=\d{3}) \d\.[05]0?\b")
"""Matches the credits in "MATH 1010 3.00"."""
_BEFORE_CAMPUS = re.compile(r"[A-Z]{2,}(?=_[A-Z] ?\d)")
ABBREVIATION = re.compile(r"(?=.+[A-Z])[A-ZÄÖÜ][A-Za-zÄÖÜäöü_-]{1,14}")
"""Matches a course code without a digit, such as `INF-ALG` or `DBS`."""
_WORD = re.compile(r"\w+(?:-\w+)*")
_SLASH = re.compile(r" ?/ ?$")


class CodeMatch(NamedTuple):
    start: int
    end: int
    code: str


def subject_of(code: str) -> str:
    """Returns what stands before a code's first digit, with its separator."""
    return _FROM_FIRST_DIGIT.sub("", code)


def without_suffix(code: str) -> str:
    """Returns a code without its last letters: `CHEM 6` for `CHEM 6A`."""
    return _SUFFIX.sub("", code)


def number_of(code: str) -> str:
    return code.removeprefix(subject_of(code))


def _course_number_key(number: str) -> str:
    """Normalises a course number: spreadsheets drop the zero of 012, and people the hyphen of 15-122."""
    return number.upper().lstrip("0").replace("-", "")


def _code_sort_key(code: str) -> tuple[str, int, str]:
    subject, number = subject_of(code), number_of(code)
    return subject, len(without_suffix(number)), number


def _number_pattern(number: str) -> str:
    """Returns a number's pattern of digits and letters, without last letters such as the L of 101L."""
    return re.sub(r"[A-Za-z]", "A", re.sub(r"\d", "9", _SUFFIX.sub("", number)))


class CodeFinder:
    def __init__(self, names: Mapping[str, str]) -> None:
        """`names` has the title of each code."""
        self._in_terms = _by_code_without_term(names)
        self.known = {*names, *self._in_terms}
        self.subjects: dict[str, str] = {}
        """The catalogue's spelling of each subject before a number, by its `squeezed` form."""
        self._codes: dict[tuple[str, str], str] = {}
        self._numbers: dict[str, list[str]] = {}
        """The subjects that have each course number."""
        shapes: Counter[tuple[bool, str]] = Counter()
        self._separator = " "
        for code in (*names, *self._in_terms):
            subject, number = subject_of(code), number_of(code)
            self._codes.setdefault((key := squeezed(subject), _course_number_key(number)), code)
            self._numbers.setdefault(_course_number_key(number), []).append(key)
            shapes[bool(key), _number_pattern(number)] += 1
            if key and number:
                self.subjects.setdefault(key, subject)
                self._separator = "" if subject[-1].isalpha() else subject[-1]
        for (_subject, number), code in list(self._codes.items()):
            # Texts write `MATH 100` for a code with a campus letter, such as `MATH_N 100`.
            if short := _BEFORE_CAMPUS.match(code):
                self.subjects.setdefault(squeezed(short[0]), subject_of(code))
                self._codes.setdefault((squeezed(short[0]), number), code)
        words = (code for code in names if ABBREVIATION.fullmatch(code) and not _is_requisite_word(code))
        self._abbreviations = {code for code in words if squeezed(code) not in self.subjects}
        self._shapes = {each for each, count in shapes.items() if count >= _MIN_SHAPE_SHARE * len(self.known)}
        self._in_order = sorted(names, key=_code_sort_key)
        unusual = [number for code in names if not _NUMBER.fullmatch(number := number_of(code)) and number]
        self._unusual_lengths = sorted(set(map(len, unusual)), reverse=True)
        self._terms = {match[2] for match in map(_WITH_TERMS.fullmatch, unusual) if match}
        self._longest_subject = max([_USUAL_SUBJECT, *map(len, self.subjects)])

    def find(self, text: str) -> Iterator[CodeMatch]:
        """Yields the codes that the text writes in full, in order."""
        done = 0
        for word in _WORD.finditer(text) if self._abbreviations else ():
            if word[0] in self._abbreviations:
                yield from self._with_digits(text[: word.start()], done)
                yield CodeMatch(*word.span(), word[0])
                done = word.end()
        yield from self._with_digits(text, done)

    def _with_digits(self, text: str, done: int) -> Iterator[CodeMatch]:
        while match := _NUMBER.search(text, done):
            if found := self._at(text, done, match.start()):
                if size := _SIZE.match(text, found.end):
                    found = found._replace(end=size.end())
                yield from self._with_other_subjects(text, done, found)
            done = found.end if found else _possible_number_ends(match)[0]

    def number_at(self, text: str, start: int, subject: str) -> CodeMatch | None:
        """Returns the code of the number at `start`, given the subject that the text left out."""
        for end in (start + length for length in self._unusual_lengths if start + length <= len(text)):
            code = self._codes.get((squeezed(subject), _course_number_key(text[start:end])))
            is_whole = not text[end : end + 1].isalnum() and not _NUMBER.fullmatch(text, start, end)
            if code and is_whole:
                return CodeMatch(start, end, code)
        if self._terms and (whole := _WITH_TERMS.match(text, start)) and whole[2] in self._terms:
            is_series = self.code(subject, whole[1] + whole[2][0]) in self.known
            if not is_series and (code := self.code(subject, whole[1] + whole[2])):
                return CodeMatch(start, whole.end(), code)
        match = _NUMBER.match(text, start)
        for end in reversed(_possible_number_ends(match)) if match else ():
            if _DECIMALS.match(text, end):
                continue
            if code := self.code(subject, text[start:end], text[end : end + 1]):
                kind = _KIND_OF_CLASS.match(text, end)
                return CodeMatch(start, kind.end() if kind else end, code)
        return None

    def code(self, subject: str, number: str, following: str = "") -> str | None:
        """Returns the catalogue's code, or a new one if the number has the shape of the catalogue's."""
        key = squeezed(subject)
        # Without a subject, 1-2 and 012 are not the course 12.
        if (code := self._codes.get((key, _course_number_key(number)))) and (
            key or code == number or len(number) > 4
        ):
            return code
        if (bool(key), _number_pattern(number)) not in self._shapes or (not key and len(number) < 5):
            return None
        if number.endswith("OR") or (following.islower() and not number[-1].isdigit()):
            return None
        return self.subjects.get(key, subject and subject.rstrip(" *-") + self._separator) + number

    def courses(self, code: str) -> list[str]:
        """Returns the courses that a cited code stands for, any of which will do."""
        return self._in_terms.get(code, [code])

    def has_number(self, number: str) -> bool:
        return _course_number_key(number) in self._numbers

    def between(self, first: str, last: str) -> list[str]:
        """Returns the courses between the ends of a range such as "PHYS 220-261"."""
        if not subject_of(first) or subject_of(first) != subject_of(last):
            return []
        start = bisect_right(self._in_order, _code_sort_key(first), key=_code_sort_key)
        return self._in_order[start : bisect_left(self._in_order, _code_sort_key(last), key=_code_sort_key)]

    def spelled_out(self, name: str, number: str, own: str) -> str | None:
        """Returns the code for "Mathematics 53", if just one course's subject abbreviates that name."""
        initials, name = squeezed("".join(word[0] for word in name.split())), squeezed(name)
        keys = {
            key
            for key in self._numbers.get(_course_number_key(number), ())
            if key and _abbreviates(key, name)
        }
        plain = {key for key in keys if key == initials or name.startswith(key)}
        for fitting in (keys, plain, keys & {squeezed(subject_of(own))}):
            if len(fitting) == 1:
                return self._codes[fitting.pop(), _course_number_key(number)]
        return None

    def _with_other_subjects(self, text: str, done: int, code: CodeMatch) -> list[CodeMatch]:
        """Returns all three codes of "CS/ECE/MATH 240". Two letters that are no subject name a faculty."""
        codes = [code]
        while slash := _SLASH.search(text, max(done, codes[0].start - 3), codes[0].start):
            before = text[max(done, slash.start() - _MAX_SUBJECT_LENGTH) : slash.start()]
            subject = next(self._subjects_ending(before), "")
            if not subject or not (other := self.code(subject, number_of(code.code))):
                break
            start = slash.start() - len(subject)
            if len(subject) == 2 and squeezed(subject) not in self.subjects:
                codes[0] = codes[0]._replace(start=start)
            else:
                codes.insert(0, CodeMatch(start, slash.start(), other))
        return codes

    def _at(self, text: str, done: int, start: int) -> CodeMatch | None:
        window = text[max(done, start - _MAX_SUBJECT_LENGTH) : start]
        if listed := _OTHER_SUBJECTS.search(window):
            subjects = [listed[1], *re.findall(r"[A-Z&]+", listed[2])]
            codes = [code for subject in subjects if (code := self.number_at(text, start, subject))]
            known = [each for each in codes if each.code in self.known]
            if len(known) == 1:
                return known[0]._replace(start=start - len(listed[0]))
        before = window[len(window) - len(next(_BEFORE_NUMBER.finditer(window[::-1]))[0]) :]
        for subject in self._subjects_ending(before):
            found = self.number_at(text, start, subject)
            if found and (found.code in self.known or not _is_plain_word(subject)):
                return found._replace(start=start - len(subject))
        return None if text[start - 1 : start].isalpha() else self.number_at(text, start, "")

    def _subjects_ending(self, before: str) -> Iterator[str]:
        """Yields the subjects that the text ends in: the longest first, and last an unknown one."""
        if before.endswith((". ", ": ", "/", "- ", "& ")):
            return
        for word in _SUBJECT_WORD.finditer(before):
            subject = before[word.start() :]
            if squeezed(subject) in self.subjects and not (
                _is_plain_word(subject) and _is_requisite_word(subject)
            ):
                yield subject
        unknown = _UNKNOWN_SUBJECT.search(before)
        if (
            unknown
            and len(squeezed(unknown[0])) <= self._longest_subject
            and not _is_requisite_word(unknown[0])
        ):
            yield unknown[0]


def _by_code_without_term(names: Mapping[str, str]) -> dict[str, list[str]]:
    """Groups codes that differ only in a letter for the term, which texts leave out, if most have one."""
    found: dict[str, list[str]] = {}
    for code in names:
        if (short := without_suffix(code))[-1:].isdigit() and short not in names:
            found.setdefault(short, []).append(code)
    if sum(map(len, found.values())) < _MIN_TERM_SUFFIX_SHARE * len(names):
        return {}
    # Codes with different titles are a series of courses, and not one course in several terms.
    return {short: codes for short, codes in found.items() if len({names[code] for code in codes}) == 1}


def _possible_number_ends(match: re.Match[str]) -> list[int]:
    """Returns the places where a course number may end, since words are often typed against it."""
    return [match.start() + piece.end() for piece in _PIECE.finditer(match[0])]


def _is_plain_word(subject: str) -> bool:
    """Whether a subject may be an ordinary word: "is 100" need not be a course of the subject IS."""
    return subject.islower() and subject.endswith(" ")


def _is_requisite_word(word: str) -> bool:
    return squeezed(word) in languages.keys("requisites")


def _abbreviates(short: str, name: str) -> bool:
    letters = iter(name)
    return short[0] == name[:1] and all(letter in letters for letter in short)
