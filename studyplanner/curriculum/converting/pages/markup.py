"""Flattens a page's HTML into a list of headings, paragraphs and tables, each with its tab."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import unquote_plus

from studyplanner.curriculum.converting.pages.codes import LINK, NUMBER, plain

MAX_TEXT = 4000
"""The most characters that are read of one cell or paragraph."""
_SKIPPED_TAGS = {"head", "script", "style", "template", "noscript", "nav", "svg", "select", "footer", "aside"}
_SKIPPED_IDS = {"header", "footer", "sidebar", "breadcrumb", "tabs", "print-dialog", "cl-menu"}
_INLINE = {"a", "abbr", "b", "em", "font", "i", "mark", "small", "span", "strong", "sub", "sup", "u"}
_HEADINGS = {f"h{level}": level for level in range(1, 7)}
_INVISIBLE = dict.fromkeys([*range(9), *range(14, 32), *range(0x7F, 0xA0), 0xAD, 0x200B, 0x200C, 0xFEFF])
_LINKED = re.compile(r"showCourse\(this, ?'([^']+)'|[?&]P=([^&#]+)")


@dataclass(frozen=True)
class PageBlock:
    tab: str
    """The start of the id of the block's tab, such as `majorrequirements`."""
    text: str = ""
    level: int = 0
    """A heading's level from 1 to 6, and 0 for any other block."""
    table: Any = None
    footnotes: Mapping[str, str] = field(default_factory=dict)
    """The footnotes by their marks. A table has the first footnotes that follow it."""

    @property
    def is_grid(self) -> bool:
        return self.table is not None and "sc_plangrid" in css_classes(self.table)

    def lines(self) -> list[str]:
        """Returns the block's text, or the rows of a table that is no course list or plan of study."""
        if self.table is None or {"sc_courselist", "sc_plangrid"} & set(css_classes(self.table)):
            return [plain(self.text)]
        return [plain(text_of(row)) for row in self.table.iter("tr")]


def css_classes(element: Any) -> list[str]:
    return str(element.get("class") or "").split()


def text_of(element: Any, limit: int = MAX_TEXT) -> str:
    """Returns an element's text with linked codes marked, a line for each block, and no footnote marks."""
    lines = "".join(_text_pieces(element))[: 10 * limit].split("\n")
    text = "\n".join(filter(None, (" ".join(line.split()) for line in lines)))[:limit]
    return text if text.count("\x02") == text.count("\x03") else text.rpartition("\x02")[0]


def footnote_marks(element: Any) -> list[str]:
    return [mark for sup in element.iter("sup") for mark in re.split(r"[,\s]+", sup.text_content()) if mark]


def _clean_whitespace(text: str | None) -> str:
    return re.sub(r"\s+", " ", text.translate(_INVISIBLE)) if text else ""


def _text_pieces(element: Any) -> Iterator[str]:
    yield _clean_whitespace(element.text)
    for child in element:
        if code := _linked_code(child):
            yield LINK % code
        elif isinstance(child.tag, str) and child.tag != "sup" and child.tag not in _SKIPPED_TAGS:
            edge = "" if child.tag in _INLINE else "\n"
            yield from (edge, *_text_pieces(child), edge)
        yield _clean_whitespace(child.tail)


def _linked_code(link: Any) -> str:
    """Returns the course code that a link points to, since its text may be only a number or a title."""
    if link.tag not in ("a", "span"):
        return ""
    target = _LINKED.search(f"{link.get('onclick', '')} {link.get('href', '')}")
    if not target and not {"code", "code_bubble"} & set(css_classes(link)):
        return ""
    shown = _clean_whitespace(link.text_content()).strip().removesuffix("[J]")
    if target and (re.fullmatch(NUMBER, shown) or re.search(r"[a-z]{3}", shown)):
        shown = _clean_whitespace(target[1] or unquote_plus(target[2])).strip()
    return shown if len(shown) <= 100 and re.search(r"\d", shown) else ""


def read_blocks(root: Any) -> list[PageBlock]:
    blocks: list[PageBlock] = []
    footnotes: Mapping[str, str] = {}
    for block in reversed(list(_walk_blocks(root, ""))):
        if block.footnotes:
            footnotes = block.footnotes
        elif block.table is not None:
            blocks.append(replace(block, footnotes=footnotes))
        elif block.text:
            blocks.append(block)
    return blocks[::-1]


def _walk_blocks(element: Any, tab: str) -> Iterator[PageBlock]:
    for child in element.iterchildren("*"):
        if (
            child.tag in _SKIPPED_TAGS
            or child.get("id") in _SKIPPED_IDS
            or "courseblock" in css_classes(child)
        ):
            continue
        if "sc_footnotes" in css_classes(child):
            yield PageBlock(tab, footnotes=_footnotes(child))
        elif child.tag == "table" and child.find(".//table") is None:
            yield PageBlock(tab, table=child)
        elif child.tag in _HEADINGS:
            yield PageBlock(tab, plain(text_of(child)), _HEADINGS[child.tag])
        elif _is_paragraph(child):
            yield PageBlock(tab, text_of(child))
        else:
            name = child.get("id") or ""
            is_tab = name.endswith("textcontainer") or (name and "tab_content" in css_classes(child))
            yield from _walk_blocks(
                child, name.removesuffix("container").removesuffix("text") if is_tab else tab
            )


def _is_paragraph(element: Any) -> bool:
    if element.tag not in ("p", "li") and not (element.tag == "div" and (element.text or "").strip()):
        return False
    return next(element.iterdescendants("table", *_HEADINGS), None) is None


def _footnotes(element: Any) -> dict[str, str]:
    cells = list(element.iter("dt", "dd", "td"))
    pairs = zip(cells[::2], cells[1::2], strict=False)
    return {mark.text_content().strip(): plain(text_of(note)) for mark, note in pairs}
