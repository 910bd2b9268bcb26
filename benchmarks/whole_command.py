"""Compares the processor time of `plan --goal typical --json` with that of another checkout.

python -m benchmarks.whole_command FOLDER --beside CHECKOUT [--part tuning|held-out] [--every N]

Each solvable case of FOLDER/universities is planned by both checkouts in turn: as a process of its own, and
by `call_command` in a process that has planned before. Both read the files every time, and both find their
bytecode compiled. The even rows of each `cases.csv` are for tuning, and the odd ones are held out.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from benchmarks.universities import Case, cases

PARTS = {"all": slice(None), "tuning": slice(0, None, 2), "held-out": slice(1, None, 2)}
WARM_PROCESS = """
import io, json, sys, time
import django
from django.core.management import call_command

django.setup()
for line in sys.stdin:
    started = time.process_time()
    call_command(*json.loads(line), stdout=io.StringIO(), stderr=io.StringIO())
    print(time.process_time() - started, flush=True)
"""


class Seconds(NamedTuple):
    whole: float
    warm: float


class Row(NamedTuple):
    case: Case
    ours: Seconds
    theirs: Seconds


class Checkout:
    def __init__(self, folder: Path, scratch: str) -> None:
        self.folder = folder
        self.environment = os.environ | {
            "DJANGO_SETTINGS_MODULE": "studyplanner.settings",
            "STUDYPLANNER_DATA": scratch,
            "PYTHONPYCACHEPREFIX": scratch,
            "PYTHONDONTWRITEBYTECODE": "",
        }
        self.warm = subprocess.Popen(
            [sys.executable, "-c", WARM_PROCESS],
            cwd=folder,
            env=self.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def measure(self, case: Case) -> Seconds:
        first, *added = case.paths
        arguments = ["plan", str(first), *(f"--with={path}" for path in added), "--goal=typical", "--json"]
        return Seconds(self._whole(arguments), self._warm(arguments))

    def _whole(self, arguments: list[str]) -> float:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        command = [sys.executable, "manage.py", *arguments]
        subprocess.run(command, cwd=self.folder, env=self.environment, capture_output=True, check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    def _warm(self, arguments: list[str]) -> float:
        assert self.warm.stdin
        assert self.warm.stdout
        print(json.dumps(arguments), file=self.warm.stdin, flush=True)
        return float(self.warm.stdout.readline())


def solvable(folder: Path, part: str) -> Iterator[Case]:
    for table in sorted(folder.resolve().glob("universities/*/cases.csv")):
        yield from (case for case in list(cases(table.parent))[PARTS[part]] if case.known is not None)


def name(case: Case) -> str:
    return "+".join(path.stem for path in case.paths)


def compare(chosen: list[Case], ours: Checkout, theirs: Checkout) -> Iterator[Row]:
    for checkout in (ours, theirs):
        checkout.measure(chosen[0])
    for case in chosen:
        row = Row(case, ours.measure(case), theirs.measure(case))
        figures = zip(Seconds._fields, row.ours, row.theirs, strict=True)
        text = "   ".join(f"{kind} {a:5.2f} s / {b:5.2f} s = {a / b:.2f}" for kind, a, b in figures)
        print(f"{name(case):32} {text}", flush=True)
        yield row


def summarise(title: str, rows: list[Row]) -> None:
    for index, kind in enumerate(Seconds._fields):
        ours, theirs = sum(row.ours[index] for row in rows), sum(row.theirs[index] for row in rows)
        ratios = [(row.ours[index] / row.theirs[index], name(row.case)) for row in rows]
        print(
            f"{title:5} {kind:5} {len(rows):2} cases, {ours:6.1f} s / {theirs:6.1f} s = {ours / theirs:.2f}, "
            f"geometric mean {geometric_mean(ratio for ratio, _ in ratios):.2f}, "
            f"worst {max(ratios)[0]:.2f} ({max(ratios)[1]})"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--beside", type=Path, required=True, metavar="CHECKOUT")
    parser.add_argument("--part", choices=PARTS, default="all")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every Nth case of the part")
    options = parser.parse_args()
    chosen = list(solvable(options.folder, options.part))[:: options.every]
    with tempfile.TemporaryDirectory() as scratch:
        ours, theirs = Checkout(Path(__file__).parents[1], scratch), Checkout(options.beside, scratch)
        with ours.warm, theirs.warm:
            rows = list(compare(chosen, ours, theirs))
    for university in sorted({row.case.paths[0].parent for row in rows}):
        summarise(university.name, [row for row in rows if row.case.paths[0].parent == university])
    summarise("all", rows)


if __name__ == "__main__":
    main()
