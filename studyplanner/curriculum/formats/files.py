"""Programmes and plans in whichever kind of file holds them."""

import re

from studyplanner.curriculum.formats import curricular_analytics, spreadsheet
from studyplanner.curriculum.formats.catalogue_data import Catalogues, catalogue_from_document
from studyplanner.curriculum.formats.course_table import CourseTable
from studyplanner.curriculum.formats.plan_data import schedule_from_document
from studyplanner.curriculum.formats.programme_data import programme_from_document, programme_to_data
from studyplanner.curriculum.formats.values import MAX_BYTES, MAX_COURSES, Data
from studyplanner.curriculum.plan import Schedule
from studyplanner.curriculum.programme import Catalogue, Programme
from studyplanner.problems import Problem
from studyplanner.tables import (
    check_size,
    decode,
    is_workbook,
    read_document,
    read_tables,
    refusal,
    write_yaml,
)

_MAX_ROWS = MAX_COURSES + 100
_DOCUMENT_START = re.compile(r"\s*[{\[]")
_DOCUMENT_KEY = re.compile(r"""^ *["']?(?:courses|seasons|terms)["']?:(?:\s|$)""", re.MULTILINE)


def read_programme(
    content: bytes,
    name: str,
    settings: Data | None = None,
    *,
    catalogues: Catalogues | None = None,
    addable: bool = False,
) -> tuple[Programme, tuple[Problem, ...]]:
    """The programme in a YAML, JSON, CSV or XLSX file, and its warnings.

    `settings` holds top-level keys of the programme file, such as `seasons`, which override the file's own.
    `catalogues` finds the catalogue that it names. An `addable` one may leave out calendar and cap.
    """
    settings = settings or {}
    if _is_document(content, name):
        document = read_document(content, name)
        if isinstance(document.value, dict):
            document = document.holding(document.value | settings)
        return programme_from_document(document, catalogues=catalogues, addable=addable)
    for table in read_tables(content, name, _MAX_ROWS):
        if header := curricular_analytics.find_header(table):
            return curricular_analytics.read_curriculum(CourseTable(table, name, settings), header)
        if header := spreadsheet.find_header(table):
            return spreadsheet.read_spreadsheet(CourseTable(table, name, settings), header)
    raise refusal(name, 'is not a programme: a table of courses needs a header row with "Code" and "Credits"')


def read_catalogue(content: bytes, name: str) -> tuple[Catalogue, tuple[Problem, ...]]:
    """The catalogue in a YAML or JSON file, and its warnings."""
    return catalogue_from_document(read_document(content, name), name)


def write_programme(programme: Programme) -> bytes:
    """The programme file, as YAML."""
    return write_yaml(programme_to_data(programme))


def read_schedule(content: bytes, name: str, programme: Programme) -> Schedule:
    """The courses of each term, from a plan in YAML or JSON or from a Curricular Analytics degree plan."""
    if _is_document(content, name):
        return schedule_from_document(read_document(content, name), programme)
    for table in read_tables(content, name, _MAX_ROWS):
        if header := curricular_analytics.find_header(table):
            return curricular_analytics.read_degree_plan(CourseTable(table, name, {}), header, programme)
    raise refusal(name, "is neither a plan in JSON nor a Curricular Analytics degree plan")


def _is_document(content: bytes, name: str) -> bool:
    """By the name's ending where it tells, and otherwise by the content."""
    check_size(content, name, MAX_BYTES)
    ending = name.lower().rpartition(".")[2]
    if is_workbook(content) or ending in ("csv", "tsv", "xlsx", "xls", "pdf"):
        return False
    if ending in ("yaml", "yml", "json"):
        return True
    text = decode(content, name)
    return bool(_DOCUMENT_START.match(text) or _DOCUMENT_KEY.search(text))
