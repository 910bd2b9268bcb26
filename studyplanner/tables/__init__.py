"""The one reader and writer of CSV, spreadsheets, YAML and JSON."""

from studyplanner.tables.delimited import OPEN_QUOTE
from studyplanner.tables.documents import MAX_DOCUMENT_BYTES, as_document, read_document
from studyplanner.tables.fields import Field, Noun, Path, Report
from studyplanner.tables.reading import MAX_TABLE_BYTES, is_workbook, read_table, read_tables
from studyplanner.tables.table import MAX_ROWS, Header, Table
from studyplanner.tables.text import check_size, decode, heading, parse_number, quoted, refusal, too_large
from studyplanner.tables.writing import Cell, write_csv, write_yaml

__all__ = [
    "MAX_DOCUMENT_BYTES",
    "MAX_ROWS",
    "MAX_TABLE_BYTES",
    "OPEN_QUOTE",
    "Cell",
    "Field",
    "Header",
    "Noun",
    "Path",
    "Report",
    "Table",
    "as_document",
    "check_size",
    "decode",
    "heading",
    "is_workbook",
    "parse_number",
    "quoted",
    "read_document",
    "read_table",
    "read_tables",
    "refusal",
    "too_large",
    "write_csv",
    "write_yaml",
]
