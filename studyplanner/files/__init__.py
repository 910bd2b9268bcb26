"""Reads users' CSV, XLSX, YAML, JSON, PDFs and saved web pages, and writes CSV and YAML."""

from studyplanner.files.documents import MAX_DOCUMENT_BYTES, as_document, read_document, write_yaml
from studyplanner.files.fields import Field, Noun, Path, Report
from studyplanner.files.lines import DocumentLine, Span
from studyplanner.files.tables.reading import is_workbook, read_table, read_tables
from studyplanner.files.tables.table import CellTable, TableHeader
from studyplanner.files.tables.writing import Cell, write_csv
from studyplanner.files.text import check_size, decode, heading, parse_number, quoted, refusal, too_large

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
    "read_table",
    "read_tables",
    "refusal",
    "too_large",
    "write_csv",
    "write_yaml",
]
