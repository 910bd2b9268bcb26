"""Cuts prose into words, each of a kind that the grammar knows. The language tables give most kinds."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from mining.logs import languages
from mining.logs.text import squeezed
from studyplanner.curriculum.converting.prose.codes import CodeFinder

LINKS = frozenset({"comma", "semicolon", "stop", "and", "or", "slash", "including"})
COURSES = frozenset({"code", "title", "near_title"})
BARE_LIST = frozenset({"code", "comma", "quote", "open", "close"})
LEAD_INS = ("prerequisite", "corequisite", "recommended", "excluded", "crosslisted")

_ATOM = re.compile(
    r"https?://[^\s)]+|(?i:\(s\)|(?<=[^\W\d_])/s\b)|\d+(?:\. ?\d\d?(?![\d.])|,\d(?!\d))?(?:st|nd|rd|th)?"
    r"|(?<![\w'’-])[A-F][+−–-]?(?![\w.'’]\w|\w)|[^\W\d_]+(?:['’]s\b|[*:]in(?:nen)?\b)?|(?i:<br ?/?>)|\n|\S"
)
_SIGNS = {
    **dict.fromkeys("([{", "open"),
    **dict.fromkeys(")]}", "close"),
    **dict.fromkeys("&+", "and"),
    **dict.fromkeys(".!?", "stop"),
    **dict.fromkeys("\n•*·▪", "line"),
    **dict.fromkeys("-–—", "dash"),
    **dict.fromkeys("\"'“”„‘’‚«»", "quote"),
    **dict.fromkeys("≥>", "least"),
} | {",": "comma", ";": "semicolon", ":": "colon", "/": "slash", "|": "or", "%": "percent", "=": "filler"}
_NUMBERS = {"one": "1", "two": "2", "three": "3", "four": "4", "five": "5", "six": "6"}
_LISTS_WITHOUT_KIND = (
    *("laboratory", "article", "adding", "this_course", "reversing", "choosing", "preceding", "beforehand"),
    *("abbreviation", "after_ordinal", "grade_name"),
)
"""The lists in the language tables that give a word no kind. Their words may be of any kind."""
_INSIDE_PHRASE = ("-", "/", ".", ",")
_LOST_LINE_BREAK = re.compile(r"[A-Z][a-z]{3}")
"""Matches the start of a new line whose line break was lost."""
_NEGATING = re.compile(r"(?<![\w)!])! ?[\w(]")
_LETTER = re.compile(r"[A-F][+−–-]?")
_squeezed = lru_cache(maxsize=50_000)(squeezed)


class ProseWord(NamedTuple):
    kind: str
    """A key of the tables' `[requisites]`, a sign, `code`, `title`, `number`, `letter`, or else `word`."""
    start: int
    end: int
    value: str = ""
    """A course's code, a number's digits, or else the `squeezed` text."""


def words_of(text: str, codes: CodeFinder) -> list[ProseWord]:
    atoms: list[ProseWord] = []
    done = 0
    for start, end, code in codes.find(text):
        atoms += _split_into_tokens(text, done, start)
        atoms.append(ProseWord("code", start, end, code))
        done = end + text.startswith("*", end)
        if done > end or _LOST_LINE_BREAK.match(text, end):
            atoms.append(ProseWord("star" if done > end else "line", end, done))
    atoms += _split_into_tokens(text, done, len(text))
    return _with_footnote(text, list(_merge_known_phrases(text, atoms)))


def has_trait(word: ProseWord, trait: str) -> bool:
    return word.value in languages.words("requisites")[trait]


def kinds_of(words: Iterable[ProseWord]) -> list[str]:
    return [word.kind for word in words]


def split_at(words: Sequence[ProseWord], *kinds: str) -> list[Sequence[ProseWord]]:
    cuts = [at for at, word in enumerate(words) if word.kind in kinds]
    return [words[start + 1 : end] for start, end in pairwise([-1, *cuts, len(words)])]


