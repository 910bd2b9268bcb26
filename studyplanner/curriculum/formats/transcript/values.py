"""Tells the results and figures in a line from its other words."""

import re
from collections.abc import Sequence

from mining.logs import languages
from studyplanner.curriculum.formats.marks import LETTER_GRADE
from studyplanner.curriculum.formats.transcript.headers import heading_roles
from studyplanner.curriculum.formats.transcript.terms import with_terms
from studyplanner.curriculum.formats.transcript.tokens import (
    LineToken,
    is_negation,
    is_word_of,
    join_tokens,
    phrase_length,
    result_words,
)
from studyplanner.curriculum.programme import Programme

_GLUED_UNIT = re.compile(r"(\d{1,3})([a-z]{1,7})")
_LONGEST_CODE = 3


class ValueReader:
    def __init__(self, programme: Programme) -> None:
        listed = () if isinstance(programme.grades, str) else programme.grades
        self._listed = {grade.casefold() for grade in listed}

    def read(self, tokens: Sequence[LineToken]) -> list[LineToken]:
        """Returns the tokens with phrases joined and each given its kind. Units and labels become roles."""
        tokens, found, at = with_terms(tokens), list[LineToken](), 0
        while at < len(tokens):
            token, length = self._value(tokens, at)
            label = len(found) - 1 - bool(found and found[-1].text == ":")
            if is_value(token) and label >= 0 and found[label].kind == "word":
                self._take_label(found, label, token)
            found.append(token)
            at += length
        return found

    @staticmethod
    def _take_label(found: list[LineToken], label: int, token: LineToken) -> None:
        """Turns the label before a value, as in "Grade: B" or "Versuch 2", into the value's role."""
        start = label
        span = found[label].span
        while start and found[start - 1].kind in ("word", "outcome") and found[start - 1].span == span:
            start -= 1
        has_colon = found[-1].text == ":"
        if not has_colon and (start < label or span != token.span):
            return
        roles = heading_roles()
        whole = "".join(each.key for each in found[start : label + 1])
        if whole not in roles:
            start, whole = label, found[label].key
        is_exam_result = has_colon and is_word_of(found[label], "exam") and token.kind != "date"
        role = "grade" if is_exam_result else roles.get(whole)
        if role == "term" and is_word_of(token, "total"):
            return  # "Term GPA" names no term.
        if role and role not in ("course", "title") and not token.role and (has_colon or len(whole) > 3):
            token.role = role
            del found[start:]

    def _value(self, tokens: Sequence[LineToken], at: int) -> tuple[LineToken, int]:
        token = tokens[at]
        length = phrase_length(tokens, at, result_words())
        if token.kind == "number" and length < 2:
            return token, self._number(tokens, at)
        glued = _GLUED_UNIT.fullmatch(token.key)
        if token.kind not in ("word", "number") or (glued and glued[2] in languages.words("phrases")["unit"]):
            return token, 1
        token = join_tokens(tokens[at : at + (length or 1)], "word")
        token.text = token.text.replace("−", "-").replace("–", "-")
        is_short = len(token.key) <= _LONGEST_CODE
        is_code = token.text.isupper() or (token.text[1:2] == "." and token.key.isalpha())
        is_alone = all(t.span != token.span for t in (*tokens[at - 1 : at], *tokens[at + 1 : at + 2]))
        if token.text.casefold() in self._listed and not is_short:
            token.kind = "letter"
        elif length and (not is_short or length > 1):
            token.kind, token.meaning = "outcome", result_words()[token.key]
        elif (is_short and (is_code or (is_alone and (length or token.key == "x")))) or (
            LETTER_GRADE.fullmatch(token.text.upper()) and at == len(tokens) - 1
        ):
            token.kind = "letter"
        return token, length or 1

    @staticmethod
    def _number(tokens: Sequence[LineToken], at: int) -> int:
        """Applies a unit or a scale that follows a number, and returns how many tokens that takes."""
        token, words = tokens[at], languages.words("phrases")
        if at + 1 == len(tokens) or tokens[at + 1].span != token.span:
            return 1
        if length := phrase_length(tokens, at + 1, words["out_of"]):
            top = tokens[at + 1 + length : at + 2 + length]
            if top and top[0].text in ("10", "20", "30", "100"):
                token.out_of = top[0].number
                return length + 2
        length = phrase_length(tokens, at + 1, words["unit"])
        # CR and Credit after a number are grades, while cr and credits are units.
        if length and tokens[at + 1].text not in ("CR", "CP", "Credit", "CREDIT", "H"):
            token.role = "other" if tokens[at + 1].key == "sws" else "credits"
            return length + 1
        return 1


def is_value(token: LineToken) -> bool:
    return token.kind not in ("word", "sign")


def is_grade(token: LineToken) -> bool:
    """Whether a token is a known grade or result. In small letters, "en" and "au" are ordinary words."""
    is_known = token.key in result_words() and (len(token.key) == 1 or not token.text.islower())
    return is_known or bool(LETTER_GRADE.fullmatch(token.text))


def is_qualified(tokens: Sequence[LineToken], at: int) -> bool:
    """Whether other words may turn an outcome's meaning, as in "to be passed" and "pass not achieved"."""
    token = tokens[at]
    if any(is_negation(t) for t in tokens if t.span == token.span and t.kind in ("word", "letter")):
        return True
    before = tokens[at - 1] if at else token
    is_word = before.kind == "word" and before.span == token.span and not is_word_of(before, "exam")
    return is_word and before.key not in heading_roles() and not is_word_of(before, "filler")
