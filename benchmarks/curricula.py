"""Plans real curricula with random order defaults, beside a plain course-by-term model on CBC.

python -m benchmarks.curricula FOLDER [--orders any|official] [--every N]

FOLDER holds `curricula/` and `curricula-expected.csv`. The exit status is 1 if a plan is not as short as
expected, or is worse than the plain model's.
"""

import argparse
import csv
import json
import math
import random
import sys
import tempfile
import time
from decimal import Decimal
from itertools import permutations
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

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


def measure(path: Path, cap: str, fewest_terms: int, orders: str) -> Row:
    programme, _ = read_programme(path.read_bytes(), path.name)
    request = Request(
        programme, Student(max_credits=Decimal(cap)), order_defaults(programme, orders, path.name)
    )
    with tempfile.TemporaryDirectory() as folder:
        defaults = Path(folder, "defaults.json")
        defaults.write_text(json.dumps({"defaults": list(map(default_to_data, request.defaults))}))
        plan, seconds = run_plan(path, "--max-credits", cap, "--defaults", defaults)
    bare, _ = run_plan(path, "--max-credits", cap)
    moments: list[float] = []
    propose(request, on_plan=lambda found: moments.append(found.seconds), cancelled=lambda: bool(moments))
    started = time.perf_counter()
    plain = plain_score(request, TIME_LIMIT) or (math.inf,)
    return Row(
        shortest=plan["score"]["terms"] == bare["score"]["terms"] == fewest_terms,
        proved=plan["status"] == bare["status"] == "optimal",
        ours=tuple(plan["score"][criterion] for criterion in ("terms", "shortfall", "peak")),
        plain=plain,
        first_seconds=moments[0],
        seconds=seconds,
        plain_seconds=time.perf_counter() - started,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--orders", choices=["any", "official"], default="any")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth curriculum only")
    options = parser.parse_args()
    expected = list(csv.DictReader((options.folder / "curricula-expected.csv").read_text().splitlines()))
    run_plan(options.folder / "curricula" / expected[0]["file"])  # Start-up is not measured.
    rows = []
    for case in expected[:: options.every]:
        path = options.folder / "curricula" / case["file"]
        row = measure(path, case["max_credits"], int(case["fewest_terms"]), options.orders)
        print(f"{path.stem[:30]:30} {row.ours!s:16} {row.seconds:5.2f} s", end="   ")
        print(f"plain {row.plain!s:16} {row.plain_seconds:5.2f} s")
        rows.append(row)
    shortest, proved = sum(row.shortest for row in rows), sum(row.proved for row in rows)
    better, worse = sum(row.ours < row.plain for row in rows), sum(row.ours > row.plain for row in rows)
    seconds = [row.seconds for row in rows]
    ratio = geometric_mean(row.seconds / row.plain_seconds for row in rows)
    print(f"{len(rows)} curricula: {shortest} shortest, {proved} proved")
    print(f"beside the plain model: {better} better, {worse} worse; time ratio, geometric mean: {ratio:.3f}")
    print(f"first plan, median: {median(row.first_seconds for row in rows):.3f} s")
    print(f"proved plan, median: {median(seconds):.2f} s, most {max(seconds):.2f} s")
    return int(bool(worse) or not all(row.shortest for row in rows))


if __name__ == "__main__":
    sys.exit(main())
