"""Plans for the students of a past term from the log as it then stood, and sees which electives they took.

python -m benchmarks.likely_electives FOLDER [--as-of TERM ...] [--every N]

FOLDER holds `logs/ufrn-bsi.csv` and `programmes/ufrn-bsi.yaml`. Beside our electives stand as many of the
most popular ones that each student had not passed: over the whole log, and over its last two years.
"""

import argparse
import csv
import io
import json
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

from django.core.management import call_command

from benchmarks.timing import run_plan
from studyplanner.curriculum.formats import read_programme

RECENT_TERMS = 4
LEAST_SHARE = 0.9


def measure(folder: Path, as_of: str, every: int, scratch: Path) -> bool:
    path = folder / "programmes" / "ufrn-bsi.yaml"
    programme, _ = read_programme(path.read_bytes(), path.name)
    compulsory = {code for area in programme.areas() if area.all for code in area.courses}
    rows = list(csv.DictReader((folder / "logs" / "ufrn-bsi.csv").read_text().splitlines()))
    past = [row for row in rows if row["term"] <= as_of]
    later = {(row["student"], row["course"]) for row in rows if row["term"] > as_of}
    recent = sorted({row["term"] for row in past})[-RECENT_TERMS:]
    popular = {
        name: Counter(
            row["course"] for row in past if row["course"] not in compulsory and row["term"] >= since
        )
        for name, since in (("ever", ""), ("lately", recent[0]))
    }
    with (scratch / "log.csv").open("w", newline="") as file:
        csv.writer(file).writerows([list(rows[0]), *(row.values() for row in past)])
    run_plan(path)
    mined = ["--programme", path, "--output", scratch / "mined.json"]
    call_command("mine", *map(str, [scratch / "log.csv", *mined]), stdout=io.StringIO())
    records = defaultdict(list)
    for row in past:
        records[row["student"]].append(row)
    taken, planned, stopped = Counter[str](), 0, 0
    for student in sorted({row["student"] for row in past if row["term"] == as_of})[::every]:
        (scratch / "student.json").write_text(json.dumps(student_file(records[student], as_of)))
        files = ["--student", scratch / "student.json", "--defaults", scratch / "mined.json"]
        plan, _ = run_plan(path, *files, "--goal", "typical")
        ours = [code for term in plan["terms"] for code in term["courses"] if code not in compulsory]
        passed = {row["course"] for row in records[student] if row["outcome"] == "pass"}
        choices = {
            name: [c for c, _ in counts.most_common() if c not in passed] for name, counts in popular.items()
        }
        for name, codes in {"ours": ours, **choices}.items():
            taken[name] += sum((student, code) in later for code in codes[: len(ours)])
        planned, stopped = planned + len(ours), stopped + sum(code not in popular["lately"] for code in ours)
    shares = ", ".join(f"{name} {count / planned:.1%}" for name, count in taken.items())
    print(f"{as_of}: {planned} electives, {stopped} not run for two years; then taken: {shares}")
    return not stopped and taken["ours"] >= LEAST_SHARE * max(taken["ever"], taken["lately"])


def student_file(record: list[dict[str, str]], as_of: str) -> dict[str, object]:
    return {
        "start": "second" if as_of.endswith(".1") else "first",
        "term_number": len({row["term"] for row in record}) + 1,
        "passed": [row["course"] for row in record if row["outcome"] == "pass"],
        "failed": [row["course"] for row in record if row["outcome"] != "pass"],
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--as-of", nargs="+", default=["2014.2", "2015.2", "2016.2", "2017.2", "2018.2"])
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth student only")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        met = [measure(options.folder, as_of, options.every, Path(scratch)) for as_of in options.as_of]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