def _with_footnote(text: str, words: list[ProseWord]) -> list[ProseWord]:
    """Applies "* May be taken concurrently" to the codes with a star. Other stars stay unknown words."""
    stars = [at for at, word in enumerate(words) if word.kind == "star"]
    for at in range(stars[-1] + 1, len(words) - 1) if stars else ():
        if text[words[at].start] == "*" and words[at + 1].kind == "concurrent_allowed":
            del words[at + 1]
            for star in reversed(stars):
                code = words[star - 1]
                opening = [ProseWord(kind, code.start, code.start) for kind in ("open", "concurrent")]
                words[star - 1 : star + 1] = [*opening, code, words[star]._replace(kind="close")]
            break
    return words


def _split_into_tokens(text: str, start: int, end: int) -> Iterator[ProseWord]:
    for match in _ATOM.finditer(text, start, end):
        atom, span = match[0], match.span()
        if atom[0].isdecimal():
            yield ProseWord("number" if atom[-1].isdecimal() else "word", *span, atom.replace(" ", ""))
        elif atom[0].isalpha():
            yield ProseWord("letter" if _LETTER.fullmatch(atom) else "word", *span, _squeezed(atom))
        elif atom[0] == "<" and len(atom) > 1:
            yield ProseWord("line", *span)
        elif atom == "!" and _NEGATING.match(text, match.start()):
            yield ProseWord("negation", *span)
        elif len(atom) == 1 and (atom.isprintable() or atom == "\n"):
            yield ProseWord(_SIGNS.get(atom, "word"), *span)


def _merge_known_phrases(text: str, atoms: Sequence[ProseWord]) -> Iterator[ProseWord]:
    """Yields the words, with the longest phrase of the language tables at each place merged into one."""
    kinds, beginnings = _phrase_table()
    at = 0
    while at < len(atoms):
        first = found = atoms[at]
        key, following = "", at + 1
        for end in range(at, len(atoms) if first.value else at):
            atom = atoms[end]
            if text[atom.start : atom.end] in _INSIDE_PHRASE and _is_sign_in_phrase(text, atom):
                continue
            if atom.kind not in ("word", "letter") or (key := key + atom.value) not in beginnings:
                break
            if key in kinds and not (end == at and atom.kind == "letter"):
                kind = "number" if kinds[key] in _NUMBERS else kinds[key]
                found = ProseWord(kind, first.start, atom.end, _NUMBERS.get(kinds[key], key))
                following = end + 1
        at = following
        if found.kind == "letter" and text.startswith(":", found.end):
            found = found._replace(kind="word")
        elif has_trait(found, "abbreviation"):
            # An abbreviation's full stop ends no sentence. Without one, or in capitals, it is another word.
            is_closed = text.startswith(".", found.end) and not text[found.start : found.end].isupper()
            found = found._replace(end=found.end + 1) if is_closed else found._replace(kind="word")
            at += is_closed
        elif found.kind == "word" and (at == 1 or kinds_of(atoms[at : at + 1]) in (["colon"], ["code"])):
            found = found._replace(kind=lead_in(found.value) or "word")
        yield found


def _is_sign_in_phrase(text: str, sign: ProseWord) -> bool:
    """Whether a sign is inside a phrase, as in "pre-req", "and/or", "z. B." or "credit in, or concurrent"."""
    if text[sign.start] == ",":
        return _phrase_table()[0].get(_squeezed(text[sign.end : sign.end + 4])) == "or"
    return text[sign.start] != "." or not text[max(0, sign.start - 2) : sign.start].isalpha()


@lru_cache(maxsize=10_000)
def lead_in(key: str) -> str | None:
    """Returns the kind of lead-in that a `squeezed` word is, even if it is misspelt."""
    kinds = _phrase_table()[0]
    if key not in kinds and 8 <= len(key) <= 30:
        table = languages.words("requisites")
        long = (each for kind in LEAD_INS for each in table[kind] if 9 <= len(each) <= 25)
        alike = [each for each in long if each[:3] == key[:3] or each[-5:] == key[-5:]]
        key = next(iter(get_close_matches(key, alike, 1, 0.86)), key)
    return kinds[key] if kinds.get(key) in LEAD_INS else None


@cache
def _phrase_table() -> tuple[Mapping[str, str], frozenset[str]]:
    table = languages.words("requisites")
    kinds = {key: kind for kind, keys in table.items() if kind not in _LISTS_WITHOUT_KIND for key in keys}
    return kinds, frozenset(key[:end] for key in kinds for end in range(1, len(key) + 1))
