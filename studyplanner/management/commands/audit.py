"""`audit`: check a hand-made plan, or every student of a log, against the rules."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from mining.logs.limits import MAX_BYTES as MAX_LOG_BYTES
from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.audit.weeks import Sections
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.formats import MAX_BYTES, audit_to_data, read_schedule
from studyplanner.curriculum.formats.files import read_planned_sections
from studyplanner.curriculum.formats.timetables.names import respell_sections
from studyplanner.curriculum.plan import Request, Schedule
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import refusal
from studyplanner.management.base import NO_PLAN, read_file, write_file
from studyplanner.management.logs import flags
from studyplanner.management.plan_text import audit_text
from studyplanner.management.requests import RequestCommand
from studyplanner.management.timetables import unused_timetables


class Command(RequestCommand):
    help = "Check a plan, or every student of a log, against a programme, and say what is still missing."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "plan",
            nargs="?",
            help="a plan file or a Curricular Analytics plan; left out, only the record counts",
        )
        parser.add_argument(
            "--log", action="append", metavar="FILE", help="audit every student of this log instead"
        )
        parser.add_argument("--output", metavar="F.csv", help="with --log: write the result as a table")
        flags.add_flags(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["log"] is not None:
            self._audit_log(options)
        elif options["output"] is not None or flags.has_log_flags(options):
            raise refusal("command line", "--output and the flags on reading a log go only with --log")
        else:
            self._audit_plan(options)

    def _audit_log(self, options: dict[str, Any]) -> None:
        # These are imported here, so that the audit of one plan does not wait for pandas.
        from studyplanner.management.logs import auditing
        from studyplanner.records.report import report_csv

        if any(options[name] is not None for name in ("plan", "student", "defaults", "terms", "max_credits")):
            cause = "--log goes with no plan, --student, --defaults, --terms or --max-credits"
            raise refusal("command line", cause)
        path, *further = map(str, options["log"])
        if further:
            cause = "--log takes one file; join the logs, and leave out the rows that a later one corrects"
            raise refusal("command line", cause)
        rules = self.add_timetables(self.read_request(options), options).programme
        if options["output"] is not None:
            _refuse_overwriting(str(options["output"]), [path, *self.programme_paths, *options["timetable"]])
        content = read_file(path, MAX_LOG_BYTES)
        data, warnings = auditing.audit_log(content, path, rules, flags.choices_from(options))
        self.warn(path, warnings)
        if options["output"] is not None:
            write_file(str(options["output"]), report_csv(data["students"]))
        lines = list(auditing.summary_lines(data))
        self.print_result(options, data, [lines[-1].strip()] if options["output"] else lines)

    def _audit_plan(self, options: dict[str, Any]) -> None:
        request, path = self.add_timetables(self.read_request(options), options), options["plan"]
        schedule, sections = self._plan(request, str(path)) if path else ((), {})
        report = audit(request, schedule, sections=sections)
        self.warn("--timetable", unused_timetables(request, report.terms))
        if options["json"]:
            self.print_json(audit_to_data(report))
        else:
            self.stdout.write(audit_text(request, report))
        if not report.valid:
            raise CommandError("the plan is not valid", returncode=NO_PLAN)

    def _plan(self, request: Request, path: str) -> tuple[Schedule, Sections]:
        programme, content = request.programme, read_file(path, MAX_BYTES)
        schedule, sections = read_schedule(content, path, programme), {}
        for term, names in read_planned_sections(content, path, programme).items():
            if timetable := Calendar(programme, request.student).binding(term):
                sections[term] = respell_sections(names, timetable)
            else:
                cause = "its sections are not checked, since no --timetable binds it"
                self.warn(path, [Diagnostic(f"term {term}", cause, "warning")])
        return schedule, sections


def _refuse_overwriting(output: str, inputs: Iterable[str]) -> None:
    for path in inputs:
        with suppress(OSError):  # Reading and writing report a path that cannot be used.
            if Path(output).is_file() and Path(output).samefile(path):
                raise refusal("--output", f"would overwrite the input {path}; choose another file")
