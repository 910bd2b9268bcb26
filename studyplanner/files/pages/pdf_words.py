"""A program that prints the words of the PDF on its input, by page and line, or else a fault, as JSON.

A PDF of a kilobyte can ask for hours of drawing and gigabytes of memory, and only a process can be stopped.
The program imports nothing from `studyplanner`, so that it can be run by its path.
"""

import json
import math
import sys
from contextlib import suppress
from io import BytesIO
from statistics import mode
from typing import Any

import pdfplumber
from pdfminer.pdfdocument import PDFEncryptionError
from pdfplumber.page import Page
from pdfplumber.utils.clustering import cluster_objects

_MAX_MEMORY = 2**30
_LINE_TOLERANCE = 3
_MAX_SLOPE = 0.1


def _words_or_fault(content: bytes, max_pages: int) -> list[Any] | str:
    try:
        with pdfplumber.open(BytesIO(content), pages=list(range(1, max_pages + 2))) as pdf:
            return "pages" if len(pdf.pages) > max_pages else list(map(_word_rows, pdf.pages))
    except Exception as error:  # The parser raises errors of every kind for a damaged file.
        causes = {type(cause) for cause in (error, *error.args)}
        if MemoryError in causes:
            raise  # The parent process takes a crash for an exceeded limit.
        return "password" if any(issubclass(cause, PDFEncryptionError) for cause in causes) else "damaged"


def _word_rows(page: Any) -> list[list[dict[str, Any]]]:
    page = _rotate_upright(page)
    words = page.filter(_is_horizontal).dedupe_chars().extract_words(x_tolerance_ratio=0.15)
    page.close()
    rows = cluster_objects(words, lambda word: (word["top"] + word["bottom"]) / 2, _LINE_TOLERANCE)
    return [sorted(row, key=lambda word: (word["x0"], word["x1"], word["top"])) for row in rows]


def _rotate_upright(page: Any) -> Any:
    """Returns the page, turned so that most of its letters stand upright."""
    angles = (math.degrees(math.atan2(char["matrix"][1], char["matrix"][0])) for char in page.chars)
    turn = mode([round(angle / 90) * 90 % 360 for angle in angles] or [0])
    if not turn:
        return page
    page.close()
    page.page_obj.rotate = page.page_obj.attrs["Rotate"] = (page.page_obj.rotate + turn) % 360
    return Page(page.pdf, page.page_obj, page.page_number)


def _is_horizontal(item: dict[str, Any]) -> bool:
    """Is false for the slanted letters of a watermark, which would otherwise land in the rows."""
    return "matrix" not in item or bool(abs(item["matrix"][1]) <= _MAX_SLOPE * abs(item["matrix"][0]))


if __name__ == "__main__":
    with suppress(ImportError, ValueError):  # Windows and macOS cannot limit a process's memory.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY, _MAX_MEMORY))
    json.dump(_words_or_fault(sys.stdin.buffer.read(), int(sys.argv[1])), sys.stdout)
