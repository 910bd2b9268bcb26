"""Reads a file as tables. The content decides the format, because a file's name can be wrong."""

from studyplanner.files.tables.delimited import read_delimited
from studyplanner.files.tables.table import MAX_ROWS, CellTable
from studyplanner.files.text import check_size, decode, refusal
from studyplanner.translation import gettext as _
from studyplanner.translation import gettext_noop

_MAX_BYTES = 200 * 2**20
_MAX_UNPACKED = 600 * 2**20
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": gettext_noop("is an old or password-protected Office file; save it as XLSX or CSV"),
    b"%PDF-": gettext_noop("is a PDF; save it as XLSX or CSV"),
    b"\x1f\x8b": gettext_noop("is a compressed file; save it as XLSX or CSV"),
}


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def read_tables(
    content: bytes, name: str, max_rows: int = MAX_ROWS, max_unpacked: int = _MAX_UNPACKED
) -> list[CellTable]:
    """Returns each sheet of an XLSX workbook that is not empty, or the one table of a CSV or TSV file."""
    check_size(content, name, _MAX_BYTES)
    for mark, cause in _OTHER_FORMATS.items():
        if content.startswith(mark):
            raise refusal(name, _(cause))
    if is_workbook(content):
        from studyplanner.files.tables.workbook import read_workbook

        tables = read_workbook(content, name, max_rows, max_unpacked)
    else:
        tables = [read_delimited(decode(content, name), name, max_rows)]
    if not any(table.rows for table in tables):
        raise refusal(name, _("is empty"))
    return [table for table in tables if table.rows]


def read_table(
    content: bytes, name: str, max_rows: int = MAX_ROWS, max_unpacked: int = _MAX_UNPACKED
) -> CellTable:
    """Returns the file's table. Of a workbook's sheets, the one with the most rows is taken."""
    return max(read_tables(content, name, max_rows, max_unpacked), key=lambda table: len(table.rows))
