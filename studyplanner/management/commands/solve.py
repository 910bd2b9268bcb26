"""`solve`: find the cheapest plan for an integer addition planning problem."""

from typing import Any

from django.core.management.base import CommandError, CommandParser

from planner_core import DEFAULT_TIME_LIMIT, Phi, ProblemError, solve
from studyplanner.management.base import NO_PLAN, FileCommand, read_file, seconds
from studyplanner.management.problem_file import read_problem
from studyplanner.management.solution import solution_text, solution_to_data
from studyplanner.problems import InputError, Problem
from studyplanner.tables import MAX_DOCUMENT_BYTES


class Command(FileCommand):
    help = "Solve an integer addition planning problem: the least cost first, then the defaults."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("problem", help="a YAML or JSON file, such as examples/elevator-3.yaml")
        parser.add_argument(
            "--time-limit",
            type=seconds,
            default=DEFAULT_TIME_LIMIT,
            metavar="S",
            help="seconds to search (default %(default)g)",
        )
        parser.add_argument(
            "--phi",
            choices=[phi.value for phi in Phi],
            help="run the paper's Algorithm 1 on the full matrix, adding copies in this way (slow)",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["problem"]
        try:
            problem = read_problem(read_file(path, MAX_DOCUMENT_BYTES), path)
            result = solve(problem, time_limit=options["time_limit"], phi=options["phi"])
            if options["json"]:
                self.print_json(solution_to_data(result))
            else:
                self.stdout.write(solution_text(result))
        except ProblemError as error:
            raise InputError(path, [Problem(error.place, error.cause)]) from error
        if not result.found:
            raise CommandError(f"no plan: {result.status}", returncode=NO_PLAN)
