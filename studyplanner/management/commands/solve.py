"""`solve`: find the cheapest plan for an integer addition planning problem."""

from typing import Any

from django.core.management.base import CommandError, CommandParser

from planner_core import DEFAULT_TIME_LIMIT, PddlError, Phi, ProblemError, Result, solve, solve_pddl
from studyplanner.files import MAX_DOCUMENT_BYTES, decode, refusal
from studyplanner.management.base import NO_PLAN, FileCommand, parse_time_limit, read_file
from studyplanner.management.problem_file import read_problem
from studyplanner.management.solution import solution_text, solution_to_data


class Command(FileCommand):
    help = "Solve an integer addition planning problem: the least cost first, then the defaults."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "problem",
            metavar="FILE",
            help="a problem in YAML or JSON, such as examples/elevator-3.yaml, or a PDDL domain",
        )
        parser.add_argument("pddl", nargs="?", metavar="PROBLEM.pddl", help="a problem of that PDDL domain")
        parser.add_argument(
            "--time-limit",
            type=parse_time_limit,
            default=DEFAULT_TIME_LIMIT,
            metavar="S",
            help="seconds to search, and to read PDDL (default %(default)g)",
        )
        parser.add_argument(
            "--phi",
            choices=[phi.value for phi in Phi],
            help="run the paper's Algorithm 1 on the full matrix, adding copies in this way (slow)",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        paths = [path for path in (options["problem"], options["pddl"]) if path is not None]
        try:
            result = _solve_files(paths, time_limit=options["time_limit"], phi=options["phi"])
            warnings = [f"{_file_of(each, paths)}: {each.place}: {each.cause}" for each in result.warnings]
            for warning in warnings:
                self.stderr.write(f"Warning: {warning}", style_func=self.style.WARNING)
            if options["json"]:
                self.print_json(solution_to_data(result) | ({"warnings": warnings} if warnings else {}))
            else:
                self.stdout.write(solution_text(result))
        except ProblemError as error:
            raise refusal(_file_of(error, paths), error.cause, error.place) from error
        if not result.found:
            raise CommandError(f"no plan: {result.status}", returncode=NO_PLAN)


def _file_of(error: ProblemError, paths: list[str]) -> str:
    return paths[0 if isinstance(error, PddlError) and error.source == "domain" else -1]


def _solve_files(paths: list[str], time_limit: float, phi: Phi | None) -> Result:
    contents = [read_file(path, MAX_DOCUMENT_BYTES) for path in paths]
    if len(paths) == 2:
        domain, problem = map(decode, contents, paths)
        return solve_pddl(domain, problem, time_limit=time_limit, phi=phi)
    if paths[0].lower().endswith(".pddl"):
        raise refusal(paths[0], "PDDL takes two files: solve DOMAIN.pddl PROBLEM.pddl")
    return solve(read_problem(contents[0], paths[0]), time_limit=time_limit, phi=phi)
