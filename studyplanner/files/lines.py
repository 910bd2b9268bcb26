"""A line of a document and its parts, in the same form for every kind of file."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Self

_WORDS = re.compile(r"[^\s|│]+(?: [^\s|│]+)*")


@dataclass(frozen=True)
class Span:
    """A table cell or a run of adjacent words. Positions count table columns, characters or PDF points."""

    text: str
    start: float
    end: float


@dataclass(frozen=True)
class DocumentLine:
    number: int
    spans: tuple[Span, ...]
    in_table: bool = False
    """Whether the spans are a table's cells, which may be empty."""
    page: int = 0

    @classmethod
    def of(cls, text: str, number: int = 0, page: int = 0) -> Self:
        """Makes a line that has the whole text as its only span."""
        return cls(number, (Span(text, 0, len(text)),), page=page)

    @property
    def text(self) -> str:
        return "  ".join(span.text for span in self.spans if span.text)


def text_lines(text: str) -> Iterator[DocumentLine]:
    """Splits a line into cells at tabs or bars, or else into spans at two or more spaces."""
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        if "\t" in line or line.count("|") > 1:
            yield table_line(number, line.split("\t" if "\t" in line else "|"))
        else:
            yield DocumentLine(number, tuple(Span(run[0], *run.span()) for run in _WORDS.finditer(line)))


def table_line(number: int, cells: Iterable[str]) -> DocumentLine:
    spans = (Span(" ".join(cell.split()), at, at + 1) for at, cell in enumerate(cells))
    return DocumentLine(number, tuple(spans), in_table=True)
