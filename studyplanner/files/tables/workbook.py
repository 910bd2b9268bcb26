"""XLSX workbooks."""

import datetime
import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from studyplanner.diagnostics import InputError
from studyplanner.files.tables.table import MAX_CELLS, Table, collect, trim
from studyplanner.files.text import refusal
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

MAX_UNPACKED_BYTES = 600 * 2**20
_MAX_PARTS = 2000
# A sheet is laid out in so many cells whatever it holds, and so many more for each that is filled.
_FREE_AREA, _AREA_PER_CELL = 1_000_000, 30
_FIXED_COLUMNS = 200
"""These keep their places when the gaps of a nearly empty sheet are closed."""
_CHUNK = 2**22
_ROW_START = re.compile(rb"<(?:\w+:)?row\b")
_CELL_OR_ROW = re.compile(rb"<(?:\w+:)?(?:c|row)\b")
_ADDRESS = rb"""\s(?>[^<>]*?\br\s*=\s*["'])"""
_NOT_SELF_CLOSING = rb"[^<>]*+(?<!/)>(?!</)"
_ROW_NUMBER = re.compile(rb"<(?:\w+:)?row" + _ADDRESS + rb"(\d{1,20}+)" + _NOT_SELF_CLOSING)
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c" + _ADDRESS + rb"([A-Za-z]{1,9})(\d{1,20}+)" + _NOT_SELF_CLOSING)
_UNPLACED_CELL = re.compile(rb"<(?:\w+:)?c(?=[\s/>])(?![^<>]*?\br\s*=)")
_ERROR_TYPE = b' t="e"'
_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    OverflowError,
    ValueError,
)


def read_workbook(content: bytes, name: str, max_rows: int, max_unpacked: int | None = None) -> list[Table]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            prepared, numbers = _prepared(archive, name, max_unpacked or MAX_UNPACKED_BYTES)
            workbook = CalamineWorkbook.from_filelike(prepared or io.BytesIO(content))
        return [
            _table(workbook.get_sheet_by_name(sheet.name), numbers, name, max_rows)
            for sheet in workbook.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
        ]
    except InputError:
        raise
    except BaseException as error:
        # A panic of the library's Rust code arrives as a BaseException whose class cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise refusal(name, _("is a damaged workbook; save it again as XLSX or CSV")) from error


def _table(sheet: CalamineSheet, numbers: Sequence[int], name: str, max_rows: int) -> Table:
    table = collect(_records(sheet), _cell_text, name, max_rows)
    if numbers:
        table = replace(table, numbers=[numbers[number - 1] for number in table.numbers])
    return table.with_merged(sheet.merged_cell_ranges or ())


def _records(sheet: CalamineSheet) -> Iterator[list[object]]:
    """Row by row. A whole sheet at once would stop all other threads for seconds, a job's heartbeat too."""
    if sheet.start is None:
        return
    margin = [""] * sheet.start[1]  # The library leaves out empty columns on the left, but not rows above.
    for row in sheet.iter_rows():
        # True equals 1, so it must be text before equal cells are shared.
        yield [str(cell).upper() if isinstance(cell, bool) else cell for cell in margin + row]


