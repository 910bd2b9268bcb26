"""`plan`: propose a graduation plan from files."""

from dataclasses import replace
from typing import Any, get_args

from django.core.management.base import CommandError, CommandParser

from studyplanner.curriculum import explain, formats
from studyplanner.curriculum.explain import plan_degree
from studyplanner.curriculum.explain.what_else.slot_names import slot_names
from studyplanner.curriculum.formats import MAX_BYTES, plan_to_data, spelled_out
from studyplanner.curriculum.plan import Goal, Plan, Request
from studyplanner.files import read_document, refusal
from studyplanner.history.published.outlook import terms_left
from studyplanner.management.base import NO_PLAN, parse_time_limit, read_file, write_file
from studyplanner.management.requests import RequestCommand
from studyplanner.management.starts import start_warnings
from studyplanner.management.timetables import (
    calendar_file,
    parse_day,
    parse_time_zone,
    unused_timetables,
    with_sections_kept,
)


class Command(RequestCommand):
    help = "Propose a graduation plan for a programme."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--goal",
            choices=get_args(Goal),
            default="recommended",
            help="shortest, with the least missed advice (default) or the lightest peak; or as advisors plan",
        )
        parser.add_argument(
            "--time-limit",
            type=parse_time_limit,
            default=10.0,
            metavar="S",
            help="seconds for each search (default 10)",
        )
        parser.add_argument(
            "--near",
            metavar="PLAN",
            help="an earlier plan, as --json printed it, to change as little as may be",
        )
        parser.add_argument("--explain", action="store_true", help="give the reason for each course")
        parser.add_argument("--alternatives", action="store_true", help="add up to two plans that differ")
        parser.add_argument("--csv", metavar="FILE", help="also write the plan as a Curricular Analytics CSV")
        parser.add_argument("--ics", metavar="FILE", help="also write the sections to attend as iCalendar")
        parser.add_argument(
            "--ics-dates",
            type=parse_day,
            nargs=2,
            action="append",
            default=[],
            metavar=("FIRST", "LAST"),
            help="the days of a term whose timetable has no dates; once for each such term",
        )
        parser.add_argument(
            "--ics-zone",
            type=parse_time_zone,
            metavar="ZONE",
            help="such as Europe/Berlin; else times are local",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["ics"] and not options["timetable"]:
            raise refusal("--ics", "needs a --timetable")
        request = replace(self.read_request(options), goal=options["goal"])
        programme, limit = request.programme, options["time_limit"]
        request, plan = self._plan(request, options)
        self.warn("--timetable", unused_timetables(request, plan.terms if plan.score else None))
        data = spelled_out(plan_to_data(plan))
        found = others = None
        if left := terms_left(request, plan, self.outlook):
            data["outlook"] = left.to_data()
        if plan.score is not None:
            if options["explain"]:
                found = explain.deepen(request, plan, explain.reasons(request, plan), time_limit=limit)
                data["reasons"] = explain.reasons_to_data(found)
            if options["alternatives"]:
                others = explain.alternatives(request, plan, time_limit=limit)
                data["alternatives"] = explain.alternatives_to_data(others)
            if options["csv"]:
                slots = slot_names(programme, plan)
                table = formats.write_curricular_analytics(programme, plan.schedule, slots=slots)
                write_file(options["csv"], table)
        if options["json"]:
            self.print_json(data)
        else:
            from studyplanner.management import plan_text

            texts = [
                plan_text.plan_text(request, plan, is_near=options["near"] is not None),
                None if left is None else plan_text.outlook_text(left),
                None if found is None else plan_text.reasons_text(programme, found),
                None if others is None else plan_text.alternatives_text(request, others),
            ]
            self.stdout.write("\n\n".join(text for text in texts if text is not None))
        if plan.score is None:
            raise CommandError(f"no plan: {plan.status}", returncode=NO_PLAN)
        # The calendar is written last, so that the plan is printed even if its timetable lacks dates.
        if options["ics"]:
            write_file(
                options["ics"], calendar_file(request, plan, options["ics_dates"], options["ics_zone"])
            )

    def _plan(self, request: Request, options: dict[str, Any]) -> tuple[Request, Plan]:
        path, limit = options["near"], options["time_limit"]
        if path is None:
            request = self.add_timetables(request, options)
            return request, plan_degree(request, time_limit=limit)

        from studyplanner.curriculum.formats.earlier_plan import near_from_document

        document = read_document(read_file(path, MAX_BYTES), str(path))
        near = near_from_document(document, request.programme, request.student)
        self.warn(str(path), near.warnings)
        self.warn(str(options["student"]), start_warnings(near.student, request.programme))
        request = self.add_timetables(replace(request, student=near.student), options)
        plan = plan_degree(request, time_limit=limit, near=near.schedule, keep=True, earlier=near.earlier)
        return request, with_sections_kept(request, plan, near.sections)
