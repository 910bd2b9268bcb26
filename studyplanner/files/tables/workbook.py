"""Reads XLSX workbooks row by row, with openpyxl's parsers.

`openpyxl.load_workbook` is not used: it either holds all cells in memory or leaves out the merged ranges.
"""

import datetime
import unicodedata
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from lxml import etree
from openpyxl.reader.workbook import WorkbookParser
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils import escape, range_boundaries
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import ARC_SHARED_STRINGS, ARC_STYLE, ARC_WORKBOOK, ARC_WORKBOOK_RELS

from studyplanner.diagnostics import InputError
from studyplanner.files.tables.table import MAX_TITLE_ROWS, CellTable, collect, trim
from studyplanner.files.text import refusal
from studyplanner.translation import gettext as _

# Real workbooks unpack to about 10 times their size, and ZIP bombs to 1,000 times.
_MAX_PACKING_RATIO = 100
# Together, a workbook's sheets may span this many cells, plus one for each byte of their XML.
_FREE_CELLS = 1_000_000

warnings.filterwarnings("ignore", module="openpyxl")  # Its warnings about styles do not concern the cells.


def read_workbook(content: bytes, name: str, max_rows: int, max_unpacked: int) -> list[CellTable]:
    """Returns a table for each visible sheet."""
    try:
        with ZipFile(BytesIO(content)) as archive:
            _check_sizes(archive, name, len(content), max_unpacked)
            return list(_tables(archive, name, max_rows))
    except InputError:
        raise
    except Exception as error:  # openpyxl raises errors of every kind for a damaged file.
        raise refusal(name, _("is a damaged workbook; save it again as XLSX or CSV")) from error


def _check_sizes(archive: ZipFile, name: str, packed: int, max_unpacked: int) -> None:
    sizes = {part.filename: part.file_size for part in archive.infolist()}
    if ARC_WORKBOOK not in sizes:
        raise refusal(name, _("is an archive but not an XLSX workbook; save it as XLSX or CSV"))
    cause = _("unpacks to more than the limit of %s MB")
    if sum(sizes.values()) > (limit := min(max_unpacked, 2**21 + _MAX_PACKING_RATIO * packed)):
        raise refusal(name, cause % (limit // 2**20))
    # openpyxl holds these parts in memory and parses them slowly, so their limit is lower.
    for part in (ARC_WORKBOOK, ARC_WORKBOOK_RELS, ARC_STYLE):
        if sizes.get(part, 0) > (limit := max_unpacked // 20):
            raise refusal(name, cause % (limit // 2**20), part)


def _tables(archive: ZipFile, name: str, max_rows: int) -> Iterator[CellTable]:
    contents = WorkbookParser(archive, ARC_WORKBOOK, keep_links=False)
    contents.parse()
    book = contents.wb
    apply_stylesheet(archive, book)
    texts = list(_shared_texts(archive))
    paths = dict.fromkeys(link.target for sheet, link in contents.find_sheets() if sheet.state == "visible")
    free_cells = _FREE_CELLS // len(paths)  # Every sound workbook has a visible sheet.
    for path in paths:
        parser = WorkSheetParser(None, texts, True, book.epoch, book._date_formats, book._timedelta_formats)
        yield _table(archive, path, parser, name, max_rows, free_cells + archive.getinfo(path).file_size)


def _table(archive: ZipFile, path: str, parser: Any, name: str, max_rows: int, max_cells: int) -> CellTable:
    merged = []

    def numbered_rows() -> Iterator[tuple[int, list[str]]]:
        height = width = 0
        for element in _elements(archive, path, "{*}row", "{*}mergeCell"):
            if element.tag.endswith("mergeCell"):
                merged.append(range_boundaries(element.get("ref")))
                continue
            number, cells = parser.parse_row(element)
            if filled := {cell["column"]: cell["value"] for cell in cells if cell["value"] is not None}:
                height, width = height + 1, max(width, *filled)
                if height * width > max_cells:
                    raise refusal(name, _("has a large sheet that is nearly empty; delete far-off cells"))
                yield number, [_cell_text(filled.get(column, "")) for column in range(1, width + 1)]

    return _with_merged(collect(numbered_rows(), _tidy, name, max_rows), merged)


def _with_merged(table: CellTable, ranges: list[tuple[int, int, int, int]]) -> CellTable:
    """Makes all rows equally long, and repeats each merged cell in the later rows that it covers.

    Merged titles and headings are left alone. The header is taken to be the first well-filled row.
    """
    width = max(map(len, table.rows), default=0)
    typed = [row + ("",) * (width - len(row)) for row in table.rows]
    sizes = [width - row.count("") for row in typed[:MAX_TITLE_ROWS]]
    header = next((at for at, size in enumerate(sizes) if 2 * size > max(sizes)), 0)
    filled, first_free = list(map(list, typed)), [header + 1] * width
    for left, top, _right, bottom in sorted(ranges):
        column, first, end = left - 1, bisect_left(table.numbers, top), bisect_right(table.numbers, bottom)
        if column < width and first_free[column] <= first < end:
            first_free[column] = end
            for row in filled[first:end]:
                row[column] = typed[first][column]
    rows = list(map(tuple, filled))
    return CellTable(rows, table.numbers, {at: row for at, row in enumerate(typed) if row != rows[at]})


def _shared_texts(archive: ZipFile) -> Iterator[str]:
    """Yields the texts that cells refer to by index. openpyxl's own function takes several times as long."""
    if ARC_SHARED_STRINGS in archive.namelist():
        for item in _elements(archive, ARC_SHARED_STRINGS, "{*}si"):
            etree.strip_elements(item, "{*}rPh")  # Japanese text carries its pronunciation in this element.
            yield "".join(item.itertext("{*}t", with_tail=False))


def _elements(archive: ZipFile, path: str, *tags: str) -> Iterator[Any]:
    """Yields the elements with these tags from one XML part, and frees those that have been read."""
    with archive.open(path) as file:
        for _event, element in etree.iterparse(file, tag=tags, resolve_entities=False):
            yield element
            while element.getprevious() is not None:
                del element.getparent()[0]


def _cell_text(value: object) -> str:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    if isinstance(value, bool):
        return str(value).upper()
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFC", trim(escape.unescape(text).replace("\0", "")))
