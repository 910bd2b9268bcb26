"""Completes codes that are written in part: "MATH 220 or 221", "CHEM 6A-B", "Mathematics 53", "PHYS 220-261".

A number that may or may not be a course gets the kind `stray`, which sends its statement to the review.
"""

import re
from collections.abc import Sequence
from itertools import takewhile

from studyplanner.curriculum.converting.prose.codes import CodeFinder, subject_of, without_suffix
from studyplanner.curriculum.converting.prose.words import (
    LEAD_INS,
    LINKS,
    ProseWord,
    has_trait,
    kinds_of,
    split_at,
)

_AMOUNT = re.compile(r"credits|hours|percent|(?:(?:comma |or |and |slash )+(?:filler )?number )*level")
"""Matches the word kinds after a number that is an amount or a level, as in "300 or 400-level"."""
_COUNT_AFTER_CODE = re.compile(r"code (?:comma |semicolon |and |or )+number of(?: filler| colon)*$")
"""Matches the word kinds after which a subject still applies, as in "MATH 220 and one of 230, 240"."""
_BEFORE_OWN_NUMBER = re.compile(r"(?:completed(?: of)?|(?:concurrent(?: enrolled)?|letter|better) filler)$")
"""Matches "credit in", "concurrent enrolment in" and "C or better in". "Enrolled in" may be a programme."""
_BEFORE_NUMBER = frozenset({"colon", "either", "both", "open", "course"})
_BETWEEN_NUMBERS = (LINKS | _BEFORE_NUMBER | {"dash", "through", "close"}) - {"stop", "colon"}
_NUMBERED = frozenset({"programme", "score"})
"""The kinds of word that are followed by numbers of their own, which are no courses."""
_CONTEXT_WORDS = 30
"""How many words back a number looks for its subject."""
_LONGEST_RANGE = 40
_DIGITS = re.compile(r"\d[\d.:]*[A-Z]{0,2}(?<![.:])")
_TELEPHONE = re.compile(r"\d{3}- ?\d{4}")
_PREFIX = re.compile(r"(?<![^ (/])[A-Z]{1,2}$")
"""Matches the letter of "COMPSCI C100", which belongs to the number."""


