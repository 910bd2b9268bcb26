"""Reads XLSX workbooks row by row, in the usual form and as Strict Open XML.

openpyxl only interprets addresses, number formats and dates. Its `load_workbook` refuses a workbook for a
flaw in its fonts or colours, and either holds all cells in memory or leaves out the merged ranges.
"""

import posixpath
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from io import BytesIO
from string import digits
from typing import Any
from zipfile import ZipFile

from lxml import etree
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string, escape, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601
from openpyxl.xml.constants import ARC_SHARED_STRINGS, ARC_STYLE, ARC_WORKBOOK, ARC_WORKBOOK_RELS

from studyplanner.diagnostics import InputError
from studyplanner.files.tables.table import MAX_TITLE_ROWS, CellTable, build_table, trim
from studyplanner.files.text import refusal
from studyplanner.translation import gettext as _

# Real workbooks unpack to about 10 times their size, and ZIP bombs to 1,000 times.
_MAX_PACKING_RATIO = 100
_MAX_PARTS = 2000
# Together, a workbook's sheets may span this many cells, plus one for each byte of their XML.
_FREE_CELLS = 1_000_000

_CellReader = Callable[[str | None, str, str], str]
"""Turns a cell's type, style and stored value into the text that a spreadsheet shows."""


def read_workbook(content: bytes, name: str, max_rows: int, max_unpacked: int) -> list[CellTable]:
    """Returns a table for each visible sheet."""
    try:
        with ZipFile(BytesIO(content)) as archive:
            _check_sizes(archive, name, len(content), max_unpacked)
            return list(_read_sheets(archive, name, max_rows))
    except InputError:
        raise
    except Exception as error:  # A damaged file causes errors of every kind.
        raise refusal(name, _("is a damaged workbook; save it again as XLSX or CSV")) from error


