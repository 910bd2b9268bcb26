"""Splits plain text into lines and spans."""

import re
from collections.abc import Iterable, Iterator

from studyplanner.files.pages.line import DocumentLine, Span

_WORDS = re.compile(r"[^\s|│]+(?: [^\s|│]+)*")


def text_lines(text: str) -> Iterator[DocumentLine]:
    """Splits a line into cells at tabs or bars, or else into spans at two or more spaces."""
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        if "\t" in line or line.count("|") > 1:
            yield table_line(number, line.split("\t" if "\t" in line else "|"))
        else:
            yield DocumentLine(
                number, tuple(Span(found[0], *found.span()) for found in _WORDS.finditer(line))
            )


def table_line(number: int, cells: Iterable[str]) -> DocumentLine:
    spans = (Span(" ".join(cell.split()), at, at + 1) for at, cell in enumerate(cells))
    return DocumentLine(number, tuple(spans), in_table=True)
