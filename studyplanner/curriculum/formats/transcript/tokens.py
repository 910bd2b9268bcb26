"""Splits a line into words and numbers, and finds the phrases of the language tables among them."""

import re
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Literal

from mining.logs import languages
from mining.logs.text import squeezed
from studyplanner.files import DocumentLine, parse_number

Kind = Literal["word", "number", "date", "term", "outcome", "letter", "sign"]

_TOKEN = re.compile(
    r"""(?:\d{4}-\d\d-\d\d|\d\d?([./-])\d\d?\1(?:\d{4}|\d\d)|\d{4}([./])\d\d?\2\d\d?)(?!\w|\.\d)
        (?:[ T]\d\d?:\d\d(?::\d\d)?)?
    | \d\d?-[^\W\d]{3}-\d{2,4}\b
    | (?:19|20)\d\d(?:\ ?[/–-]\ ?(?:(?:19|20)?\d\d)|[/-]\d)(?![\w.,])
    | \d{1,3}(?:[.,]\d{1,3})?(?:\ ?%|\ ?/\ ?(?:10|20|30|100)(?![\d.,]))
    | \d\d/(?:\d\d|[A-Z]{2})\b
    | (?<![\w)])[-−]3\b(?![.,]\d)
    | (?<!\w)\d+[.,]\d+(?![^\W_])
    | (?<![\w.])\.\d+\b
    | [A-F][+−–-](?!\w)
    | (?:[a-z]\.\ ?|[NKO]\.)[A-Za-z]\.?(?![\w.]) | [Nn]/[Aa]\b
    | [^\W_]+
    | [,;:=()\[\]]""",
    re.VERBOSE,
)
_NUMBER = re.compile(r"([-−]?[\d.,]+) ?(?:(%)|/ ?(10|20|30|100))?")
_LONGEST_PHRASE = 5


@dataclass(eq=False)
class LineToken:
    text: str
    key: str
    """The token's letters and digits, without case and accents."""
    kind: Kind
    span: int
    """The index of the token's span in the line."""
    offset: int
    """The position at which the token starts in its span's text."""
    start: float
    end: float
    number: Decimal | None = None
    out_of: Decimal | None = None
    meaning: str = ""
    """A key of the language tables' [outcomes], or the label of a term."""
    role: str = ""
    """What the token's column holds: a key of [columns], `unknown`, or empty without a heading."""

    @property
    def place(self) -> tuple[int, int]:
        return self.span, self.offset


def tokens_of(line: DocumentLine) -> list[LineToken]:
    tokens = []
    for index, span in enumerate(line.spans):
        width = (span.end - span.start) / max(len(span.text), 1)
        for found in _TOKEN.finditer(span.text):
            start, end = (span.start + width * at for at in found.span())
            if line.in_table:
                start, end = span.start, span.end
            key = "" if found[0].lower() == "n/a" else squeezed(found[0])
            token = LineToken(found[0], key, "word" if key else "sign", index, found.start(), start, end)
            if (number := _NUMBER.fullmatch(found[0])) and (value := parse_number(number[1])) is not None:
                token.kind, token.number = "number", value
                token.out_of = Decimal(number[3] or 100) if number[2] or number[3] else None
            tokens.append(token)
    return tokens


def join_tokens(tokens: Sequence[LineToken], kind: Kind, meaning: str = "") -> LineToken:
    first, last = tokens[0], tokens[-1]
    text, key = " ".join(token.text for token in tokens), "".join(token.key for token in tokens)
    return LineToken(text, key, kind, first.span, first.offset, first.start, last.end, meaning=meaning)


def phrase_length(tokens: Sequence[LineToken], at: int, known: Container[str]) -> int:
    """Counts the tokens of the longest known phrase that starts at `at` and stays in one span."""
    key, length = "", 0
    for count, token in enumerate(tokens[at : at + _LONGEST_PHRASE], 1):
        if not token.key or token.span != tokens[at].span:
            break
        key += token.key
        # Single letters side by side are no phrase: "A N" is not "AN".
        if key in known and (count == 1 or len(key) > count + 1):
            length = count
    return length


def find_phrases(tokens: Sequence[LineToken], known: Mapping[str, str]) -> Iterator[tuple[int, int, str]]:
    """Yields the start, end and meaning of each known phrase."""
    at = 0
    while at < len(tokens):
        if length := phrase_length(tokens, at, known):
            yield at, at + length, known["".join(token.key for token in tokens[at : at + length])]
        at += length or 1


def has_phrase(tokens: Sequence[LineToken], key: str) -> bool:
    """Whether the tokens have a phrase that the language tables list under that key of [phrases]."""
    known = languages.words("phrases")[key]
    return any(phrase_length(tokens, at, known) for at in range(len(tokens)))


@cache
def result_words() -> Mapping[str, str]:
    """Returns each word or code for a result, with its key of the language tables' [outcomes]."""
    return {**languages.keys("codes"), **languages.keys("outcomes")}


def is_word_of(token: LineToken, key: str) -> bool:
    return token.key in languages.words("phrases")[key]


def is_negation(token: LineToken) -> bool:
    return token.key in languages.words("outcomes")["negation"]
