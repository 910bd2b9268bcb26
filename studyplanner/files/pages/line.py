"""A line of a document and its parts, in the same form for every kind of file."""

from dataclasses import dataclass
from typing import Self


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
