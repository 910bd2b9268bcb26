"""The one reader and writer of CSV and spreadsheets, and the one reader of YAML and JSON."""

from studyplanner.tables.documents import MAX_DOCUMENT_BYTES, as_document, read_document
from studyplanner.tables.fields import Field
from studyplanner.tables.reading import MAX_TABLE_BYTES, read_table, read_tables
from studyplanner.tables.table import MAX_ROWS, Header, Table
from studyplanner.tables.text import decode, heading, parse_number
from studyplanner.tables.writing import write_csv

__all__ = [
    "MAX_DOCUMENT_BYTES",
    "MAX_ROWS",
    "MAX_TABLE_BYTES",
    "Field",
    "Header",
    "Table",
    "as_document",
    "decode",
    "heading",
    "parse_number",
    "read_document",
    "read_table",
    "read_tables",
    "write_csv",
]