def _prepared(archive: zipfile.ZipFile, name: str, max_unpacked: int) -> tuple[io.BytesIO | None, list[int]]:
    """A copy for the library if it needs one and, where rows have moved in it, their former numbers.

    The library lays a sheet out in full, so one cell in a far corner would take all memory.
    """
    parts = archive.infolist()
    if not any(part.filename.lower() == "xl/workbook.xml" for part in parts):
        raise refusal(name, _("is an archive but not an XLSX workbook; save it as XLSX or CSV"))
    size = sum(part.file_size for part in parts)
    if len(parts) > _MAX_PARTS or size > max_unpacked:
        raise refusal(name, _("unpacks to more than the limit of %s MB") % (max_unpacked // 2**20))
    limit = MAX_CELLS * max_unpacked // MAX_UNPACKED_BYTES
    extent = _extent_of(archive)
    if extent.is_sparse and not extent.unplaced_rows:
        copy, numbers = _without_gaps(archive)
        with zipfile.ZipFile(copy) as closed:
            extent = _extent_of(closed)
        copy.seek(0)
    else:
        copy, numbers = None, []
    if extent.is_sparse:
        raise refusal(name, _("has a large sheet that is nearly empty; delete far-off cells"))
    if extent.area > limit:
        cause = _("spans more than the limit of %s cells; delete far-off cells")
        raise refusal(name, cause % figure(limit))
    if not copy and any(_ERROR_TYPE in piece for piece in _pieces(archive)):
        copy = _rewritten(archive, lambda piece: piece)
    return copy, numbers


def _without_gaps(archive: zipfile.ZipFile) -> tuple[io.BytesIO, list[int]]:
    """A copy without the rows and the far columns that no sheet fills, and the numbers of the other rows."""
    letters: set[bytes] = set()
    numbers: set[int] = set()
    for piece in _pieces(archive):
        for column, row in _FILLED_CELL.findall(piece):
            letters.add(column)
            numbers.add(int(row))
    far = sorted((each for each in letters if _column_number(each) > _FIXED_COLUMNS), key=_column_number)
    columns = {each: _column_letters(at) for at, each in enumerate(far, _FIXED_COLUMNS + 1)}
    rows = {number: at for at, number in enumerate(sorted(numbers), 1)}

    def moved(cell: re.Match[bytes]) -> bytes:
        before, after = cell.string[cell.start() : cell.start(1)], cell.string[cell.end(2) : cell.end()]
        return b"%b%b%d%b" % (before, columns.get(cell[1], cell[1]), rows[int(cell[2])], after)

    return _rewritten(archive, lambda piece: _FILLED_CELL.sub(moved, piece)), list(rows)


def _rewritten(archive: zipfile.ZipFile, change: Callable[[bytes], bytes]) -> io.BytesIO:
    """In the copy, cells such as `#REF!` are text too. The library would read them as empty."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for filename, part in {part.filename: part for part in archive.infolist()}.items():
            with copy.open(filename, "w") as file:
                for piece in _whole_rows(archive, part):
                    file.write(change(piece).replace(_ERROR_TYPE, b' t="str"'))
    output.seek(0)
    return output


def _pieces(archive: zipfile.ZipFile) -> Iterator[bytes]:
    return (piece for part in archive.infolist() for piece in _whole_rows(archive, part))


def _whole_rows(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    """The part in pieces that end with a row, or before a tag where it has no cells, like shared texts."""
    pending: list[bytes] = []
    with archive.open(part) as file:
        while chunk := file.read(_CHUNK):
            rows, end, rest = chunk.rpartition(b"row>")
            if end:
                yield b"".join([*pending, rows, end])
                pending.clear()
            elif (
                len(pending) <= 1
                and b"<" in rest
                and not _CELL_OR_ROW.search(text := b"".join([*pending, rest]))
            ):
                cut = text.rindex(b"<")
                yield text[:cut]
                pending, rest = [], text[cut:]
            pending.append(rest)
    yield b"".join(pending)


class _Extent(NamedTuple):
    area: int
    cells: int
    unplaced_rows: int

    @property
    def is_sparse(self) -> bool:
        return self.area > _FREE_AREA + _AREA_PER_CELL * self.cells


def _extent_of(archive: zipfile.ZipFile) -> _Extent:
    extents = [_extent(_whole_rows(archive, part)) for part in archive.infolist()]
    return _Extent(*map(sum, zip(*extents, strict=True)))


def _extent(pieces: Iterator[bytes]) -> _Extent:
    """Upper bounds. A cell without an address follows the one before it."""
    height = width = unplaced_height = unplaced_width = count = 0
    for piece in pieces:
        if cells := _FILLED_CELL.findall(piece):
            count += len(cells)
            width = max(width, *map(_column_number, {column for column, _row in cells}))
            height = max(height, *map(int, {row for _column, row in cells}))
        if _UNPLACED_CELL.search(piece):
            rows = _ROW_START.split(piece)
            height = max([height, *map(int, _ROW_NUMBER.findall(piece))])
            unplaced_height += len(rows)
            lengths = [len(_UNPLACED_CELL.findall(row)) for row in rows]
            unplaced_width, count = max(unplaced_width, *lengths), count + sum(lengths)
    return _Extent((height + unplaced_height) * (width + unplaced_width), count, unplaced_height)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


def _column_letters(number: int) -> bytes:
    return _column_letters((number - 1) // 26) + bytes([ord("A") + (number - 1) % 26]) if number else b""


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return unicodedata.normalize("NFC", trim(str(value).replace("\0", "")))
