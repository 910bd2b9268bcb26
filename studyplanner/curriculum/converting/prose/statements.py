"""Cuts a text's words into statements, each of which demands, recommends, excludes or cross-lists."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from studyplanner.curriculum.converting.prose.words import (
    BARE_LIST,
    COURSES,
    LEAD_INS,
    LINKS,
    ProseWord,
    has_trait,
    kinds_of,
)

DEMANDS = ("prerequisite", "corequisite")
_ABBREVIATED = ("example", "least", "or", "including", "equivalent")
_LOST_BULLET = re.compile(r"[^\s\d]- [A-ZÄÖÜ]")
"""Matches a bullet in text from a PDF that has lost its line breaks, as in "Java- Algebra"."""
_NUMBERING = re.compile(r"(?:[a-h1-9]|i{2,3}|iv?)\)")
_OTHER_PURPOSES = ("excluded", "crosslisted", "unrelated", "see")
_CONTINUING_KINDS = ("and", "or", "comma", "semicolon", "colon", "open", "of", "either", "including")
_Clause = tuple[str, Sequence[ProseWord]]
"""A clause's purpose and its words."""


@dataclass(frozen=True)
class Statement:
    """A sentence, or a part of one that has its own lead-in."""

    text: str
    """The whole text that the words' positions refer to."""
    words: tuple[ProseWord, ...]
    """The statement's words, without the lead-in."""
    purpose: str
    """What the statement does: the kind of its lead-in, such as `prerequisite`, or `see` or `unrelated`."""
    is_first: bool
    """Whether the statement directly follows its lead-in. Later sentences are often remarks."""
    start: int
    """The position in the text at which the statement starts, with its lead-in if it has one."""

    @property
    def published(self) -> str:
        return self.text[self.words[0].start : self.words[-1].end]

    @property
    def kinds(self) -> set[str]:
        return {word.kind for word in self.words}

    @property
    def codes(self) -> list[str]:
        return list(dict.fromkeys(word.value for word in self.words if word.kind in COURSES))


def statements_of(text: str, words: Sequence[ProseWord], purpose: str) -> Iterator[Statement]:
    """Yields a text's statements. `purpose` applies until a lead-in gives another."""
    is_first = True
    for sentence in _sentences(text, words):
        for lead, part in _split_at_lead_ins(sentence):
            if lead:
                # What follows "Restrictions:" is read like any later sentence.
                is_first = lead.kind != "restricted"
                purpose = lead.kind if is_first else "prerequisite"
                part = part if is_first else [lead, *part]
            elif not is_first and _ends_lead_in_scope(purpose, part):
                purpose = "prerequisite"
            for clause_purpose, clause in _with_demands_apart(_split_by_purpose(part, purpose)):
                if kept := _trim_words(clause):
                    if kept[-1].kind == "all_concurrent":
                        clause_purpose = "corequisite"
                    elif kinds_of(kept[:2]) == ["formerly", "code"]:
                        clause_purpose = "unrelated"
                    start = lead.start if lead and is_first else kept[0].start
                    yield Statement(text, kept, clause_purpose, is_first, start)
                    is_first = False


def _ends_lead_in_scope(purpose: str, sentence: Sequence[ProseWord]) -> bool:
    """Whether a lead-in stops applying: after one sentence and any bare codes, or for advice at a demand."""
    kinds = {word.kind for word in sentence}
    if purpose == "recommended":
        return {"required", "code"} <= kinds
    return purpose != "unrelated" and not ("code" in kinds and kinds <= BARE_LIST | LINKS)


def _trim_words(words: Sequence[ProseWord]) -> tuple[ProseWord, ...]:
    kept = [at for at, word in enumerate(words) if word.kind not in (*LINKS, "colon", "dash")]
    return tuple(words[kept[0] : kept[-1] + 1]) if kept else ()


