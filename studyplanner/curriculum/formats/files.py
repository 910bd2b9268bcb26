"""Reads programmes, catalogues and plans from any supported kind of file."""

import re

from studyplanner.curriculum.formats.catalogue_data import Catalogues, catalogue_from_document
from studyplanner.curriculum.formats.course_table import CourseTable
from studyplanner.curriculum.formats.plan_data import (
    PLAN_KEYS,
    read_sections,
    schedule_from_document,
    term_fields,
)
from studyplanner.curriculum.formats.programme_data import programme_from_document, programme_to_data
from studyplanner.curriculum.formats.values import MAX_BYTES, Data, main_list
from studyplanner.curriculum.limits import MAX_COURSES
from studyplanner.curriculum.plan import Schedule
from studyplanner.curriculum.programme import Catalogue, Programme
from studyplanner.curriculum.timetable import SectionName
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import (
    CellTable,
    check_size,
    decode,
    is_workbook,
    read_document,
    read_tables,
    refusal,
    write_yaml,
)
from studyplanner.translation import gettext as _
from studyplanner.translation import gettext_noop

_MAX_ROWS = MAX_COURSES + 100
_NEEDS_HEADER = gettext_noop('a table of courses needs a header row with "Code" and "Credits"')
_DOCUMENT_START = re.compile(r"\s*[{\[]")
_DOCUMENT_KEY = re.compile(r"""^ *["']?(?:courses|seasons|terms)["']?:(?:\s|$)""", re.MULTILINE)


def read_programme(
    content: bytes,
    name: str,
    settings: Data | None = None,
    *,
    catalogues: Catalogues | None = None,
    addable: bool = False,
) -> tuple[Programme, tuple[Diagnostic, ...]]:
    """Returns the programme in a YAML, JSON, CSV or XLSX file, and its warnings.

    `settings` holds top-level keys of the programme file, such as `seasons`, which override the file's own.
    `catalogues` finds the catalogue that it names. An `addable` programme needs no seasons or cap.
    """
    return CourseFile(content, name).programme(settings or {}, catalogues, addable=addable)


def read_catalogue(content: bytes, name: str) -> tuple[Catalogue, tuple[Diagnostic, ...]]:
    """Returns the catalogue in a YAML, JSON, CSV or XLSX file, and its warnings."""
    return CourseFile(content, name).catalogue(name)


class CourseFile:
    """A file that may hold a programme or a catalogue, parsed once."""

    def __init__(self, content: bytes, name: str) -> None:
        self.name = name
        self.is_table = not _is_document(content, name)
        self._document = None if self.is_table else read_document(content, name)
        self._tables = read_tables(content, name, _MAX_ROWS) if self.is_table else []
        self.sheet = CourseTable(CellTable([], []), name, {})
        """What has been read of the file's table, even if the table was then refused for errors in cells."""
        self.updated: Programme | None = None
        """The stored programme that this table updates, if any."""
        self.keys: Data = {}
        """The top-level keys of a YAML or JSON file, with their values."""
        if self._document and isinstance(self._document.value, dict):
            self.keys = self._document.value

    @property
    def has_courses(self) -> bool:
        """Whether the file may define courses, unlike a student's file or a log in the same folder."""
        from studyplanner.curriculum.formats import curricular_analytics, spreadsheet

        readers = (curricular_analytics, spreadsheet)
        return not self.keys.keys().isdisjoint({"code", "courses", "catalogue", "requirements"}) or any(
            reader.find_header(table) for table in self._tables for reader in readers
        )

    def programme(
        self, settings: Data, catalogues: Catalogues | None, *, addable: bool | None, warn: bool = True
    ) -> tuple[Programme, tuple[Diagnostic, ...]]:
        """Reads the programme. With `addable` None, it is addable if it has a catalogue and no seasons."""
        if self._document:
            document = self._document.holding(self.keys | settings) if self.keys else self._document
            return programme_from_document(document, catalogues, addable=addable, warn=warn)

        from studyplanner.curriculum.formats import curricular_analytics, spreadsheet

        for table in self._tables:
            self.sheet = CourseTable(table, self.name, settings, catalogues, addable, warn)
            if header := curricular_analytics.find_header(table):
                return curricular_analytics.read_curriculum(self.sheet, header, self.updated)
            if header := spreadsheet.find_header(table):
                return spreadsheet.read_spreadsheet(self.sheet, header)
        raise refusal(self.name, _("is not a programme: %s") % _(_NEEDS_HEADER))

    def catalogue(self, name: str) -> tuple[Catalogue, tuple[Diagnostic, ...]]:
        if self._document:
            return catalogue_from_document(self._document, name)

        from studyplanner.curriculum.formats import spreadsheet

        for table in self._tables:
            if header := spreadsheet.find_header(table):
                self.sheet = CourseTable(table, self.name, {})
                return spreadsheet.read_catalogue_sheet(self.sheet, header, name)
        raise refusal(self.name, _("is not a catalogue: %s") % _(_NEEDS_HEADER))


def write_programme(programme: Programme) -> bytes:
    """Writes the programme file as YAML."""
    return write_yaml(programme_to_data(programme))


def read_schedule(content: bytes, name: str, programme: Programme) -> Schedule:
    """Reads each term's courses from a plan in YAML or JSON, or from a Curricular Analytics degree plan."""
    if _is_document(content, name):
        return schedule_from_document(read_document(content, name), programme)

    from studyplanner.curriculum.formats import curricular_analytics

    for table in read_tables(content, name, _MAX_ROWS):
        if header := curricular_analytics.find_header(table):
            return curricular_analytics.read_degree_plan(CourseTable(table, name, {}), header, programme)
    raise refusal(name, _("is neither a plan in JSON nor a Curricular Analytics degree plan"))


def read_planned_sections(
    content: bytes, name: str, programme: Programme
) -> dict[int, tuple[SectionName, ...]]:
    """Reads the sections of each planned term from a plan file. Only YAML and JSON plans have sections."""
    if not _is_document(content, name):
        return {}
    terms = term_fields(main_list(read_document(content, name), "terms", PLAN_KEYS))
    return {at: names for at, term in enumerate(terms, 1) if (names := read_sections(term, programme))}


def _is_document(content: bytes, name: str) -> bool:
    """Whether the file is YAML or JSON, judged by its name's ending or, failing that, by its content."""
    check_size(content, name, MAX_BYTES)
    ending = name.lower().rpartition(".")[2]
    if is_workbook(content) or ending in ("csv", "tsv", "xlsx", "xls", "pdf"):
        return False
    if ending in ("yaml", "yml", "json"):
        return True
    text = decode(content, name)
    return bool(_DOCUMENT_START.match(text) or _DOCUMENT_KEY.search(text))
