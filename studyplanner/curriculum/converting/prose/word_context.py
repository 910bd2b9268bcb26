"""Corrects the kinds of those words whose meaning depends on the words beside them."""

import re
from collections.abc import Sequence
from itertools import takewhile

from mining.logs.text import squeezed
from studyplanner.curriculum.converting.prose.words import (
    BARE_LIST,
    LINKS,
    ProseWord,
    has_trait,
    kinds_of,
    lead_in,
)

_CONTEXT_WORDS = 8
_LIST_FOLLOWS = re.compile(r"(?:course )?of (?:filler |course |colon )*(?:open )?code ")
_LIST_PRECEDES = re.compile(r"comma code (?:comma )?$")
_PREFERRED_SECOND = re.compile(r"or (?:comma )?recommended (?:comma )?code ")
_FOR_SOME = re.compile(r"(?:(?:filler|word|negation|dash) )*(?:programme|word|year\d) (?:filler )?colon ")
_PREFERRED_FIRST = ["code", "open", "recommended", "close", "or"]
_SPAN = re.compile(rf"number (?:or|dash|filler) number {_LIST_FOLLOWS.pattern}")
_BEFORE_CHOICE = ("prerequisite", "colon", "semicolon", "and", "comma", "open")


def with_kinds_from_context(text: str, words: Sequence[ProseWord], own: str) -> list[ProseWord]:
    """Returns the words with kinds that fit their context. `own` is the code of the text's course."""
    done = _normalise_counts(words, own)
    for at, word in enumerate(words):
        if has_trait(word, "grade_name") and _word_kinds_text(words, max(0, at - 1)).startswith(
            "open word close "
        ):
            done[at] = word._replace(kind="grade")
        elif has_trait(word, "preceding") and _names_later_course(words, at, own):
            done[at] = word._replace(kind="later")
        elif word.kind == "and" and has_trait(word, "adding"):
            if _LIST_PRECEDES.search(_word_kinds_text(words[max(0, at - 3) : at], 0)):
                # "One of A, B plus C" ends its list before C.
                done[at] = word._replace(kind="including")
        elif word.kind == "or" and (found := _PREFERRED_SECOND.match(_word_kinds_text(words, at))):
            # "A or, preferably, B" recommends one alternative, but still requires one of the two.
            for inside in range(at + 1, at + found[0].count(" ") - 1):
                done[inside] = words[inside]._replace(kind="filler")
        elif word.kind == "code" and kinds_of(words[at : at + 5]) == _PREFERRED_FIRST:
            done[at + 2] = words[at + 2]._replace(kind="filler")
        elif word.kind == "unrelated" and any(
            _names_this_course(each, own) for each in words[at + 1 : at + 2]
        ):
            # A "prerequisite for" another course does not bind this course, but one "for this course" does.
            leads = map(lead_in, map(squeezed, text[word.start : word.end].split()))
            done[at] = word._replace(kind=next(filter(None, leads), "filler"))
            done[at + 1] = words[at + 1]._replace(kind="filler")
        elif word.kind == "unrelated" and _FOR_SOME.match(_word_kinds_text(words, at + 1)):
            # "Prerequisite for majors: A" is left to the review.
            done[at] = word._replace(kind="word")
    return done


def _normalise_counts(words: Sequence[ProseWord], own: str) -> list[ProseWord]:
    """Rewrites rarer ways to say how many of a list are needed into those that the grammar knows."""
    done = list(words)
    for at, word in enumerate(words):
        if has_trait(word, "choosing") and _opens_choice(words, at, own):
            # "Any A, B, C" and "A and only one of B, C" open a choice.
            done[at] = word._replace(kind="either")
        elif word.kind in ("filler", "letter") and has_trait(word, "article"):
            if _LIST_FOLLOWS.match(_word_kinds_text(words, at + 1)):
                # The article of "a course from B, C" means one.
                done[at] = word._replace(kind="number", value="1")
        elif (
            word.kind == "number"
            and _SPAN.match(_word_kinds_text(words, at))
            and word.value < words[at + 2].value
        ):
            # "One or two of" asks for one.
            done[at : at + 2] = [each._replace(kind="filler") for each in words[at : at + 2]]
            done[at + 2] = words[at + 2]._replace(value=word.value)
        elif word.kind == "recommended" and _word_kinds_text(words, max(0, at - 1)).startswith(
            "number recommended course of "
        ):
            # "One optional module from" is no advice.
            done[at] = word._replace(kind="word")
    return done


def _opens_choice(words: Sequence[ProseWord], at: int, own: str) -> bool:
    """Whether the rest of the clause only lists other courses."""
    rest = list(takewhile(lambda word: word.kind not in ("semicolon", "stop"), words[at + 1 :]))
    codes = [word.value for word in rest if word.kind == "code"]
    is_list = {word.kind for word in rest} <= {*BARE_LIST, *LINKS, "course", "colon"}
    is_opening = not at or words[at - 1].kind in _BEFORE_CHOICE
    return is_list and is_opening and len(codes) > 1 and own not in codes


def _names_later_course(words: Sequence[ProseWord], at: int, own: str) -> bool:
    """Whether the words name a later course: "must be taken before A", not "may not be taken before A"."""
    following = words[at + 1 : at + _CONTEXT_WORDS]
    first = next((word for word in following if word.kind not in ("filler", "enrolled", "either")), words[at])
    is_denied = {"negation", "excluded"} & {*kinds_of(words[max(0, at - _CONTEXT_WORDS) : at])}
    return first.kind == "code" and first.value != own and not is_denied


def _word_kinds_text(words: Sequence[ProseWord], start: int) -> str:
    return "".join(f"{word.kind} " for word in words[start : start + _CONTEXT_WORDS])


def _names_this_course(word: ProseWord, own: str) -> bool:
    return word.value == own or has_trait(word, "this_course")
