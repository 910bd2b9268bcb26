"""Plans the balanced academic curriculum problems and the four real programmes, whose optima are known.

python -m benchmarks.known_optima FOLDER

FOLDER holds `bacp/` and `programmes/`. The exit status is 1 if an optimum is missed or not proved.
"""

import argparse
import csv
import resource
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from statistics import median

from benchmarks.timing import run_plan

PROGRAMMES = {
    "potsdam-cognitive-systems": {"terms": 4, "credits": 120, "peak": 30},
    "ost-informatik": {"terms": 6, "credits": 180, "shortfall": 0, "peak": 30},
    "ufrn-bsi": {"terms": 8, "credits": 146},
    "unsw-computer-science": {"terms": 8, "credits": 144, "peak": 18},
}


def check(programme: Path, expected: Mapping[str, int], *flags: object) -> tuple[bool, float]:
    plan, seconds = run_plan(programme, *flags)
    reached = plan["status"] == "optimal" and expected.items() <= plan["score"].items()
    print(f"{programme.stem:28} {'proved' if reached else 'MISSED'} {seconds:5.2f} s  {plan['score']}")
    return reached, seconds


def bacp(folder: Path) -> Iterator[tuple[bool, float]]:
    for case in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        programme, student = (folder / f"{case['instance']}{ending}" for ending in (".json", ".student.json"))
        yield check(programme, {"peak": int(case["peak"])}, "--student", student, "--goal", "balanced")


def programmes(folder: Path) -> Iterator[tuple[bool, float]]:
    for name, expected in PROGRAMMES.items():
        defaults = folder / f"{name}.defaults.json"
        yield check(
            folder / f"{name}.yaml", expected, *(["--defaults", defaults] if defaults.exists() else [])
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    run_plan(folder / "programmes" / f"{next(iter(PROGRAMMES))}.yaml")  # Start-up is not measured.
    reached, seconds = zip(*bacp(folder / "bacp"), strict=True)
    print(
        f"{sum(reached)} of {len(reached)} optima; median {median(seconds):.2f} s, most {max(seconds):.2f} s"
    )
    real = [ok for ok, _ in programmes(folder / "programmes")]
    print(f"peak memory of the whole run: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
    return int(not all([*reached, *real]))


if __name__ == "__main__":
    sys.exit(main())