def _check_sizes(archive: ZipFile, name: str, packed: int, max_unpacked: int) -> None:
    sizes = {part.filename.lower(): part.file_size for part in archive.infolist()}
    if ARC_WORKBOOK not in sizes:
        raise refusal(name, _("is an archive but not an XLSX workbook; save it as XLSX or CSV"))
    cause = _("unpacks to more than the limit of %s MB")
    limit = min(max_unpacked, 2**21 + _MAX_PACKING_RATIO * packed)
    if sum(part.file_size for part in archive.infolist()) > limit or len(sizes) > _MAX_PARTS:
        raise refusal(name, cause % (limit // 2**20))
    # What these parts hold is kept in memory, so their limit is lower.
    for part in (ARC_WORKBOOK, ARC_WORKBOOK_RELS, ARC_STYLE):
        if sizes.get(part, 0) > (limit := max_unpacked // 20):
            raise refusal(name, cause % (limit // 2**20), part)


def _read_sheets(archive: ZipFile, name: str, max_rows: int) -> Iterator[CellTable]:
    links = _stream_xml_elements(archive, ARC_WORKBOOK_RELS, "Relationship")
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target"))[1:] for link in links}
    paths = dict.fromkeys(
        targets[sheet.xpath("string(@*[local-name() = 'id'])")]
        for sheet in _stream_xml_elements(archive, ARC_WORKBOOK, "sheet")
        if sheet.get("state", "visible") == "visible"
    )
    read_cell = _cell_reader(archive)
    free_cells = _FREE_CELLS // len(paths)  # Every sound workbook has a visible sheet.
    for path in paths:
        yield _read_sheet(
            archive, path, read_cell, name, max_rows, free_cells + archive.getinfo(path).file_size
        )


def _read_sheet(
    archive: ZipFile, path: str, read_cell: _CellReader, name: str, max_rows: int, max_cells: int
) -> CellTable:
    merged = []

    def numbered_rows() -> Iterator[tuple[int, list[str]]]:
        number = height = width = 0
        for element in _stream_xml_elements(archive, path, "row", "mergeCell"):
            if element.tag.endswith("mergeCell"):
                merged.append(range_boundaries(element.get("ref")))
                continue
            number = int(element.get("r", number + 1))
            if filled := _filled_cells(element, read_cell):
                height, width = height + 1, max(width, *filled)
                if height * width > max_cells:
                    raise refusal(name, _("has a large sheet that is nearly empty; delete far-off cells"))
                yield number, [filled.get(column, "") for column in range(1, width + 1)]

    return _fill_merged_cells(build_table(numbered_rows(), _clean_cell_text, name, max_rows), merged)


def _filled_cells(row: Any, read_cell: _CellReader) -> dict[int, str]:
    """Returns the texts by column number. A cell without an address follows the one before it."""
    filled, column = {}, 0
    for cell in row:
        address = cell.get("r")
        column = column_index_from_string(address.rstrip(digits)) if address else column + 1
        for part in cell:
            if part.tag.endswith("v") and (value := part.text):
                filled[column] = read_cell(cell.get("t"), cell.get("s", "0"), value)
            elif part.tag.endswith("is"):
                filled[column] = _rich_text(part)
    return filled


def _cell_reader(archive: ZipFile) -> _CellReader:
    texts = list(map(_rich_text, _stream_xml_elements(archive, ARC_SHARED_STRINGS, "si")))
    formats = dict(enumerate(_number_formats(archive)))
    is_from_1904 = any(
        each.get("date1904") in ("1", "true")
        for each in _stream_xml_elements(archive, ARC_WORKBOOK, "workbookPr")
    )

    @lru_cache(maxsize=2**16)
    def read_cell(kind: str | None, style: str, value: str) -> str:
        if kind == "s":
            return texts[int(value)]
        if kind == "b":
            return "FALSE" if value in ("0", "false") else "TRUE"
        # A value that is not the date or number it claims to be stays as it is stored.
        with suppress(ValueError, OverflowError):
            if kind == "d":
                return _date_text(from_ISO8601(value))
            if kind in (None, "n"):
                if not is_date_format(code := formats.get(int(style))):
                    return f"{float(value):.15g}"
                epoch = MAC_EPOCH if is_from_1904 else WINDOWS_EPOCH
                return _date_text(from_excel(float(value), epoch, is_timedelta_format(code)))
        return value

    return read_cell


def _number_formats(archive: ZipFile) -> Iterator[str | None]:
    """Yields the number format of each cell style. Only the format tells a date from a number."""
    codes = dict(BUILTIN_FORMATS)
    for element in _stream_xml_elements(archive, ARC_STYLE, "numFmt", "xf"):
        number, parent = int(element.get("numFmtId", 0)), element.getparent().tag
        if parent.endswith("numFmts"):
            codes[number] = element.get("formatCode")
        elif parent.endswith("cellXfs"):
            yield codes.get(number)


def _fill_merged_cells(table: CellTable, ranges: list[tuple[int, int, int, int]]) -> CellTable:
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


def _rich_text(element: Any) -> str:
    """Joins the runs of a text. Japanese text carries its pronunciation in `rPh`, which is left out."""
    if len(element) == 1 and element[0].tag.endswith("t"):
        return element[0].text or ""
    etree.strip_elements(element, "{*}rPh")
    return "".join(element.itertext("{*}t", with_tail=False))


def _stream_xml_elements(archive: ZipFile, path: str, *tags: str) -> Iterator[Any]:
    """Yields the elements with these tags from one XML part, if it exists, and frees those already read."""
    # Some programs write `SharedStrings.xml`, which Excel accepts.
    if found := next((part for part in archive.namelist() if part.lower() == path.lower()), None):
        with archive.open(found) as file:
            wanted = [f"{{*}}{tag}" for tag in tags]
            for _event, element in etree.iterparse(
                file, tag=wanted, resolve_entities=False, remove_comments=True
            ):
                yield element
                while element.getprevious() is not None:
                    del element.getparent()[0]


def _date_text(value: object) -> str:
    return str(value).removesuffix(" 00:00:00")


def _clean_cell_text(text: str) -> str:
    return unicodedata.normalize("NFC", trim(escape.unescape(text).replace("\0", "")))
