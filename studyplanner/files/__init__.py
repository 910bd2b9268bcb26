"""Reads users' CSV, XLSX, YAML, JSON, PDFs and saved web pages, and writes CSV and YAML."""

from typing import TYPE_CHECKING

from studyplanner.files.documents.fields import Field, Noun, Path, Report
from studyplanner.files.documents.reading import MAX_DOCUMENT_BYTES, as_document, read_document
from studyplanner.files.documents.writing import write_yaml
from studyplanner.files.tables.reading import is_workbook, read_table, read_tables
from studyplanner.files.tables.table import CellTable, TableHeader
from studyplanner.files.tables.writing import Cell, write_csv
from studyplanner.files.text import check_size, decode, heading, parse_number, quoted, refusal, too_large
from studyplanner.late_exports import late_exports

if TYPE_CHECKING:
    from studyplanner.files.pages.line import DocumentLine, Span
    from studyplanner.files.pages.reading import read_lines
else:
    __getattr__, __dir__ = late_exports(__name__, "pages.line", "pages.reading")

__all__ = [
    "MAX_DOCUMENT_BYTES",
    "Cell",
    "CellTable",
    "DocumentLine",
    "Field",
    "Noun",
    "Path",
    "Report",
    "Span",
    "TableHeader",
    "as_document",
    "check_size",
    "decode",
    "heading",
    "is_workbook",
    "parse_number",
    "quoted",
    "read_document",
    "read_lines",
    "read_table",
    "read_tables",
    "refusal",
    "too_large",
    "write_csv",
    "write_yaml",
]
