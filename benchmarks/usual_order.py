"""Hides the official plan of real curricula, and sees how close `typical` comes to it.

python -m benchmarks.usual_order FOLDER [--goal GOAL] [--form FORM ...]

FOLDER holds degree plans in the format of Curricular Analytics, itself or in `curricula/`. The Term column is
removed, the rows are shuffled and the ids drawn anew, since they often count the courses in their official
order. The cap is the official plan's heaviest term. A form other than `whole` hides more.
"""

import argparse
import csv
import io
import random
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

from django.core.management import CommandError
from scipy.stats import spearmanr

from benchmarks.curricula import heaviest_term
from benchmarks.timing import run_plan
from studyplanner.curriculum.formats import read_programme
from studyplanner.files import decode

LEAST_CORRELATION, MOST_FAR_OFF = 0.75, 0.06
ID, TITLE, REQUISITES = 0, slice(1, 4), (4, 5, 6)
CODE = re.compile(r"\b[A-Za-z]+ ?\d[\dX]{2,}[A-Z]*|\b(?!GE|UD)[A-Z]{2,4} \d+[A-Z]*")

# From a course's name, prefix and number, the name that it gets. The other two cells are emptied.
FORMS: dict[str, Callable[[str, str, str], str] | None] = {
    "whole": None,
    "code-in-name": lambda name, *code: f"{name} ({' '.join(code)})" if all(code) else name,
    "no-names": lambda name, *code: " ".join(code) if all(code) else name,
    "no-numbers": lambda name, *_: CODE.sub("", name).strip(" /*") or "Course",
    "bare": lambda *_: "Course",
}


class Row(NamedTuple):
    name: str
    correlation: float
    far_off: int
    """The courses that are two years off, or more."""
    courses: int
    seconds: float


def hidden(content: bytes, seed: str, form: str = "whole") -> tuple[str, dict[str, str]]:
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
        if rename := FORMS[form]:
            row[TITLE] = rename(*row[TITLE]), "", ""
    output = io.StringIO()
    above = [row for row in rows[:start] if row and row[0].strip() != "Degree Plan"]
    csv.writer(output).writerows([*above, *(row[:term] for row in (rows[start], *courses))])
    return output.getvalue(), {new: old for old, new in ids.items()}


def measure(path: Path, goal: str, form: str) -> Row:
    official, _ = read_programme(path.read_bytes(), path.name)
    text, old_ids = hidden(path.read_bytes(), path.name, form)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, path.name).write_text(text, encoding="utf-8")
        cap = heaviest_term(official)
        plan, seconds = run_plan(Path(folder, path.name), "--max-credits", cap, "--goal", goal)
    pairs = [
        (number, official.by_code[old_ids[code]].usual_term or 0)
        for number, term in enumerate(plan["terms"], 1)
        for code in term["courses"]
    ]
    far = sum(abs(ours - theirs) >= 2 * len(official.seasons) for ours, theirs in pairs)
    return Row(path.name, spearmanr(*zip(*pairs, strict=True)).statistic, far, len(pairs), seconds)


def summarise(form: str, rows: list[Row]) -> bool:
    """Says whether the targets are met."""
    correlation, worst = mean(row.correlation for row in rows), min(rows, key=lambda row: row.correlation)
    far_off = sum(row.far_off for row in rows) / sum(row.courses for row in rows)
    backwards, seconds = sum(row.correlation < 0 for row in rows), [row.seconds for row in rows]
    print(
        f"{form}, {len(rows)} curricula: rank correlation {correlation:.3f}; two years off {far_off:.1%}; "
        f"{backwards} backwards; worst {worst.correlation:.2f} ({worst.name})\n"
        f"seconds: median {median(seconds):.2f}, most {max(seconds):.2f}"
    )
    return correlation >= LEAST_CORRELATION and far_off <= MOST_FAR_OFF and not backwards


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--goal", default="typical")
    parser.add_argument("--form", nargs="+", choices=FORMS, default=["whole"])
    options, verdicts = parser.parse_args(), []
    paths = sorted(options.folder.glob("curricula/*.csv")) or sorted(options.folder.glob("*.csv"))
    for form in options.form:
        rows = []
        for path in paths:
            try:
                rows.append(measure(path, options.goal, form))
            except CommandError as error:
                print(f"{path.name:40.40} left out: {error}")
                continue
            print("{:40.40} {:5.2f}, {:2} of {} two years off, {:.2f} s".format(*rows[-1]), flush=True)
        verdicts.append(summarise(form, rows))
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
