"""Switches off each method behind a degree plan in turn, to see what it is worth.

python -m benchmarks.ablation FOLDER [--time-limit 5] [--without METHOD ...]

FOLDER is as for `curricula`, `known_optima` and `universities`, and a sample of their cases is planned.
The deadline counts processor time here, so that a busy machine does not decide which searches it stops.
A plan is odder if it is no worse by its goal's criteria, but has more oddness, or else more drift, as the
whole planner counts them.
"""

import argparse
import csv
import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple
from unittest import mock

from benchmarks import curricula
from planner_core.ilp import highs
from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.formats import read_defaults, read_programme, read_student, student_from_data
from studyplanner.curriculum.guidance import Guide
from studyplanner.curriculum.guidance.series import CourseSeries
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.search import planning, propose
from studyplanner.curriculum.search.stages import horizons
from studyplanner.curriculum.search.start_plans import local_search
from studyplanner.curriculum.student import Student
from studyplanner.management.programme_files import ProgrammeFiles

UNDECIDED = highs.IlpOutcome(-math.inf)
WITHOUT: dict[str, Callable[[], AbstractContextManager[object]]] = {
    "nothing": nullcontext,
    "greedy": lambda: mock.patch.object(horizons, "fill_terms", lambda *_: None),
    "annealing": lambda: mock.patch.object(local_search, "rough_layout", lambda tables, _: tables.start),
    "tabu": lambda: mock.patch(
        "studyplanner.curriculum.search.horizon_solver.rearrange_courses", lambda *_: None
    ),
    "branching": lambda: mock.patch.object(highs.IncrementalHighs, "_branch", lambda *_: UNDECIDED),
    "highs": lambda: mock.patch.object(highs.IncrementalHighs, "_solve", lambda *_: UNDECIDED),
    "ties": lambda: mock.patch.object(planning, "break_ties", lambda *_: None),
    "series": lambda: mock.patch.object(CourseSeries, "_part", lambda *_: None),
}


class Timed(NamedTuple):
    plan: Plan
    first: float
    seconds: float


def cases(folder: Path) -> Iterator[Request]:
    def read(path: Path) -> Programme:
        return read_programme(path.read_bytes(), path.name)[0]

    advised = list(curricula.cases(folder, "any"))
    yield from (case.request for case in advised[::5])
    for path in sorted((folder / "bacp").glob("*[0-9].json"))[::4]:
        programme, wishes = read(path), path.with_suffix(".student.json")
        yield Request(programme, read_student(wishes.read_bytes(), wishes.name, programme), goal="balanced")
    ost, advice = (
        read(folder / "programmes/ost-informatik.yaml"),
        folder / "programmes/ost-informatik.defaults.json",
    )
    yield Request(ost, Student(), read_defaults(advice.read_bytes(), advice.name, ost)[0])
    for case in advised[2::5]:
        unordered = tuple(replace(course, usual_term=None) for course in case.request.programme.courses)
        yield Request(
            replace(case.request.programme, courses=unordered), case.request.student, goal="typical"
        )
    files = ProgrammeFiles()
    for table in sorted(folder.glob("universities/*/cases.csv")):
        rows = [row for row in csv.DictReader(table.read_text().splitlines()) if row["known"].isdigit()]
        for row, goal in zip(rows[:: len(rows) // 6], 4 * ["recommended"] + 2 * ["typical"], strict=False):
            added = [str(table.parent / name) for name in row["with"].split()]
            programme = files.combined(str(table.parent / row["programme"]), added)
            yield Request(programme, student_from_data({}, programme), goal=goal)


def timed(request: Request, limit: float) -> Timed:
    start, found = time.process_time(), []
    plan = propose(
        replace(request, programme=replace(request.programme)),  # Without what an earlier search has kept.
        time_limit=math.inf,
        on_plan=lambda _: found.append(time.process_time()),
        cancelled=lambda: time.process_time() - start > limit,
    )
    seconds = time.process_time() - start
    return Timed(plan, found[0] - start if found else seconds, seconds)


def rank(request: Request, plan: Plan) -> tuple[object, ...]:
    if plan.score and request.goal == "typical":
        return (plan.score.terms,)
    last = ("peak", "shortfall") if request.goal == "balanced" else ("shortfall", "peak")
    return (
        tuple(getattr(plan.score, name) for name in ("terms", "credits", *last))
        if plan.score
        else (math.inf,)
    )


def oddness_and_drift(request: Request, plan: Plan) -> tuple[float, ...]:
    if plan.score is None:
        return (math.inf,)
    guide = Guide(request)
    return guide.scorer(plan.score.terms).score(audit(guide.with_series(), plan.schedule))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--without", nargs="+", choices=WITHOUT, default=list(WITHOUT)[1:])
    options = parser.parse_args()
    requests, whole = list(cases(options.folder)), list[Timed]()
    timed(requests[0], options.time_limit)  # Start-up is not measured.
    print(f"| Without | Proved, of {len(requests)} | Worse | Odder | Less odd | First plan | Time in all |")
    for name in ("nothing", *options.without):
        with WITHOUT[name]():
            runs = [timed(request, options.time_limit) for request in requests]
        whole = whole or runs
        pairs = list(zip(requests, runs, whole, strict=True))
        worse = sum(rank(request, run.plan) > rank(request, usual.plan) for request, run, usual in pairs)
        ties = [
            (oddness_and_drift(request, run.plan), oddness_and_drift(request, usual.plan))
            for request, run, usual in pairs
            if rank(request, run.plan) == rank(request, usual.plan)
        ]
        odder, less = sum(own > usual for own, usual in ties), sum(own < usual for own, usual in ties)
        first = geometric_mean(run.first / usual.first for _, run, usual in pairs)
        total = geometric_mean(run.seconds / usual.seconds for _, run, usual in pairs)
        proved = sum(run.plan.status == "optimal" for run in runs)
        print(f"| {name} | {proved} | {worse} | {odder} | {less} | {first:.2f} | {total:.2f} |", flush=True)


if __name__ == "__main__":
    main()
