"""The lines of a PDF that holds text."""

import io
import logging
import unicodedata
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any

import pdfplumber
from pdfminer.pdfdocument import PDFEncryptionError
from pdfminer.pdftypes import stream_value
from pdfplumber.utils.clustering import cluster_objects

from studyplanner.diagnostics import InputError
from studyplanner.files.pages.line import Line, Span
from studyplanner.files.text import refusal
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

MAX_PAGES = 30
MAX_PAGE_BYTES = 4 * 2**20
"""Of all pages' drawing commands, unpacked. The time that reading takes grows with them."""
_SAME_LINE = 3
_TILT = 0.1

# It logs each oddity of a font or colour, none of which matters to the text.
logging.getLogger("pdfminer").setLevel(logging.ERROR)


def read_pdf(content: bytes, name: str) -> list[Line]:
    try:
        with pdfplumber.open(io.BytesIO(content), pages=list(range(1, MAX_PAGES + 2))) as pdf:
            _check_pages(pdf.pages, name)
            found = [(page.page_number, spans) for page in pdf.pages for spans in _lines(page)]
    except InputError:
        raise
    except Exception as error:  # The parser raises errors of every kind for a damaged file.
        if any(isinstance(cause, PDFEncryptionError) for cause in (error, *error.args)):
            raise refusal(name, _("is a PDF with a password; save it without one")) from error
        raise refusal(name, _("is a damaged PDF; download it again")) from error
    if not found:
        cause = _("is a PDF with no text, such as a scan; download the original, or paste its text")
        raise refusal(name, cause)
    return [Line(number, spans, page=page) for number, (page, spans) in enumerate(found, 1)]


def _check_pages(pages: list[Any], name: str) -> None:
    if len(pages) > MAX_PAGES:
        raise refusal(name, _("has more than the limit of %s pages") % figure(MAX_PAGES))
    size = 0
    for stream in (stream for page in pages for stream in page.page_obj.contents):
        size += len(stream_value(stream).get_data())
        if size > MAX_PAGE_BYTES:
            raise refusal(name, _("unpacks to more than the limit of %s MB") % (MAX_PAGE_BYTES // 2**20))


def _lines(page: Any) -> Iterator[tuple[Span, ...]]:
    words = page.filter(_is_level).dedupe_chars().extract_words(x_tolerance_ratio=0.15)
    page.close()
    rows = cluster_objects(words, _middle, _SAME_LINE)
    lines, at = [_spans(row) for row in rows], 0
    while at < len(rows):
        is_close = at + 2 < len(rows) and all(
            _overlap(rows[at + 1][0], rows[other][0]) for other in (at, at + 2)
        )
        if is_close and (joined := _with_wrapped_cells(*lines[at : at + 3])):
            yield joined
            at += 3
        else:
            yield lines[at]
            at += 1


def _spans(row: list[dict[str, Any]]) -> tuple[Span, ...]:
    spans: list[Span] = []
    for word in sorted(row, key=itemgetter("x0")):
        text = unicodedata.normalize("NFKC", word["text"])
        # A space is at most 0.6 of the height, in a typewriter's font.
        if spans and word["x0"] - spans[-1].end < 0.7 * (word["bottom"] - word["top"]):
            spans[-1] = Span(f"{spans[-1].text} {text}", spans[-1].start, word["x1"])
        else:
            spans.append(Span(text, word["x0"], word["x1"]))
    return tuple(spans)


def _with_wrapped_cells(
    above: Sequence[Span], row: Sequence[Span], below: Sequence[Span]
) -> tuple[Span, ...]:
    """A cell of two lines stands half a line above and below the rest of its row. Empty for other lines."""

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


def _overlap(word: dict[str, Any], other: dict[str, Any]) -> bool:
    return bool(word["top"] < other["bottom"] and other["top"] < word["bottom"])


def _middle(word: dict[str, Any]) -> float:
    return float(word["top"] + word["bottom"]) / 2


def _is_level(item: dict[str, Any]) -> bool:
    """A watermark runs across the page at an angle, and its letters would land in the rows."""
    return "matrix" not in item or bool(abs(item["matrix"][1]) <= _TILT * abs(item["matrix"][0]))