class ShortCodeReader:
    def __init__(self, text: str, codes: CodeFinder, own: str) -> None:
        """`own` is the code of the course that the text is about."""
        self.text, self.codes, self.own = text, codes, own
        self.done: list[ProseWord] = []
        self._omits_own_subject = False

    def completed(self, words: Sequence[ProseWord]) -> list[ProseWord]:
        """Returns the words with partial codes completed, and with codes that are amounts made numbers."""
        for at, word in enumerate(words):
            if self.done and word.start < self.done[-1].end:
                continue
            following = [each.kind for each in words[at + 1 : at + 10] if each.kind != "dash"]
            if word.kind == "code" and self._is_only_number(word, following):
                word = ProseWord("number", word.start, word.end, re.sub(r"\D", "", word.value))
            elif word.kind == "number" and self.text[word.start].isdigit():
                is_count = len(word.value) == 1 and following[:1] in (["of"], ["course"])
                word = word if is_count or _AMOUNT.match(" ".join(following)) else self._numbered(word)
            elif word.kind == "letter" and {*following[:1]} <= {*LINKS, "close"} and self._is_suffix(word):
                code = self.done.pop()
                word = code._replace(end=word.end, value=code.value + word.value.upper())
            elif word.kind in ("letter", "word") and not {"better", "grade", "least"} & {*following[:1]}:
                word = self._lettered(word)
            if word.kind == "code" and self._last_kinds(2) in (["code", "dash"], ["code", "through"]):
                self._fill_range(word)
            self.done.append(word)
        return self.done

    def _is_only_number(self, code: ProseWord, following: Sequence[str]) -> bool:
        """Whether a code is just a number. Where courses are numbered from 1, small figures mostly are."""
        is_amount = bool(_AMOUNT.match(" ".join(following)))
        if code.value not in self.codes.known and (is_amount or self._last_kinds(1) == ["programme"]):
            return True
        if following[:1] == ["level"] and re.match(r"-?[^\W\d]", self.text[code.end : code.end + 2]):
            return code.value.endswith("00")
        if not code.value.isdecimal():
            return False
        before = [word.kind for word in self.done[-_CONTEXT_WORDS:] if not has_trait(word, "abbreviation")]
        last = next((kind for kind in reversed(before) if kind not in LINKS), "colon")
        is_named = before[-1:] == ["course"] or last in ("code", "colon", *LEAD_INS)
        is_listed = not following or following[0] in (*LINKS, "open", "close", "completed", "required")
        return is_amount or (len(code.value) < 3 and not (is_named and (is_listed or last == "course")))

    def _is_suffix(self, letter: ProseWord) -> bool:
        """Whether a lone letter ends the code before it, as in "CHEM 6 A"."""
        code = self.done[-1].value if self._last_kinds(1) == ["code"] else ""
        return bool(code) and code + self.text[letter.start : letter.end] in self.codes.known

    def _last_kinds(self, count: int) -> list[str]:
        return kinds_of(self.done[-count:])

    def _fill_range(self, last: ProseWord) -> None:
        """Replaces the dash or "through" of a range with the courses that it stands for."""
        sign = self.done.pop()
        inside = self.codes.between(self.done[-1].value, last.value)
        if len(inside) > _LONGEST_RANGE:
            self.done.append(sign._replace(kind="stray"))
        elif not inside and without_suffix(last.value) == without_suffix(self.done[-1].value):
            self.done.append(sign._replace(kind="and"))
        else:
            self.done += [ProseWord("code", sign.start, sign.end, code) for code in inside]

    def _lettered(self, word: ProseWord) -> ProseWord:
        """Returns the code that a lone letter stands for in "CHEM 6A and B" or "BIO 135/L", if any."""
        if self._last_kinds(2)[:1] != ["code"] and self._last_kinds(3) != ["code", "comma", "and"]:
            return word
        letters, sign = self.text[word.start : word.end].rstrip("-–"), self.done[-1]
        if not (sign.kind in (*LINKS - {"stop"}, "dash") and len(letters) <= 2 and letters.isupper()):
            return word
        last = next(each.value for each in reversed(self.done) if each.kind == "code")
        is_glued = sign.kind in ("slash", "dash") and sign.end == word.start
        if (code := without_suffix(last) + letters) in self.codes.known and (is_glued or last[-1].isalpha()):
            return ProseWord("code", word.start, word.end, code)
        return word._replace(kind="stray") if is_glued and len(letters) == 1 else word

    def _numbered(self, number: ProseWord) -> ProseWord:
        kinds = self._last_kinds(_CONTEXT_WORDS)
        last = next((word for word in reversed(self.done[-_CONTEXT_WORDS:]) if word.kind == "code"), None)
        subject = _PREFIX.sub("", subject_of(last.value if last and kinds[-1] != "course" else self.own))
        subject = subject or subject_of(last.value if last else self.own)
        if prefixed := self._prefixed(number, subject):
            return prefixed
        found = self.codes.number_at(self.text, number.start, subject) if subject else None
        since = set(takewhile(lambda kind: kind != "code", reversed(kinds)))
        if _COUNT_AFTER_CODE.search(" ".join(kinds)):
            since -= {"number", "of", "filler", "colon"}
        if last and since and since <= _BETWEEN_NUMBERS:
            if found:
                own = self.codes.number_at(self.text, found.start, subject_of(self.own))
                # The 350 of "STAT 301 or 350" may rather have the subject of the text's own course.
                may_be_own = own and own.code in self.codes.known and found.code not in self.codes.known
                return ProseWord("stray" if self._omits_own_subject and may_be_own else "code", *found)
            if len(number.value) > 2 and number.value.isdigit():
                return number._replace(kind="stray")
        if kinds[-1:] in (["level"], ["least"], ["section"]):
            return number
        match = _DIGITS.match(self.text, number.start)
        digits = self.text[number.start : found.end] if found else match[0] if match else number.value
        end = number.start + len(digits)
        is_other = bool(since & _NUMBERED)
        if named := None if is_other else self._spelled_out(number.start, end):
            return named
        is_passed = len(digits) > 2 and not _is_year(digits) and _BEFORE_OWN_NUMBER.search(" ".join(kinds))
        is_first = not last and (since <= {*LEAD_INS, *_BEFORE_NUMBER} or (is_passed and not is_other))
        if found and (kinds[-1:] == ["course"] or is_first):
            self._omits_own_subject = True
            return ProseWord("code" if found.code in self.codes.known else "stray", *found)
        if last and kinds[-1] == "colon" and kinds[-2] in LEAD_INS and self.codes.has_number(digits):
            # Under a new lead-in, the subject may be the course's own again.
            is_sure = found and found.code in self.codes.known and subject == subject_of(self.own)
            return ProseWord("code", *found) if found and is_sure else ProseWord("stray", number.start, end)
        is_own = found and found.code in self.codes.known and not is_other and "grade" not in since
        is_shaped = bool(found) and not _TELEPHONE.match(self.text, number.start)
        is_stray = is_own or self._follows_subject(digits, is_other=is_other, is_shaped=is_shaped)
        return ProseWord("stray", number.start, end) if is_stray else number

    def _follows_subject(self, digits: str, *, is_other: bool, is_shaped: bool) -> bool:
        """Whether a number follows a likely subject, as in "Organic Chemistry 12B" or "ECON (or BUS) 333"."""
        if len(digits) < 2 or _is_year(digits) or not self.done:
            return False
        last = self.done[-1]
        name = self.text[last.start : last.end] if last.kind == "word" else ""
        if is_shaped and self._has_loose_subject():
            return True
        if is_other:
            return name.istitle() and digits[-1].isalpha() and self.codes.has_number(digits)
        is_long = len(digits) > 2
        is_subject = last.value in self.codes.subjects or (is_long and name.isupper())
        return name[:1].isupper() and (is_shaped or is_subject or (is_long and self.codes.has_number(digits)))

    def _has_loose_subject(self) -> bool:
        """Whether one of the catalogue's subjects stands earlier in the clause, outside any code."""
        clause = split_at(self.done[-_CONTEXT_WORDS:], "semicolon", "stop")[-1]
        subjects = (word for word in clause if word.kind == "word" and word.value in self.codes.subjects)
        return any(self.text[word.start : word.end].isupper() for word in subjects)

    def _prefixed(self, number: ProseWord, subject: str) -> ProseWord | None:
        """Returns the code for a number with a letter before it, as the M16 of "PHYS 10 or M16"."""
        prefix = _PREFIX.search(self.text, max(0, number.start - 2), number.start)
        found = prefix and self.codes.number_at(self.text, number.start, subject + prefix[0])
        if not (prefix and found and found.code in self.codes.known) or self.done[-1].start != prefix.start():
            return None
        if self._last_kinds(2)[0] == "word":
            return ProseWord("stray", self.done.pop().start, found.end)
        return ProseWord("code", self.done.pop().start, found.end, found.code)

    def _spelled_out(self, start: int, end: int) -> ProseWord | None:
        """Returns the code for "Mathematics 53", and removes the subject's name from the finished words."""
        for length in (2, 1):
            name = self.done[-length:]
            if name and all(word.kind == "word" and self.text[word.start].isupper() for word in name):
                words = self.text[name[0].start : start]
                if code := self.codes.spelled_out(words, self.text[start:end], self.own):
                    del self.done[-length:]
                    return ProseWord("code", name[0].start, end, code)
        return None


def _is_year(digits: str) -> bool:
    return len(digits) == 4 and digits.startswith(("19", "20"))
