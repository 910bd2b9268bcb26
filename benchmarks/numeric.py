"""The engine on competition tasks, beside ENHSP: `python -m benchmarks.numeric FOLDER [--enhsp JAR]`.

FOLDER holds `enhsp.csv` (`task`, `best_known`) and, for each task, a `.json` and a `.pddl` file next to its
`domain.pddl`. The jar is in the PyPI package up-enhsp. Every plan is replayed step by step before it counts.
"""

import argparse
import csv
import os
import re
import subprocess
import time
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from planner_core import Problem, Status, solve
from studyplanner.management.problem_file import read_problem

ENHSP_MODES = ("sat-hmrp", "opt-hrmax")


class Run(NamedTuple):
    cost: float | None
    proved: bool
    seconds: float

    def __str__(self) -> str:
        return (
            f"{'-' if self.cost is None else self.cost:>7}{'*' if self.proved else ' '}{self.seconds:6.2f} s"
        )


def run_engine(problem: Problem, time_limit: float) -> Run:
    started = time.perf_counter()
    result = solve(problem, time_limit=time_limit)
    seconds = time.perf_counter() - started
    if result.found and (flaw := problem.flaw(result.plan)):
        raise AssertionError(flaw)
    return Run(result.cost, result.status is Status.OPTIMAL, seconds)


def run_enhsp(jar: Path, task: Path, mode: str, time_limit: float) -> Run:
    """Its time includes starting Java and reading PDDL."""
    domain = task.with_name("domain.pddl")
    command = ["java", "-jar", str(jar), "-o", str(domain), "-f", str(task), "-planner", mode]
    started = time.perf_counter()
    try:
        output = subprocess.run(
            command, capture_output=True, text=True, timeout=time_limit, check=True
        ).stdout
    except subprocess.TimeoutExpired:
        output = ""
    length = re.search(r"Plan-Length:\s*(\d+)", output)
    cost = int(length[1]) if length else None
    return Run(cost, cost is not None and mode.startswith("opt"), time.perf_counter() - started)


def summary(runs: Sequence[Run], best_known: Sequence[int]) -> str:
    gaps = [run.cost - best for run, best in zip(runs, best_known, strict=True) if run.cost is not None]
    return (
        f"solved {len(gaps)} of {len(runs)}, best known cost or below {sum(gap <= 0 for gap in gaps)}, "
        f"below {sum(gap < 0 for gap in gaps)}, proved {sum(run.proved for run in runs)}, "
        f"{sum(run.seconds for run in runs):.1f} s in all, slowest {max(run.seconds for run in runs):.2f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--enhsp", type=Path, metavar="JAR")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--only", default="", metavar="REGEX", help="only tasks whose name matches")
    options = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    with (options.folder / "enhsp.csv").open() as file:
        tasks = {
            r["task"]: int(r["best_known"])
            for r in csv.DictReader(file)
            if re.search(options.only, r["task"])
        }
    modes = ENHSP_MODES if options.enhsp else ()
    print(f"{'task (* proved)':<18}{'known':>6}", *(f"{name:>16}" for name in ("engine", *modes)))
    runs: dict[str, list[Run]] = defaultdict(list)
    for task, best in tasks.items():
        path = options.folder / f"{task}.json"
        runs["engine"].append(run_engine(read_problem(path.read_bytes(), path.name), options.time_limit))
        for mode in modes:
            runs[mode].append(run_enhsp(options.enhsp, path.with_suffix(".pddl"), mode, options.time_limit))
        print(f"{task:<18}{best:>6}", *(column[-1] for column in runs.values()), flush=True)
    for name, column in runs.items():
        print(f"{name}: {summary(column, list(tasks.values()))}")


if __name__ == "__main__":
    main()
