"""Builds a request from the files and flags that `plan` and `audit` share."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.core.management.base import CommandParser

from mining.outlook import TermsLeftTable
from studyplanner.curriculum.checks import missed_deadlines
from studyplanner.curriculum.formats import (
    MAX_BYTES,
    read_defaults,
    read_student,
    read_usage,
    student_from_data,
)
from studyplanner.curriculum.formats.course_table import CAP_IS_ASSUMED
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import read_document
from studyplanner.management.base import FileCommand, read_file
from studyplanner.management.programme_files import ProgrammeFiles
from studyplanner.management.starts import (
    gives_term_number,
    start_warnings,
    term_number_warnings,
    with_year_after_record,
)
from studyplanner.management.timetables import check_own_sections, with_timetables

MOST_WARNINGS_SHOWN = 10


def add_programme_arguments(parser: CommandParser) -> None:
    parser.add_argument("programme", help="a programme file, a Curricular Analytics CSV or a spreadsheet")
    parser.add_argument(
        "--with",
        action="append",
        default=[],
        metavar="F",
        help="a minor or a further major; may be repeated",
    )


class RequestCommand(FileCommand):
    outlook: TermsLeftTable | None = None
    """The defaults file's forecast of terms left. `read_request` sets it."""
    programme_paths: tuple[str, ...] = ()
    """The programmes and catalogues that `read_request` read."""

    def add_arguments(self, parser: CommandParser) -> None:
        add_programme_arguments(parser)
        parser.add_argument("--student", metavar="F", help="what the student has passed and wants")
        parser.add_argument("--defaults", metavar="F", help="the defaults that `mine` wrote")
        parser.add_argument(
            "--timetable",
            action="append",
            default=[],
            metavar="F",
            help="when the courses of a term meet; may be repeated",
        )
        parser.add_argument(
            "--timetable-term",
            action="append",
            default=[],
            metavar="TERM",
            help='such as "Summer 2026", where a file names no term or another; once for each --timetable',
        )
        parser.add_argument("--max-credits", metavar="N", help="the most credits in a term")
        parser.add_argument("--terms", metavar="N", help="exactly so many terms, in place of the fewest")
        super().add_arguments(parser)

    def read_request(self, options: dict[str, Any]) -> Request:
        files = ProgrammeFiles()
        programme = files.combined(str(options["programme"]), [str(path) for path in options["with"]])
        self.programme_paths = tuple(files.warnings)
        student, is_numbered = _student_from_options(programme, options)
        if not is_numbered:
            self.warn(str(options["student"]), term_number_warnings(student, programme))
        # With `--near` the year stays open, since the earlier plan may tell it.
        if not options.get("near"):
            student = with_year_after_record(student, programme)
            self.warn(str(options["student"]), start_warnings(student, programme))
        request = Request(programme, student)
        for path, warnings in files.warnings.items():
            needless = request.student.max_credits is not None or path != str(options["programme"])
            self.warn(path, (one for one in warnings if not (needless and one.kind == CAP_IS_ASSUMED)))
        late = missed_deadlines(programme, request.student)
        self.warn(str(options["student"]), (Diagnostic("term_number", one.text, "warning") for one in late))
        if options["defaults"] is None:
            return request
        path = str(options["defaults"])
        content = read_file(path, MAX_BYTES)
        defaults, warnings = read_defaults(content, path, programme)
        self.warn(path, warnings)
        findings = read_document(content, path).value
        self.outlook = TermsLeftTable.of(findings) if isinstance(findings, dict) else None
        return replace(request, defaults=defaults, usage=read_usage(content, path, programme))

    def add_timetables(self, request: Request, options: dict[str, Any]) -> Request:
        """Adds the timetables. Call it after the student's start is settled, so that they cannot move it."""
        paths, terms = [str(path) for path in options["timetable"]], options["timetable_term"]
        if not (paths or terms):
            return request
        request, warnings = with_timetables(request, paths, terms)
        for path, own in warnings.items():
            self.warn(path, own)
        check_own_sections(request, str(options["student"]))
        return request

    def warn(self, path: str, warnings: Iterable[Diagnostic]) -> None:
        lines = [f"Warning: {path}: {warning}" for warning in warnings]
        if len(lines) > MOST_WARNINGS_SHOWN and self.verbosity < 2:
            hidden = len(lines) - MOST_WARNINGS_SHOWN
            lines[MOST_WARNINGS_SHOWN:] = [f"Warning: {hidden} more; --verbosity 2 shows them all"]
        for line in lines if self.verbosity else ():
            self.stderr.write(line, style_func=self.style.WARNING)

    def execute(self, *args: Any, **options: Any) -> str | None:
        self.verbosity: int = options["verbosity"]
        return super().execute(*args, **options)


def _student_from_options(programme: Programme, options: dict[str, Any]) -> tuple[Student, bool]:
    """Returns the student file with the flags applied, and whether the file gives `term_number`."""
    given = {key: options[key] for key in ("max_credits", "terms") if options[key] is not None}
    flags = student_from_data({key: str(value) for key, value in given.items()}, programme, "command line")
    if options["student"] is None:
        return flags, False
    path = str(options["student"])
    content = read_file(path, MAX_BYTES)
    student = read_student(content, path, programme)
    if flags.max_credits is not None:
        student = replace(student, max_credits=flags.max_credits)
    if flags.terms is not None:
        student = replace(student, terms=flags.terms, max_terms=max(student.max_terms, flags.terms))
    return student, gives_term_number(content, path)
