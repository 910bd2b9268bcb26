"""Plans real curricula with random order defaults, beside a plain course-by-term model on CBC or CP-SAT.

python -m benchmarks.curricula FOLDER [--orders any|official] [--seed TEXT] [--cp-sat PYTHON] [--every N]

FOLDER holds `curricula/` and `curricula-expected.csv`, or else it holds Curricular Analytics degree plans
itself. Each is planned under its official plan's heaviest load. PYTHON is that of an environment with
`ortools`. Beside CP-SAT both take processor time; CBC is a program of its own, so beside it both take
the time on the wall. The exit status is 1 if a plan is not as short as expected, or worse than the plain one.
"""

import argparse
import csv
import json
import math
import random
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import permutations
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

from benchmarks.cp_sat_peer import CpSatPeer
from benchmarks.plain_model import plain_score
from benchmarks.timing import run_plan
from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.formats import default_to_data, read_programme
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.search import propose
from studyplanner.curriculum.student import Student

DEFAULTS = 60
TIME_LIMIT = 10.0
Peer = Callable[[Request, float], tuple[tuple[float, ...] | None, float]]
"""Gives the terms, shortfall and peak that it reaches within a time limit, and its seconds."""


class Case(NamedTuple):
    path: Path
    request: Request
    fewest_terms: int | None


class Row(NamedTuple):
    shortest: bool
    proved: bool
    ours: tuple[float, ...]
    plain: tuple[float, ...]
    first_seconds: float
    seconds: float
    plain_seconds: float


def order_defaults(programme: Programme, orders: str, seed: str) -> tuple[Default, ...]:
    """Between any two courses, or only in the direction of the official plan."""
    dice = random.Random(seed)
    pairs = [
        (first.code, then.code)
        for first, then in permutations(programme.courses, 2)
        if orders == "any" or (first.usual_term or 0) < (then.usual_term or 0)
    ]
    return tuple(
        Default(then, "passed", first, 1, dice.randint(1, 10), Decimal(1))
        for first, then in dice.sample(pairs, DEFAULTS)
    )


def heaviest_term(programme: Programme) -> Decimal:
    """The credits of the official plan's heaviest term."""
    loads: dict[int | None, Decimal] = defaultdict(Decimal)
    for course in programme.courses:
        loads[course.usual_term] += course.credits
    return max(loads.values())


def cases(folder: Path, orders: str, seed: str = "") -> Iterator[Case]:
    table, expected = folder / "curricula-expected.csv", {}
    if table.exists():
        expected = {
            row["file"]: int(row["fewest_terms"]) for row in csv.DictReader(table.read_text().splitlines())
        }
    for path in sorted((folder / "curricula" if expected else folder).glob("*.csv")):
        programme, _ = read_programme(path.read_bytes(), path.name)
        student = Student(max_credits=heaviest_term(programme))
        request = Request(programme, student, order_defaults(programme, orders, path.name + seed))
        yield Case(path, request, expected.get(path.name))


def on_cbc(request: Request, time_limit: float) -> tuple[tuple[float, ...] | None, float]:
    started = time.perf_counter()
    return plain_score(request, time_limit), time.perf_counter() - started


def measure(case: Case, peer: Peer) -> Row:
    request, flags = case.request, ("--max-credits", case.request.student.max_credits, "--verbosity", 0)
    with tempfile.TemporaryDirectory() as folder:
        defaults = Path(folder, "defaults.json")
        defaults.write_text(json.dumps({"defaults": list(map(default_to_data, request.defaults))}))
        started = time.process_time()
        plan, seconds = run_plan(case.path, *flags, "--defaults", defaults)
        seconds = seconds if peer is on_cbc else time.process_time() - started
    bare, _ = run_plan(case.path, *flags)
    moments: list[float] = []
    propose(request, on_plan=lambda found: moments.append(found.seconds), cancelled=lambda: bool(moments))
    plain, plain_seconds = peer(request, TIME_LIMIT)
    return Row(
        shortest=plan["score"]["terms"] == bare["score"]["terms"]
        and case.fewest_terms in (None, len(plan["terms"])),
        proved=plan["status"] == bare["status"] == "optimal",
        ours=tuple(plan["score"][criterion] for criterion in ("terms", "shortfall", "peak")),
        plain=plain or (math.inf,),
        first_seconds=moments[0],
        seconds=seconds,
        plain_seconds=plain_seconds,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--orders", choices=["any", "official"], default="any")
    parser.add_argument("--seed", default="", metavar="TEXT", help="draws other defaults")
    parser.add_argument("--cp-sat", type=Path, metavar="PYTHON", help="run the plain model on CP-SAT")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth curriculum only")
    options = parser.parse_args()
    peer = CpSatPeer(options.cp_sat) if options.cp_sat else on_cbc
    chosen = list(cases(options.folder, options.orders, options.seed))[:: options.every]
    measure(chosen[0], peer)  # Start-up is not measured.
    rows = []
    for case in chosen:
        row = measure(case, peer)
        print(f"{case.path.stem[:30]:30} {row.ours!s:16} {row.seconds:5.2f} s", end="   ")
        print(f"plain {row.plain!s:16} {row.plain_seconds:5.2f} s", flush=True)
        rows.append(row)
    shortest, proved = sum(row.shortest for row in rows), sum(row.proved for row in rows)
    better, worse = sum(row.ours < row.plain for row in rows), sum(row.ours > row.plain for row in rows)
    seconds = [row.seconds for row in rows]
    ratio = geometric_mean(row.seconds / row.plain_seconds for row in rows)
    in_all = sum(seconds) / sum(row.plain_seconds for row in rows)
    print(f"{len(rows)} curricula: {shortest} shortest, {proved} proved")
    print(f"beside the plain model: {better} better, {worse} worse")
    print(f"time ratio: geometric mean {ratio:.3f}, in all {in_all:.3f}")
    print(f"first plan, median: {median(row.first_seconds for row in rows):.3f} s")
    print(f"proved plan, median: {median(seconds):.2f} s, most {max(seconds):.2f} s")
    return int(bool(worse) or not all(row.shortest for row in rows))


if __name__ == "__main__":
    sys.exit(main())
