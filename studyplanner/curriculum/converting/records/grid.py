"""Holds the records of any file as named columns of text, measures the columns, and cleans their cells."""

import html
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from studyplanner.curriculum.converting.limits import MAX_CELL_LENGTH
from studyplanner.curriculum.formats.course_table import is_empty_cell

_SAMPLE = 200
_BLOCKS = re.compile(r"</?(?:br|p|div|li|ul|ol|tr|table|tbody|h[1-6]|hr)\b[^<>]{0,2000}>", re.IGNORECASE)
_TAGS = re.compile(
    r"</?(?:[abiu]|em|strong|span|font|su[bp]|small|img|td|th|o:p)(?:\s[^<>=]{0,50}=[^<>]{0,2000})?\s?/?>"
    r"|<!--[^<>]{0,2000}-->",
    re.I,
)
_LIST_TAGS = re.compile(r"<(/?)([uo]l|li)\b[^<>]{0,2000}>", re.IGNORECASE)
_NO_TEXT = re.compile("[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\ufeff\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class RecordTable:
    headings: list[str]
    rows: list[dict[str, str]]
    """Each row's cells by heading. Empty cells are left out."""
    places: Sequence[str]
    inherited: frozenset[str] = frozenset()
    """The headings whose values come from the JSON object around a record, such as its department."""

    @cached_property
    def samples(self) -> dict[str, list[str]]:
        """Some plain cells of each column, on which `share` and `length` are measured."""
        return {
            title: _sample_cells([row[title] for row in self.rows if title in row]) for title in self.headings
        }

    def share(self, title: str, holds: Callable[[str], object]) -> float:
        return fmean([bool(holds(cell)) for cell in self.samples[title]] or [0])

    def length(self, title: str) -> float:
        return fmean([len(cell) for cell in self.samples[title]] or [0])

    def filled(self, *titles: str) -> float:
        return sum(titles[-1] in row for row in self.rows) / len(self.rows)

    def distinct(self, *titles: str) -> int:
        return len({tuple(map(row.get, titles)) for row in self.rows})


def _sample_cells(cells: list[str]) -> list[str]:
    return list(filter(None, (plain_text(cell[:2000]) for cell in cells[:: len(cells) // _SAMPLE + 1])))


def printable_text(text: str) -> str:
    """Removes control characters and runs of spaces. Line breaks stay, since they may part conditions."""
    text = unicodedata.normalize("NFC", _NO_TEXT.sub("", text))
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))


def markup_free(cell: str) -> str:
    """Returns a cell's printable text, without HTML tags and entities."""
    text = cell[:MAX_CELL_LENGTH]
    # Exports often escape twice. Python refuses to read a number of thousands of digits.
    for _time in range(2):
        text = html.unescape(re.sub(r"&#[xX]?[0-9a-fA-F]{9,}", "", text))
    return printable_text(_TAGS.sub("", _BLOCKS.sub("\n", text)))


def plain_text(cell: str) -> str:
    """Returns a cell's text without markup, or nothing for a placeholder such as `n/a`."""
    text = markup_free(cell)
    return "" if len(text) < 10 and (is_empty_cell(text) or text.lower() in ("null", "nil", "nan")) else text


def rule_text(cell: str) -> str:
    """Returns a cell's text with each HTML list in brackets, since "one of" may choose from the list."""

    def bracket(tag: re.Match[str]) -> str:
        if tag[2].lower() == "li":
            return "\0" if tag[1] else " "
        return ")" if tag[1] else " ("

    if not _LIST_TAGS.search(cell := cell[:MAX_CELL_LENGTH]):
        return plain_text(cell)
    text = " ".join(_BLOCKS.sub(" ", _LIST_TAGS.sub(bracket, cell)).split())
    return plain_text(re.sub(r" ?\0 ?(\)?)", lambda end: end[1] or ", ", text).replace("( ", "("))
