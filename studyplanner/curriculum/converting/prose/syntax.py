"""Parses the kinds of a statement's words. Statements with the same kinds share one tree."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple, cast

from lark import Lark, Token, Tree

from studyplanner.curriculum.converting.prose.words import COURSES, ProseWord

MAX_DEPTH = 6
"""The deepest nesting of brackets, and of lists such as "one of". It keeps rules within their limit."""
SLASH, BARE, COMMA, SEMICOLON, STOP = range(5)
_CONCURRENCY = frozenset({"concurrent", "concurrent_allowed", "corequisite"})
_LEVELS = {"SLASH": SLASH, "COMMA": COMMA, "INCLUDING": COMMA, "SEMICOLON": SEMICOLON, "STOP": STOP}


class TooDeepError(Exception):
    """Raised where a statement nests deeper than `MAX_DEPTH`."""


class Connector(NamedTuple):
    operator: str | None
    """The connector's meaning: `and`, `or`, or None for punctuation alone."""
    level: int
    """How loosely the connector binds, from `SLASH` to `STOP`."""
    is_including: bool = False


class Phrase(NamedTuple):
    name: str
    """The name of the phrase's terminal in the grammar, or `BRACKET`."""
    first: int
    last: int
    """`first` and `last` are indexes among the statement's words."""
    kinds: frozenset[str]
    """The kinds of the phrase's words."""
    inner: "Chain | None" = None

    @property
    def concurrency(self) -> bool:
        """Whether the phrase allows courses in the same term. A bracket with courses decides for itself."""
        return bool(self.kinds & _CONCURRENCY) and not self.kinds & {*COURSES, "negation"}


@dataclass(frozen=True)
class ListItem:
    """One member of a list: the phrases between two connectors."""

    phrases: tuple[Phrase, ...]

    @cached_property
    def kinds(self) -> frozenset[str]:
        return frozenset(kind for phrase in self.phrases for kind in phrase.kinds)

    @cached_property
    def course_place(self) -> int:
        """The index of the first phrase that names a course, or else the number of phrases."""
        return next((at for at, each in enumerate(self.phrases) if each.kinds & COURSES), len(self.phrases))

    @property
    def names_course(self) -> bool:
        return self.course_place < len(self.phrases)

    @cached_property
    def concurrency(self) -> bool:
        return any(each.concurrency for each in self.phrases)

    @property
    def span(self) -> tuple[int, int]:
        return self.phrases[0].first, self.phrases[-1].last

    def has(self, *names: str) -> bool:
        return any(phrase.name in names for phrase in self.phrases)


class Chain(NamedTuple):
    items: tuple[ListItem, ...]
    links: tuple[Connector, ...]
    """The connectors between the items."""
    opening: str | None = None
    """The operator before the first item, as in "(or B)"."""


def balance_brackets(words: Sequence[ProseWord]) -> list[ProseWord]:
    """Drops brackets that have no partner, but closes the bracket of "A or (B and C" at the end."""
    opened: list[int] = []
    alone = set()
    for at, word in enumerate(words):
        if word.kind == "open":
            opened.append(at)
        elif word.kind == "close" and not opened:
            alone.add(at)
        elif word.kind == "close":
            if len(opened) > MAX_DEPTH:
                raise TooDeepError
            opened.pop()
    if opened and opened[-1] and words[opened[-1] - 1].kind in ("and", "or"):
        opened.pop()
        words = [*words, ProseWord("close", words[-1].end, words[-1].end)]
    alone.update(opened)
    return [word for at, word in enumerate(words) if at not in alone]


def parse(words: Sequence[ProseWord]) -> Chain:
    """Parses words into a chain of items. Their brackets must have passed through `balance_brackets`."""
    return _parse_word_kinds("".join(f"{word.kind} " for word in words))


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text("utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", start="chain", keep_all_tokens=True)


@lru_cache(maxsize=10_000)
def _parse_word_kinds(kinds: str) -> Chain:
    return _chain_from_tree(_parser().parse(kinds), kinds)


def _chain_from_tree(tree: Tree[Token], kinds: str) -> Chain:
    parts = [child for child in tree.children if isinstance(child, Tree)]
    items = tuple(ListItem(tuple(_phrases_from_tree(part, kinds))) for part in parts if part.data == "item")
    links = [_connector_from_tree(part) for part in parts if part.data == "link"]
    opening = links.pop(0).operator if parts and parts[0].data == "link" else None
    return Chain(items, tuple(links[: max(0, len(items) - 1)]), opening)


def _connector_from_tree(tree: Tree[Token]) -> Connector:
    names = [token.type for token in tree.children if isinstance(token, Token)]
    operator = "or" if {"OR", "SLASH"} & set(names) else "and" if {"AND", "INCLUDING"} & set(names) else None
    return Connector(operator, max(_LEVELS.get(name, BARE) for name in names), "INCLUDING" in names)


def _phrases_from_tree(item: Tree[Token], kinds: str) -> Iterator[Phrase]:
    for child in item.children:
        if isinstance(child, Token):
            name, start, end, inner = child.type, child.start_pos, child.end_pos, None
        else:
            opening, chain, closing = cast(tuple[Token, Tree[Token], Token], child.children)
            name, start, end, inner = (
                "BRACKET",
                opening.start_pos,
                closing.end_pos,
                _chain_from_tree(chain, kinds),
            )
        first, own = kinds.count(" ", 0, start), kinds[start:end].split()
        yield Phrase(name, first, first + len(own) - 1, frozenset(own), inner)