def _sentences(text: str, words: Sequence[ProseWord]) -> Iterator[list[ProseWord]]:
    """Yields the sentences. One that opens with "or" joins the one before, and so do the lines of a list."""
    sentence: list[ProseWord] = []
    words = _without_numbering(text, words)
    closed = _closed_brackets(words)
    for at, word in enumerate(words):
        if word.kind not in ("stop", "line"):
            sentence.append(word)
            continue
        following = next((each for each in words[at + 1 : at + 9] if each.kind not in ("stop", "line")), None)
        if not sentence or not following or sentence[-1].kind in (*_CONTINUING_KINDS, "stop"):
            continue
        is_abbreviation = word.kind == "stop" and _is_abbreviation(text, sentence[-1], following)
        if is_abbreviation or following.kind == "all_concurrent":
            continue
        if following.kind in ("and", "or") or at in closed:
            sentence.append(word._replace(kind="stop" if word.kind == "stop" else "semicolon"))
        elif following.kind == "member" or (word.kind == "line" and following.kind in COURSES):
            sentence.append(word._replace(kind="semicolon"))
        else:
            yield _bracket_numbered_items(sentence)
            sentence = []
    yield _bracket_numbered_items(sentence)


def _without_numbering(text: str, words: Sequence[ProseWord]) -> list[ProseWord]:
    """Turns bullet dashes into line breaks, and numbering such as "(b)" into a word of kind `member`."""
    done: list[ProseWord] = []
    for word in words:
        last = done[-1].kind if done else "line"
        if word.kind == "dash" and (last == "line" or _LOST_BULLET.match(text, max(0, word.start - 1))):
            word = word._replace(kind="line")
        elif word.kind == "close" and done and _NUMBERING.fullmatch(text, done[-1].start, word.end):
            start = len(done) - (2 if kinds_of(done[-2:-1]) == ["open"] else 1)
            before = done[start - 1].kind if start else "line"
            is_next = "member" in kinds_of(done) and start == len(done) - 2
            if is_next or before in (*LINKS, *LEAD_INS, "either", "both", "of", "colon", "line"):
                done[start:] = [ProseWord("member", done[start].start, word.end)]
                continue
        done.append(word)
    return done


def _bracket_numbered_items(sentence: list[ProseWord]) -> list[ProseWord]:
    """Puts each numbered member of a list in brackets, which end at the next member or with the clause."""
    places = [at for at, word in enumerate(sentence) if word.kind == "member"]
    if len(places) < 2:
        return [word._replace(kind="semicolon") if word.kind == "member" else word for word in sentence]
    closed = _closed_brackets(sentence)
    ends = (
        at
        for at in range(places[-1], len(sentence))
        if _ends_numbered_list(sentence, at) and at not in closed
    )
    done = sentence[: places[0]]
    for start, end in pairwise([*places, last := next(ends, len(sentence))]):
        member = sentence[start:end]
        length = 1 + max(at for at, word in enumerate(member) if word.kind not in LINKS)
        edge = ProseWord("close", member[length - 1].end - 1, member[length - 1].end)
        links = member[length:] or [edge._replace(kind="comma")] * (end != last)
        done += [member[0]._replace(kind="open"), *member[:length], edge, *links]
    return done + sentence[last:]


def _ends_numbered_list(sentence: Sequence[ProseWord], at: int) -> bool:
    kinds = kinds_of(sentence[at : at + 2])
    return kinds[0] in ("semicolon", "stop") or (kinds[0] in LEAD_INS and kinds[1:] == ["colon"])


def _is_abbreviation(text: str, last: ProseWord, following: ProseWord) -> bool:
    if text[following.start].islower() or following.kind in ("comma", "semicolon", "close", "colon"):
        return True
    if last.kind == "number" and has_trait(following, "after_ordinal"):
        return True
    is_initial = last.end - last.start <= 2 and {last.kind, following.kind} <= {"word", "letter"}
    is_short_lead_in = last.kind in LEAD_INS and len(last.value) <= 6 and following.kind == "code"
    return is_initial or is_short_lead_in or (last.kind in _ABBREVIATED and len(last.value) <= 4)


