"""Reads a saved web page as lines: one for each row of a table, and one for each other block of text."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from lxml import etree, html

from studyplanner.files.lines import DocumentLine, Span, text_lines
from studyplanner.files.text import refusal
from studyplanner.translation import gettext as _

_IGNORED_TAGS = ("head", "script", "style", "template", "noscript", "nav", "select", "svg")
_INLINE = {"a", "abbr", "b", "em", "font", "i", "label", "mark", "small", "span", "strong", "sub", "sup", "u"}
_MAX_SPAN = 50


def parse_web_page(text: str, name: str) -> Any:
    """Returns the root element of the page."""
    try:
        return html.document_fromstring(text.encode(), html.HTMLParser(encoding="utf-8"))
    except etree.LxmlError as error:
        raise refusal(name, _("is empty")) from error


def read_web_page(text: str, name: str) -> list[DocumentLine]:
    root = parse_web_page(text, name)
    for control in root.iter("select", "svg", "input"):
        if (cell := next(control.iterancestors("td"), None)) is not None:
            cell.set("data-unread", "?")
    etree.strip_elements(root, etree.Comment, *_IGNORED_TAGS, with_tail=False)
    lines = (line for line in _element_lines(root) if line.text)
    return [replace(line, number=number) for number, line in enumerate(lines, 1)]


def _element_lines(element: Any) -> Iterator[DocumentLine]:
    if element.tag == "pre":
        yield from text_lines(element.text_content().replace("\xa0", " "))
        return
    pieces = [element.text or ""]
    above: list[tuple[int, Span]] = []
    for child in element:
        if child.tag in _INLINE and all(each.tag in _INLINE for each in child.iter()):
            pieces.append(child.text_content())
        else:
            yield _text_block_line(pieces)
            pieces = []
            is_row = child.tag == "tr" and child.find(".//table") is None and child.find(".//pre") is None
            yield from [_table_row_line(child, above)] if is_row else _element_lines(child)
        pieces.append(child.tail or "")
    yield _text_block_line(pieces)


def _text_block_line(pieces: list[str]) -> DocumentLine:
    return DocumentLine.of(" ".join(" ".join(pieces).split()))


def _table_row_line(row: Any, above: list[tuple[int, Span]]) -> DocumentLine:
    """`above` holds the cells of earlier rows that reach down to this row, each with its rows left."""
    spans = [span for _left, span in above]
    taken = {column for span in spans for column in range(int(span.start), int(span.end))}
    above[:] = [(left - 1, span) for left, span in above if left > 1]
    column = 0
    for cell in row.iterchildren("td", "th"):
        while column in taken:
            column += 1
        span = Span(_cell_text(cell), column, column + _span_size(cell.get("colspan")))
        spans.append(span)
        if (rows := _span_size(cell.get("rowspan"))) > 1 and column < _MAX_SPAN:
            above.append((rows - 1, span))
        column = int(span.end)
    return DocumentLine(0, tuple(sorted(spans, key=lambda span: span.start)), in_table=True)


def _cell_text(cell: Any) -> str:
    """Returns the cell's words, else the labels of its icons, else `?` if it has a drawing or a control."""
    icons = (image.get("alt") or image.get("title") or "" for image in cell.iter("img"))
    words = " ".join(cell.itertext()).split() or " ".join(icons).split()
    return " ".join(words) or cell.get("data-unread", "")


def _span_size(text: str | None) -> int:
    return min(int(text), _MAX_SPAN) if text and re.fullmatch(r"[1-9][0-9]{0,3}", text) else 1
