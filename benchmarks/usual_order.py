"""Hides the official plan of real curricula, and sees how close `typical` comes to it.

python -m benchmarks.usual_order FOLDER [--goal GOAL]

FOLDER holds `curricula/` and `curricula-expected.csv`. The Term column is removed, the rows are shuffled
and the ids drawn anew, since they often count the courses in their official order.
"""

import argparse
import csv
import io
import random
import re
import sys
import tempfile
from pathlib import Path
from statistics import mean, median

from scipy.stats import spearmanr

from benchmarks.timing import run_plan
from studyplanner.curriculum.formats import read_programme
from studyplanner.files import decode

LEAST_CORRELATION, MOST_FAR_OFF = 0.75, 0.06
ID, REQUISITES = 0, (4, 5, 6)


def hidden(content: bytes, seed: str) -> tuple[str, dict[str, str]]:
    """The curriculum with no trace of its order, and each new id's old one."""
    rows = list(csv.reader(io.StringIO(decode(content, seed))))
    start = next(at for at, row in enumerate(rows) if row and row[0].strip() == "Course ID")
    term = [cell.strip() for cell in rows[start]].index("Term")
    courses = [row for row in rows[start:] if row and row[ID].strip().isdigit()]
    random.Random(seed).shuffle(courses)
    ids = {row[ID].strip(): str(number) for number, row in enumerate(courses, 1)}
    for row in courses:
        for column in (ID, *REQUISITES):
            row[column] = re.sub(r"\d+", lambda found: ids[found[0]], row[column])
    output = io.StringIO()
    above = [row for row in rows[:start] if row and row[0].strip() != "Degree Plan"]
    csv.writer(output).writerows([*above, *(row[:term] for row in (rows[start], *courses))])
    return output.getvalue(), {new: old for old, new in ids.items()}


def measure(path: Path, cap: str, goal: str) -> tuple[float, int, int, float]:
    """The rank correlation, the courses that are two years off, all courses, and the seconds."""
    official, _ = read_programme(path.read_bytes(), path.name)
    text, old_ids = hidden(path.read_bytes(), path.name)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, path.name).write_text(text, encoding="utf-8")
        plan, seconds = run_plan(Path(folder, path.name), "--max-credits", cap, "--goal", goal)
    pairs = [
        (number, official.by_code[old_ids[code]].usual_term or 0)
        for number, term in enumerate(plan["terms"], 1)
        for code in term["courses"]
    ]
    far = sum(abs(ours - theirs) >= 2 * len(official.seasons) for ours, theirs in pairs)
    return spearmanr(*zip(*pairs, strict=True)).statistic, far, len(pairs), seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--goal", default="typical")
    options = parser.parse_args()
    rows = []
    for case in csv.DictReader((options.folder / "curricula-expected.csv").read_text().splitlines()):
        rows.append(measure(options.folder / "curricula" / case["file"], case["max_credits"], options.goal))
        print("{:40.40} {:5.2f}, {:2} of {} two years off, {:.2f} s".format(case["file"], *rows[-1]))
    correlations, far, courses, seconds = zip(*rows, strict=True)
    correlation, far_off = mean(correlations), sum(far) / sum(courses)
    print(f"rank correlation {correlation:.3f}; two years off {far_off:.1%}")
    print(f"seconds: median {median(seconds):.2f}, most {max(seconds):.2f}")
    return int(correlation < LEAST_CORRELATION or far_off > MOST_FAR_OFF)


if __name__ == "__main__":
    sys.exit(main())
