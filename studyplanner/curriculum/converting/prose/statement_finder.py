"""Finds the statements among one course's texts."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import dropwhile, takewhile

from mining.logs.text import squeezed
from studyplanner.curriculum.converting.prose.codes import CodeFinder
from studyplanner.curriculum.converting.prose.shorthand import ShortCodeReader
from studyplanner.curriculum.converting.prose.statements import DEMANDS, Statement, statements_of
from studyplanner.curriculum.converting.prose.titles import TitleFinder
from studyplanner.curriculum.converting.prose.word_context import with_kinds_from_context
from studyplanner.curriculum.converting.prose.words import (
    BARE_LIST,
    LINKS,
    ProseWord,
    has_trait,
    kinds_of,
    lead_in,
    words_of,
)
from studyplanner.curriculum.converting.result import PublishedCourse

MAX_TEXT_LENGTH = 3000
"""The most characters that are read of prerequisites, or of a description from its lead-in on."""
_SENTENCE = re.compile(r"(?:[^.\n]+|\.(?=[\d,:a-z]))+")
_BEFORE_COLON = re.compile(r"(?:[^\W\d_]|[ /().-]){1,45}$")
_LETTERS = re.compile(r"[^\W\d_]+")
_OPENING = re.compile(r"\s*((?:[^\W\d_]|-){6,})[\s,.]")
_LONGEST_LABEL = 3
_DEMANDING = frozenset({"together", "corequisite", "prerequisite"})
_BINDING = (
    {"concurrent", "required"},
    {"completed", "required"},
    {"concurrent", "enrolled"},
    {"completed", "restricted"},
)


def find_statements(codes: CodeFinder, titles: TitleFinder, course: PublishedCourse) -> list[Statement]:
    def read(text: str, purpose: str) -> list[Statement]:
        if len(text := text.strip()) > MAX_TEXT_LENGTH:
            return [Statement(text, (ProseWord("overlong", 0, len(text)),), purpose, True, 0)]
        if not text:
            return []
        words = ShortCodeReader(text, codes, course.code).completed(words_of(text, codes))
        words = with_kinds_from_context(text, titles.with_titles_merged(text, words), course.code)
        return [_not_open_as_prerequisite(each, course.code) for each in statements_of(text, words, purpose)]

    start = _lead_in_index(course.description)
    column = read(course.prerequisites, "prerequisite")
    described = read(_from_lead_in(course.description, start), "prerequisite")
    found = [
        *([] if _only_repeats_codes(column, described) else column),
        *described,
        *read(course.corequisites, "corequisite"),
        *read(course.exclusions, "excluded"),
        *read(course.equivalents, "crosslisted"),
    ]
    for sentence in _SENTENCE.findall(course.description[:start]):
        if len(sentence) <= MAX_TEXT_LENGTH and any(codes.find(sentence)):
            found += map(_prerequisite_if_demanded, read(sentence, "unrelated"))
    return [statement for statement in found if statement.purpose != "unrelated"]


def _lead_in_index(description: str) -> int:
    """Returns the index in a description at which the prerequisites begin, or else its length."""
    for sentence in _SENTENCE.finditer(description):
        opening = _OPENING.match(sentence[0])
        if opening and lead_in(squeezed(opening[1])) in DEMANDS:
            return sentence.start()
        for colon in re.finditer(":", sentence[0]):
            end = sentence.start() + colon.start()
            before = _BEFORE_COLON.search(description, max(sentence.start(), end - 45), end)
            words = list(_LETTERS.finditer(description, before.start(), end)) if before else []
            for at, word in enumerate(words):
                if lead_in(squeezed(description[word.start() : end])) in (*DEMANDS, "recommended"):
                    is_advice = at and lead_in(squeezed(words[at - 1][0])) == "recommended"
                    return words[at - 1].start() if is_advice else word.start()
    return len(description)


def _only_repeats_codes(column: Sequence[Statement], described: Sequence[Statement]) -> bool:
    """Whether the column only lists the codes of the description's prerequisites, as exports often do."""
    named = {code for each in described if each.purpose in DEMANDS for code in each.codes}
    return all(each.kinds <= {*BARE_LIST, "semicolon"} and named.issuperset(each.codes) for each in column)


def _from_lead_in(description: str, start: int) -> str:
    """Returns a description from its lead-in on. In "(Prerequisite: A) Lecture", the bracket ends it."""
    text, depth = description[start:], description[start - 1 : start].count("(")
    for bracket in re.finditer(r"[()]", text) if depth else ():
        depth += 1 if bracket[0] == "(" else -1
        if not depth:
            return f"{text[: bracket.start()].rstrip('. ')}.{text[bracket.end() :]}"
    return text


def _not_open_as_prerequisite(statement: Statement, own: str) -> Statement:
    """Turns "Not open to students without A" into a prerequisite. Its unknown words send it to the review."""
    words = [word for word in statement.words if word.value != own]
    before = list(takewhile(lambda word: word.kind != "code", words))
    from_refusal = list(dropwhile(lambda word: word.kind not in ("excluded", "negation"), before))
    is_reversed = len(before) < len(words) and any(has_trait(word, "reversing") for word in from_refusal[1:])
    if is_reversed and statement.purpose in ("excluded", "unrelated"):
        return replace(statement, purpose="prerequisite", is_first=False)
    return statement


def _is_labelled_list(statement: Statement) -> bool:
    """Whether the statement is a list under a label that the language tables lack: "Prior work: A and B"."""
    kinds = kinds_of(statement.words)
    at = kinds.index("colon") if "colon" in kinds else 0
    is_label = 0 < at <= _LONGEST_LABEL and "word" in kinds[:at] and not {"code", "formerly"} & {*kinds[:at]}
    return is_label and {*kinds[at + 1 :]} <= BARE_LIST | LINKS


def _prerequisite_if_demanded(statement: Statement) -> Statement:
    """Makes a description's sentence without a lead-in a prerequisite, if its words demand a course."""
    kinds = statement.kinds
    opening = [word.kind for word in statement.words if word.kind not in ("filler", "colon")][:2]
    is_bound = opening == ["required", "code"] or any(kinds >= each for each in _BINDING)
    if statement.purpose != "unrelated" or "unrelated" in kinds:
        return statement
    is_sure = has_trait(statement.words[-1], "beforehand")
    if is_sure or is_bound or kinds & _DEMANDING or _is_labelled_list(statement):
        return replace(statement, purpose="prerequisite", is_first=is_sure)
    return statement
