"""CSV and its relatives, with any usual separator."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from studyplanner.diagnostics import in_row
from studyplanner.files.tables.table import Table, collect, trim
from studyplanner.files.tables.writing import without_guards
from studyplanner.files.text import refusal
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

OPEN_QUOTE = "open quote"
"""The kind of the diagnostic for text that is no well-formed table."""
_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=([^\w\s"]|\t)"?[,;\t]*\n', re.IGNORECASE)
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_ROWS = 100


def read_delimited(text: str, name: str, max_rows: int) -> Table:
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fit(text[:_SAMPLE_CHARACTERS], candidate))
    try:
        return collect(_records(text, separator, strict=True), _clean, name, max_rows)
    except csv.Error:
        return collect(_sloppy_records(text, separator, name), _clean, name, max_rows)


def _records(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    lines = map(re.Match.group, _LINE.finditer(text))
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _sloppy_records(text: str, separator: str, name: str) -> Iterator[list[str]]:
    """Forgives stray quotes, unless one swallows the rows after it."""
    number = 0
    try:
        for number, record in enumerate(_records(text, separator, strict=False), 1):
            if any("\n" in cell for cell in record):
                cause = _('a quotation mark (") opens a cell and is not closed')
                raise refusal(name, cause, in_row(number), OPEN_QUOTE)
            yield record
    except csv.Error as error:
        cause = _("a cell is longer than %s characters; is a quotation mark missing?")
        raise refusal(name, cause % figure(csv.field_size_limit()), in_row(number + 1), OPEN_QUOTE) from error


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """How many rows the separator splits, splits evenly and splits in a row; then into how many cells.

    A decimal comma splits every row but the header, which breaks its run.
    """
    widths: Counter[int] = Counter()
    run = longest_run = 0
    with suppress(csv.Error):
        for record in islice(filter(None, _records(sample, separator, strict=False)), _SAMPLE_ROWS):
            run = run + 1 if len(record) > 1 else 0
            longest_run = max(longest_run, run)
            if run:
                widths[len(record)] += 1
    width, even = widths.most_common(1)[0] if widths else (0, 0)
    return widths.total() + even + longest_run, width


def _clean(cell: str) -> str:
    """Undoes the two ways of keeping a cell as text in a spreadsheet: `'=A1` and `="007"`."""
    text = trim(cell)
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1].strip()
    return trim(without_guards(text)) if "'" in text else text
