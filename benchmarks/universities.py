"""Plans the degrees of whole universities, alone and in combination.

python -m benchmarks.universities FOLDER [--goal GOAL] [--random N] [--only TEXT]

FOLDER holds `universities/`, with a folder for each that has `cases.csv`. With `--random`, so many
combinations of each university's programmes are drawn in place of its cases: two whole degrees, and where
there are minors by that name, two majors and a minor. Times leave out reading the files.
"""

import argparse
import csv
import random
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple, get_args

from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.explain import plan_degree
from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.plan import Goal, Plan, Request
from studyplanner.management.programme_files import ProgrammeFiles


class Case(NamedTuple):
    paths: list[Path]
    known: int | None


class Row(NamedTuple):
    plan: Plan
    first_seconds: float | None
    is_as_known: bool


def cases(folder: Path) -> Iterator[Case]:
    for row in csv.DictReader((folder / "cases.csv").read_text().splitlines()):
        paths = [folder / name for name in (row["programme"], row["with"]) if name]
        yield Case(paths, int(row["known"]) if row["known"].isdigit() else None)


def random_cases(folder: Path, count: int) -> Iterator[Case]:
    dice, minors = random.Random(folder.name), sorted(folder.glob("minor*"))
    degrees = sorted({case.paths[0] for case in cases(folder)})
    for _ in range(count):
        yield Case([*dice.sample(degrees, 2), *dice.sample(minors, bool(minors))], None)


def request_for(case: Case, goal: Goal, files: ProgrammeFiles) -> Request:
    programme = files.combined(str(case.paths[0]), [str(path) for path in case.paths[1:]])
    return Request(programme, student_from_data({}, programme), goal=goal)


def measure(case: Case, request: Request) -> Row:
    moments: list[float] = []
    started = time.process_time()
    plan = plan_degree(request, on_plan=lambda found: moments.append(found.seconds))
    calendar = Calendar(request.programme, request.student)
    regular = sum(not calendar.is_optional(term) for term in range(1, len(plan.terms) + 1))
    is_as_known = case.known is None or (
        plan.score is not None and (regular <= case.known or request.goal == "typical")
    )
    name = "+".join(path.stem for path in case.paths)
    print(
        f"{name:38} {plan.status:10} {regular:2} terms {'' if is_as_known else 'TOO LONG '}"
        f"{len(plan.proved)} proved, {len(plan.conflict):2} lines, first {min(moments, default=0):.2f} s, "
        f"all {plan.seconds:5.2f} s, CPU {time.process_time() - started:5.2f} s",
        flush=True,
    )
    return Row(plan, min(moments, default=None), is_as_known)


def summarise(rows: list[Row]) -> None:
    plans = [row.plan for row in rows if row.plan.score]
    impossible = [row.plan for row in rows if row.plan.status == "impossible"]
    shortest = sum("terms" in plan.proved or plan.fewest_terms is not None for plan in plans)
    print(f"{len(rows)} cases: {len(plans)} plans, {len(impossible)} impossible")
    print(f"longer than known, or missing: {sum(not row.is_as_known for row in rows)}")
    print(f"fewest terms proved: {shortest}; optimal: {sum(plan.status == 'optimal' for plan in plans)}")
    if plans:
        first, whole = (
            median(row.first_seconds for row in rows if row.first_seconds),
            [p.seconds for p in plans],
        )
        print(
            f"first plan, median {first:.2f} s; answer, median {median(whole):.2f} s, most {max(whole):.2f} s"
        )
    if impossible:
        lines, seconds = max(len(p.conflict) for p in impossible), max(p.seconds for p in impossible)
        print(f"conflicts with their fixes: at most {lines} lines and {seconds:.2f} s")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--goal", choices=get_args(Goal), default="recommended")
    parser.add_argument("--random", type=int, default=0, metavar="N")
    parser.add_argument("--only", nargs="+", default=[""], metavar="TEXT", help="in the paths of a case")
    options, files, rows = parser.parse_args(), ProgrammeFiles(), []
    for folder in sorted((options.folder / "universities").iterdir()):
        for case in random_cases(folder, options.random) if options.random else cases(folder):
            if any(text in str(path) for text in options.only for path in case.paths):
                rows.append(measure(case, request_for(case, options.goal, files)))
    summarise(rows)
    return int(not all(row.is_as_known and row.plan.status != "unknown" for row in rows))


if __name__ == "__main__":
    sys.exit(main())