def _closed_brackets(words: Sequence[ProseWord]) -> set[int]:
    """Returns the indexes of the words that stand between matching brackets."""
    inside: set[int] = set()
    opened: list[int] = []
    for at, word in enumerate(words):
        if word.kind == "open":
            opened.append(at)
        elif word.kind == "close" and opened:
            inside.update(range(opened.pop(), at))
    return inside


def _split_at_lead_ins(sentence: Sequence[ProseWord]) -> Iterator[tuple[ProseWord | None, list[ProseWord]]]:
    lead: ProseWord | None = None
    part: list[ProseWord] = []
    closed = _closed_brackets(sentence)
    for at, word in enumerate(sentence):
        if at not in closed and (kind := _lead_in_kind_at(sentence, at, part)):
            is_advice = lead and lead.kind == "recommended"
            is_repeated = kind == "prerequisite" or (kind == "corequisite" and is_advice)
            if lead and not _trim_words(part) and is_repeated:
                continue
            yield lead, part
            lead, part = word._replace(kind=kind), []
        else:
            part.append(word)
    yield lead, part


def _lead_in_kind_at(sentence: Sequence[ProseWord], at: int, before: Sequence[ProseWord]) -> str | None:
    kind = sentence[at].kind
    following = sentence[at + 1].kind if at + 1 < len(sentence) else ""
    last = before[-1].kind if before else ""
    is_label = following == "colon" or (at == 0 and following == "code")
    if kind == "equivalent" and is_label and not last.startswith("or"):
        return "crosslisted"
    if following == "colon" and kind == "restricted":
        return "excluded" if "code" in kinds_of(sentence[at + 2 : at + 3]) else kind
    if following == "colon" and kind in ("required", "concurrent"):
        return "prerequisite" if kind == "required" else "corequisite"
    is_in_choice = last == "or" or (last == "and" and "or" in kinds_of(before))
    if kind not in LEAD_INS or (kind in DEMANDS and is_in_choice):
        return None
    if following == "colon" or (kind == "prerequisite" and at == 0):
        return kind
    is_lead_in = following in DEMANDS if kind == "recommended" else kind in DEMANDS and following == "comma"
    if is_lead_in and last in ("", "semicolon"):
        return kind
    return kind if kind in DEMANDS and following == "code" and last not in ("and", "filler") else None


def _split_by_purpose(part: Sequence[ProseWord], purpose: str) -> Iterator[_Clause]:
    """Splits off the clauses whose purpose differs from their lead-in's, such as "; not open to ..."."""
    closed = _closed_brackets(part)
    start = 0
    for at, word in enumerate(part):
        is_apart = word.kind == "not_concurrent" and "code" in kinds_of(part[at : at + 3])
        if at < start or at in closed or not (is_apart or word.kind in _OTHER_PURPOSES):
            continue
        breaks = [each for each in range(len(part)) if part[each].kind == "semicolon" and each not in closed]
        begin = max((each for each in breaks if start <= each < at), default=start)
        follows_course = COURSES.intersection(kinds_of(part[begin:at]))
        if at and part[at - 1].kind in ("comma", "and"):
            begin = at
        elif follows_course and word.kind != "excluded" and (word.kind == "see" or purpose in DEMANDS):
            continue
        end = min((each for each in breaks if each > at), default=len(part))
        yield purpose, part[start:begin]
        yield "excluded" if is_apart else word.kind, part[begin:end]
        start = end
    yield purpose, part[start:]


def _with_demands_apart(clauses: Iterable[_Clause]) -> Iterator[_Clause]:
    """Ends an exclusion at the comma before a demand, as in "not open to students with A, B is required"."""
    for purpose, words in clauses:
        commas = [at for at, word in enumerate(words) if word.kind == "comma" and purpose == "excluded"]
        for start, end in pairwise([*commas, len(words)]):
            kinds = kinds_of(words[start:end])
            if "required" in kinds and "code" in kinds and kinds[1] != "or":
                yield purpose, words[:start]
                purpose, words = "prerequisite", words[start:]
                break
        yield purpose, words
