"""Reads text whose cells are separated by commas, semicolons, tabs or bars."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from io import BytesIO, TextIOWrapper
from itertools import chain, groupby, islice

from studyplanner.diagnostics import in_row
from studyplanner.files.tables.table import CellTable, build_table, trim
from studyplanner.files.tables.writing import without_guards
from studyplanner.files.text import refusal
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

OPEN_QUOTE = "open quote"
"""The kind of diagnostic for text whose quotation marks do not pair up."""
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^\w\s"]|\t)"?[,;\t]*\n', re.IGNORECASE)
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_ROWS = 100


def read_delimited(text: str, name: str, max_rows: int) -> CellTable:
    if declared := _DECLARED_SEPARATOR.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max("\t;,|", key=lambda candidate: _separator_score(text[:_SAMPLE_CHARACTERS], candidate))
    try:
        return build_table(
            enumerate(_split_into_rows(text, separator, strict=True), 1), _cell_text, name, max_rows
        )
    except csv.Error:
        return build_table(_rows_with_stray_quotes(text, separator, name), _cell_text, name, max_rows)


def _split_into_rows(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    lines = TextIOWrapper(BytesIO(text.encode()), "utf-8")  # A StringIO would take four bytes per character.
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _rows_with_stray_quotes(text: str, separator: str, name: str) -> Iterator[tuple[int, list[str]]]:
    """Accepts cells typed like `"Big" data`, but refuses a quotation mark that swallows the rows after it."""
    number = 0
    try:
        for number, row in enumerate(_split_into_rows(text, separator), 1):
            if any("\n" in cell for cell in row):
                cause = _('a quotation mark (") opens a cell and is not closed')
                raise refusal(name, cause, in_row(number), OPEN_QUOTE)
            yield number, row
    except csv.Error as error:
        cause = _("a cell is longer than %s characters; is a quotation mark missing?")
        raise refusal(name, cause % figure(csv.field_size_limit()), in_row(number + 1), OPEN_QUOTE) from error


def _separator_score(sample: str, separator: str) -> tuple[int, int]:
    """Adds up the rows that are split, split evenly, and split in an unbroken run. More cells break a tie.

    A decimal comma splits every row but the header. Such commas and title rows mislead `csv.Sniffer`.
    """
    widths = list(map(len, islice(filter(None, _split_into_rows(sample, separator)), _SAMPLE_ROWS)))
    runs = [list(run) for is_split, run in groupby(widths, lambda width: width > 1) if is_split]
    if not runs:
        return 0, 0
    width, even = Counter(chain(*runs)).most_common(1)[0]
    return sum(map(len, runs)) + even + max(map(len, runs)), width


def _cell_text(cell: str) -> str:
    """Undoes the two ways of keeping a cell as text in a spreadsheet: `'=A1` and `="007"`."""
    text = trim(cell)
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1].strip()
    return trim(without_guards(text)) if "'" in text else text
