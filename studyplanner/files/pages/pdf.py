"""The lines of a PDF that holds text."""

import io
import logging
import unicodedata
from collections.abc import Iterator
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
    for row in cluster_objects(words, _middle, _SAME_LINE):
        spans: list[Span] = []
        for word in sorted(row, key=itemgetter("x0")):
            text = unicodedata.normalize("NFKC", word["text"])
            # A space is at most 0.6 of the height, in a typewriter's font.
            if spans and word["x0"] - spans[-1].end < 0.7 * (word["bottom"] - word["top"]):
                spans[-1] = Span(f"{spans[-1].text} {text}", spans[-1].start, word["x1"])
            else:
                spans.append(Span(text, word["x0"], word["x1"]))
        yield tuple(spans)


def _middle(word: dict[str, Any]) -> float:
    return float(word["top"] + word["bottom"]) / 2


def _is_level(item: dict[str, Any]) -> bool:
    """A watermark runs across the page at an angle, and its letters would land in the rows."""
    return "matrix" not in item or bool(abs(item["matrix"][1]) <= _TILT * abs(item["matrix"][0]))
