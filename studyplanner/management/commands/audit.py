"""`audit`: check a hand-made plan against the rules."""

from typing import Any

from django.core.management.base import CommandError, CommandParser

from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.formats import MAX_BYTES, audit_to_data, read_schedule
from studyplanner.management.base import NO_PLAN, read_file
from studyplanner.management.plan_text import audit_text
from studyplanner.management.requests import RequestCommand


class Command(RequestCommand):
    help = "Check a plan against a programme, and say what is still missing."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "plan",
            nargs="?",
            help="a plan file or a Curricular Analytics plan; left out, only the record counts",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        request, path = self.read_request(options), options["plan"]
        schedule = read_schedule(read_file(path, MAX_BYTES), path, request.programme) if path else ()
        report = audit(request, schedule)
        if options["json"]:
            self.print_json(audit_to_data(report))
        else:
            self.stdout.write(audit_text(request.programme, report))
        if not report.valid:
            raise CommandError("the plan is not valid", returncode=NO_PLAN)
