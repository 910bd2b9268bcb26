"""Reads a programme or a plan from whichever kind of file holds it."""

import re

from studyplanner.curriculum.formats import curricular_analytics, spreadsheet
from studyplanner.curriculum.formats.plan_data import schedule_from_document
from studyplanner.curriculum.formats.programme_data import programme_from_document
from studyplanner.curriculum.formats.values import MAX_BYTES
from studyplanner.curriculum.plan import Schedule
from studyplanner.curriculum.programme import Programme
from studyplanner.problems import Problem
from studyplanner.tables import check_size, decode, is_workbook, read_document, read_tables, refusal

_DOCUMENT_START = re.compile(r"\s*[{\[]")
_DOCUMENT_KEY = re.compile(r"""^ *["']?(?:courses|seasons|terms)["']?:(?:\s|$)""", re.MULTILINE)


def read_programme(content: bytes, name: str) -> tuple[Programme, tuple[Problem, ...]]:
    """The programme in a YAML, JSON, CSV or XLSX file, and its warnings."""
    if _is_document(content, name):
        return programme_from_document(read_document(content, name))
    for table in read_tables(content, name):
        if header := curricular_analytics.find_header(table):
            return curricular_analytics.read_curriculum(table, header, name)
        if header := spreadsheet.find_header(table):
            return spreadsheet.read_spreadsheet(table, header, name)
    raise refusal(name, 'is not a programme: a table of courses needs a header row with "Code" and "Credits"')


def read_schedule(content: bytes, name: str, programme: Programme) -> Schedule:
    """The courses of each term, from a plan in YAML or JSON or from a Curricular Analytics degree plan."""
    if _is_document(content, name):
        return schedule_from_document(read_document(content, name), programme)
    for table in read_tables(content, name):
        if header := curricular_analytics.find_header(table):
            return curricular_analytics.read_degree_plan(table, header, name, programme)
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
