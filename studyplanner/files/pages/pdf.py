"""Reads the lines of a PDF that holds text, through a child process with limits on time and memory."""

import json
import subprocess
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from studyplanner.files.lines import DocumentLine, Span
from studyplanner.files.text import refusal
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

MAX_PAGES = 30
MAX_SECONDS = 10

_Spans = tuple[Span, ...]
_Word = dict[str, Any]
"""A word as pdfplumber gives it, with its `text` and its edges `x0`, `x1`, `top` and `bottom`."""


def read_pdf(content: bytes, name: str) -> list[DocumentLine]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("pdf_words.py")), str(MAX_PAGES)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=MAX_SECONDS, check=True)
    except subprocess.SubprocessError:
        cause = _("takes more than the limit of %s seconds or 1 GB to read; paste its text")
        raise refusal(name, cause % MAX_SECONDS) from None
    if isinstance(answer := json.loads(done.stdout), str):
        causes = {
            "pages": _("has more than the limit of %s pages") % figure(MAX_PAGES),
            "password": _("is a PDF with a password; save it without one"),
            "damaged": _("is a damaged PDF; download it again"),
        }
        raise refusal(name, causes[answer])
    found = [(page, spans) for page, rows in enumerate(answer, 1) for spans in _rows_to_lines(rows)]
    if not found:
        cause = _("is a PDF with no text, such as a scan; download the original, or paste its text")
        raise refusal(name, cause)
    return [DocumentLine(number, spans, page=page) for number, (page, spans) in enumerate(found, 1)]


def _rows_to_lines(rows: Sequence[Sequence[_Word]]) -> Iterator[_Spans]:
    lines, at = [_row_to_spans(row) for row in rows], 0
    while at < len(rows):
        words = [row[0] for row in rows[at : at + 3]]
        overlaps = [a["top"] < b["bottom"] and b["top"] < a["bottom"] for a, b in pairwise(words)]
        if overlaps == [True, True] and (joined := _with_wrapped_cells(*lines[at : at + 3])):
            yield joined
            at += 3
        else:
            yield lines[at]
            at += 1


def _row_to_spans(row: Sequence[_Word]) -> _Spans:
    spans: list[Span] = []
    for word in row:
        text = unicodedata.normalize("NFKC", word["text"])
        # Even in a monospaced font, a space is at most 0.6 times as wide as the text is high.
        if spans and word["x0"] - spans[-1].end < 0.7 * (word["bottom"] - word["top"]):
            spans[-1] = Span(f"{spans[-1].text} {text}", spans[-1].start, word["x1"])
        else:
            spans.append(Span(text, word["x0"], word["x1"]))
    return tuple(spans)


def _with_wrapped_cells(above: _Spans, row: _Spans, below: _Spans) -> _Spans:
    """Joins a row with its two-line cells, whose lines stand half a line above and below the row.

    Returns no spans if the three lines are not such a row.
    """

    def share_a_column(one: Span, other: Span) -> bool:
        return one.start < other.end and other.start < one.end

    if len(above) != len(below) or len(above) >= len(row) or not all(map(share_a_column, above, below)):
        return ()
    cells = [
        Span(f"{a.text} {b.text}", min(a.start, b.start), max(a.end, b.end))
        for a, b in zip(above, below, strict=True)
    ]
    if any(share_a_column(cell, span) for cell in cells for span in row):
        return ()
    return tuple(sorted((*row, *cells), key=lambda span: span.start))
