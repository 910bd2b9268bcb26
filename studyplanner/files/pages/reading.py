"""Reads a file as lines. The content decides whether it is a PDF, a table, a web page or plain text."""

import re
from collections.abc import Callable
from email import message_from_bytes
from itertools import islice

from studyplanner.diagnostics import InputError
from studyplanner.files.lines import DocumentLine, table_line, text_lines
from studyplanner.files.pages.pdf import read_pdf
from studyplanner.files.pages.web_page import read_web_page
from studyplanner.files.tables.delimited import OPEN_QUOTE
from studyplanner.files.tables.reading import is_workbook, read_table
from studyplanner.files.text import decode, refusal
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

_PDF = re.compile(rb"(?:\xef\xbb\xbf)?\s{0,1000}%PDF-")
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8")
_MARKUP = re.compile(r"<(?:!doctype html|html|body|table|div|pre)[\s>]", re.IGNORECASE)
_MHTML = re.compile(rb"^content-type: *multipart/related", re.IGNORECASE | re.MULTILINE)
_MAX_UNPACKED_BYTES = 20 * 2**20
_Lines = list[DocumentLine]
_TableTest = Callable[[_Lines], bool]


def read_lines(content: bytes, name: str, max_lines: int, is_table: _TableTest) -> tuple[_Lines, bool]:
    """Returns the lines that are not empty, and whether their numbers are a spreadsheet's row numbers.

    Any text can be split at its commas, so `is_table` judges whether the result is a real table.
    """
    lines, is_sheet = _read_lines_by_format(content, name, max_lines, is_table)
    if len(lines) > max_lines:
        raise refusal(name, _("has more than the limit of %s lines") % figure(max_lines))
    if not lines:
        raise refusal(name, _("is empty"))
    return lines, is_sheet


def _read_lines_by_format(
    content: bytes, name: str, max_lines: int, is_table: _TableTest
) -> tuple[_Lines, bool]:
    if _PDF.match(content):
        return read_pdf(content, name), False
    if content.startswith(_PICTURES):
        raise refusal(name, _("is a picture; download the original, or paste its text"))
    if is_workbook(content):
        return _spreadsheet_lines(content, name, max_lines), True
    if b"<" in content and (text := web_page_text(content, name)):
        return read_web_page(text, name), False
    try:
        rows = _spreadsheet_lines(content, name, max_lines)
    except InputError as error:
        if error.problems[0].kind != OPEN_QUOTE:
            raise
        rows = []
    text = decode(content, name)
    # Text copied from a student portal has tabs in most lines, and its quotation marks are plain text.
    is_copy = 2 * sum("\t" in line for line in text.split("\n", max_lines)) >= len(rows) and '"\t' not in text
    if not is_copy and is_table(rows):
        return rows, True
    return list(islice(text_lines(text), max_lines + 1)), False


def web_page_text(content: bytes, name: str) -> str | None:
    """Returns the HTML of a saved web page, even one saved as MHTML, or None for any other content."""
    if _MHTML.search(content[:3000]) and not content.lstrip().startswith(b"<"):
        # The page is the first part. The later parts are cut off, because they could nest deeply.
        start = b"Content-Type:".join(re.split(rb"(?im)^content-type:", content, maxsplit=3)[:3])
        parts = message_from_bytes(start).walk()
        pages = (part.get_payload(decode=True) for part in parts if part.get_content_type() == "text/html")
        content = next((page for page in pages if isinstance(page, bytes)), content)
    if not content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
        return None
    text = decode(content, name)
    return text if _MARKUP.search(text) else None


def _spreadsheet_lines(content: bytes, name: str, max_lines: int) -> list[DocumentLine]:
    table = read_table(content, name, max_lines, _MAX_UNPACKED_BYTES)
    rows = [_without_repeated_entry(row, table.as_typed(at)) for at, row in enumerate(table.rows)]
    return [table_line(number, row[:200]) for number, row in zip(table.numbers, rows, strict=True)]


def _without_repeated_entry(filled: tuple[str, ...], typed: tuple[str, ...]) -> tuple[str, ...]:
    """Leaves out merged cells beside a lone text longer than a grade, which continues the entry above."""
    own = list(filter(None, typed))
    return typed if len(own) == 1 and len(own[0]) > 3 and len(filled) - filled.count("") > 2 else filled
