"""Reads a log file against a programme's courses. It needs no database, so the commands use it too."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext as _

from mining.logs.choices import LogChoices
from mining.logs.headers import sheet_of
from mining.logs.limits import LogError, without_gzip
from mining.logs.log import CleanedLog
from mining.logs.reader import LogReading, read_log
from mining.logs.sheet import LogSheet
from mining.logs.xes import declared_text, is_xml, read_xes
from studyplanner.curriculum.programme import Programme
from studyplanner.diagnostics import Diagnostic, InputError
from studyplanner.files import decode, read_table
from studyplanner.history.importing.course_names import course_names


@contextmanager
def naming_errors(name: str) -> Iterator[None]:
    """Turns a `LogError` into an `InputError` that names the file."""
    try:
        yield
    except LogError as error:
        raise InputError(name, [Diagnostic(error.place, error.cause)]) from error


def open_sheet(content: bytes, name: str) -> LogSheet:
    """Returns the cells of a CSV, TSV, XLSX or XES file, gzipped or not. The content tells the format."""
    with naming_errors(name):
        content = without_gzip(content)
        if is_xml(content):
            return read_xes(declared_text(content) or decode(content, name))
        table = read_table(content, name)
        return sheet_of(table.rows, table.numbers)


def read_sheet(
    sheet: LogSheet,
    name: str,
    choices: LogChoices,
    rules: Programme | None,
    key: bytes = b"",
    *,
    grades: bool = False,
    all_exemptions: bool = False,
) -> LogReading:
    courses, seasons = (course_names(rules), len(rules.seasons)) if rules else (None, None)
    with naming_errors(name):
        return read_log(
            sheet,
            choices,
            courses=courses,
            seasons=seasons,
            key=key,
            keep_grades=grades,
            all_exemptions=all_exemptions,
        )


def usable_log(reading: LogReading, name: str) -> CleanedLog:
    """Returns the cleaned log. Raises InputError if a question is open or every row was skipped."""
    if reading.log is None:
        raise InputError(name, [Diagnostic(question.topic, question.text) for question in reading.questions])
    if reading.log.rows.empty:
        reasons = [Diagnostic("", str(skipped)) for skipped in reading.skipped]
        raise InputError(name, [Diagnostic("", _("has no row that can be used")), *reasons])
    return reading.log
