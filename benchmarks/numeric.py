"""The engine on PDDL problems, beside ENHSP: `python -m benchmarks.numeric [FOLDER] [--enhsp JAR]`.

FOLDER holds `enhsp.csv` (`task`, `best_known`) and each task's `.pddl` file next to its `domain.pddl`.
Without it, the problems come from `numeric_domains`. The jar is in the PyPI package up-enhsp. Times include
reading, and a plan counts only if unified-planning's validator accepts it at the same cost.
"""

import argparse
import csv
import math
import os
import re
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from benchmarks.numeric_domains import DOMAINS, generate
from planner_core import PddlError, Status, solve_pddl
from tests.planner_core.validator import Validator

ENHSP_MODES = ("sat-hmrp", "opt-hrmax")


class Run(NamedTuple):
    cost: float | None
    proved: bool
    seconds: float

    def __str__(self) -> str:
        cost = "-" if self.cost is None else f"{self.cost:g}"
        return f"{cost:>7}{'*' if self.proved else ' '}{self.seconds:6.2f} s"


def run_engine(path: Path, time_limit: float) -> Run:
    texts = path.with_name("domain.pddl").read_text(), path.read_text()
    started = time.perf_counter()
    result = solve_pddl(*texts, time_limit=time_limit)
    seconds = time.perf_counter() - started
    if result.found and (cost := Validator(*texts).cost(result.plan)) != result.cost:
        raise AssertionError(f"{path}: the validator gives {cost}, not {result.cost}")
    return Run(result.cost, result.status is Status.OPTIMAL, seconds)


def run_enhsp(jar: Path, path: Path, mode: str, time_limit: float) -> Run:
    """Its time includes starting Java."""
    domain = path.with_name("domain.pddl")
    command = ["java", "-jar", str(jar), "-o", str(domain), "-f", str(path), "-planner", mode]
    started = time.perf_counter()
    try:
        output = subprocess.run(command, capture_output=True, text=True, timeout=time_limit).stdout
    except subprocess.TimeoutExpired:
        output = ""
    metric = re.search(r"Metric \(Search\):\s*(\S+)", output)
    cost = float(metric[1]) if metric else None
    return Run(cost, cost is not None and mode.startswith("opt"), time.perf_counter() - started)


def listed(folder: Path) -> dict[str, float]:
    """Each task with its best known cost."""
    with (folder / "enhsp.csv").open() as file:
        return {row["task"]: float(row["best_known"] or math.inf) for row in csv.DictReader(file)}


def generated(folder: Path, sizes: Sequence[int], seed: int) -> dict[str, float]:
    for name, size in product(DOMAINS, sizes):
        (folder / name).mkdir(exist_ok=True)
        for file, text in zip(("domain", size), generate(name, size, seed), strict=True):
            (folder / name / f"{file}.pddl").write_text(text)
    return {f"{name}/{size}": math.inf for name, size in product(DOMAINS, sizes)}


def summary(runs: Sequence[Run], best: Sequence[float]) -> str:
    gaps = [run.cost - cost for run, cost in zip(runs, best, strict=True) if run.cost is not None]
    return (
        f"solved {len(gaps)} of {len(runs)}, at the best cost of any {sum(gap <= 0 for gap in gaps)}, "
        f"proved {sum(run.proved for run in runs)}, "
        f"{sum(run.seconds for run in runs):.1f} s in all, slowest {max(run.seconds for run in runs):.2f} s"
    )


def compare(folder: Path, known: dict[str, float], jar: Path | None, time_limit: float) -> None:
    modes = ENHSP_MODES if jar else ()
    print(f"{'task (* proved)':<26}{'known':>6}", *(f"{name:>16}" for name in ("engine", *modes)))
    runs: dict[str, list[Run]] = defaultdict(list)
    best = []
    for task, cost in known.items():
        path = folder / f"{task}.pddl"
        try:
            row = {"engine": run_engine(path, time_limit)}
        except PddlError as error:
            print(f"{task:<26}refused: {error}")
            continue
        row |= {mode: run_enhsp(jar, path, mode, time_limit) for mode in modes if jar}
        print(f"{task:<26}{cost:>6g}", *row.values(), flush=True)
        best.append(min([cost, *(run.cost for run in row.values() if run.cost is not None)]))
        for name, run in row.items():
            runs[name].append(run)
    for name, column in runs.items():
        print(f"{name}: {summary(column, best)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--enhsp", type=Path, metavar="JAR")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--only", default="", metavar="REGEX", help="only tasks whose name matches")
    parser.add_argument("--sizes", type=int, nargs="+", default=[2, 5, 12], help="of generated problems")
    parser.add_argument("--seed", type=int, default=7, help="of generated problems")
    options = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.folder or Path(scratch)
        known = listed(folder) if options.folder else generated(folder, options.sizes, options.seed)
        chosen = {task: cost for task, cost in known.items() if re.search(options.only, task)}
        compare(folder, chosen, options.enhsp, options.time_limit)


if __name__ == "__main__":
    main()
