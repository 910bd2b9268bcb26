"""Checks through the `plan` command that a student who passes a year as planned keeps the rest exactly.

python -m benchmarks.returning FOLDER [--degrees N] [--goal GOAL ...]

FOLDER holds `universities/`, as for `benchmarks.universities`. The demo is tried, and so many degrees of each
university, drawn with a fixed seed. The times are those of the searches.
"""

import argparse
import json
import random
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, get_args

from benchmarks.universities import cases
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.plan import Goal
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.management.programme_files import ProgrammeFiles

ROOT = Path(__file__).parent.parent
DEMO = ROOT / "studyplanner/demo/data/programme.yaml"
Data = dict[str, Any]


def degrees(folder: Path, count: int) -> Iterator[Path]:
    yield DEMO
    for university in sorted((folder / "universities").iterdir()):
        paths = sorted({case.paths[0] for case in cases(university) if case.known and len(case.paths) == 1})
        yield from random.Random(university.name).sample(paths, min(count, len(paths)))


def plan(path: Path, goal: str, **files: Data) -> Data:
    with TemporaryDirectory() as folder:
        command = [sys.executable, str(ROOT / "manage.py"), "plan", str(path), "--json", "--goal", goal]
        for flag, data in files.items():
            Path(folder, flag).write_text(json.dumps(data))
            command += [f"--{flag}", str(Path(folder, flag))]
        answer: Data = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return answer


def a_year_later(programme: Programme, first: Data) -> Data:
    """The student file of someone who has done the plan's first year."""
    over, calendar = len(programme.seasons), Calendar(programme, Student())
    record = []
    for number, term in enumerate(first["terms"][:over], 1):
        for code in term["courses"]:
            left = calendar.terms_left(number, programme.by_code[code].duration, over)
            status = {"status": "in_progress", "terms_left": left} if left else {}
            record.append({"course": code, "term": str(number), **status})
    return {
        "year": first["terms"][0]["year"] + 1,
        "term_number": calendar.study_term(over + 1),
        "record": record,
    }


def is_kept(first: Data, second: Data, over: int) -> bool:
    def shown(term: Data) -> list[object]:
        return [term["season"], term["year"], term["credits"], sorted(term["courses"]), sorted(term["open"])]

    same_terms = list(map(shown, first["terms"][over:])) == list(map(shown, second["terms"]))
    return same_terms and first.get("open_choices") == second.get("open_choices")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--degrees", type=int, default=5, metavar="N")
    parser.add_argument("--goal", choices=get_args(Goal), nargs="+", default=["typical", "recommended"])
    options, files, rows = parser.parse_args(), ProgrammeFiles(), []
    for path in degrees(options.folder, options.degrees):
        programme = files.combined(str(path), [])
        for goal in options.goal:
            first = plan(path, goal)
            second = plan(path, goal, student=a_year_later(programme, first), near=first)
            kept = is_kept(first, second, len(programme.seasons))
            rows.append((kept, second["seconds"]))
            print(
                f"{path.parent.name + '/' + path.stem:24} {goal:12} {'kept' if kept else 'CHANGED':8}"
                f"first {first['seconds']:5.2f} s, then {second['seconds']:5.2f} s, "
                f"{len(second['terms'])} terms, fewest {second.get('fewest_terms')}",
                flush=True,
            )
    same, seconds = sum(row[0] for row in rows), [row[1] for row in rows]
    print(f"{same} of {len(rows)} kept; median {median(seconds):.2f} s, most {max(seconds):.2f} s")
    return int(same < len(rows))


if __name__ == "__main__":
    sys.exit(main())
