"""Converts published course catalogues with no flag, and compares their prerequisites with labels.

python -m benchmarks.published FOLDER [NAME ...] [--show]

FOLDER has each catalogue as NAME.csv or NAME.json, with NAME.labels.json beside it: the number of `courses`,
and `labels`, each with a `code` and the `readings` that are right for it. `--show` prints those not right.
"""

import argparse
import io
import json
import os
import random
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import django
from django.core.management import call_command

from studyplanner.curriculum.converting import CATALOGUE_FILE
from studyplanner.curriculum.converting.answers import codes_in
from studyplanner.curriculum.formats import read_catalogue
from studyplanner.curriculum.formats.rule_data import rule_to_data
from studyplanner.curriculum.formats.values import normalise_code

NOT_TAKEN, SAME_TERM, PASSED = range(3)
MOST_RECORDS = 20_000


def lets_in(rule: Any, record: Mapping[str, int], *, in_choice: bool = False) -> bool | None:
    """None for a condition that is no course, which is set aside."""
    if isinstance(rule, str):
        return record[normalise_code(rule)] == PASSED
    if isinstance(rule, list):
        rule = {"all": rule}
    if "course" in rule:
        return lets_in(rule["course"], record)
    if "concurrent" in rule:
        return record[normalise_code(rule["concurrent"])] != NOT_TAKEN
    if "all" in rule:
        parts = [lets_in(inner, record, in_choice=in_choice) for inner in rule["all"]]
        return None if parts and set(parts) == {None} else False not in parts
    if "any" in rule or "at_least" in rule:
        parts = [lets_in(inner, record, in_choice=True) for inner in rule.get("any", rule.get("of"))]
        return None if set(parts) == {None} else parts.count(True) >= rule.get("at_least", 1)
    return False if in_choice and rule.keys() & {"permission", "check", "average"} else None


def records(codes: list[str]) -> Iterator[dict[str, int]]:
    """All, or for many courses a seeded sample, from nearly empty records to nearly full ones."""
    if 3 ** len(codes) <= MOST_RECORDS:
        yield from (dict(zip(codes, states, strict=True)) for states in product(range(3), repeat=len(codes)))
        return
    chance = random.Random(1)
    for _ in range(MOST_RECORDS):
        weights = [chance.random() ** 3 for _state in range(3)]
        yield dict(zip(codes, chance.choices(range(3), weights, k=len(codes)), strict=True))


def is_same(one: Any, other: Any) -> bool:
    codes = sorted(set(map(normalise_code, codes_in([one, other]))))
    return all((lets_in(one, each) is False) == (lets_in(other, each) is False) for each in records(codes))


def measure(path: Path, *, show: bool) -> None:
    with TemporaryDirectory() as folder:
        output, started = io.StringIO(), time.process_time()
        call_command("convert", str(path), "--output", folder, "--json", stdout=output, stderr=io.StringIO())
        converted = time.process_time()
        catalogue = read_catalogue((Path(folder) / CATALOGUE_FILE).read_bytes(), CATALOGUE_FILE)[0]
        converting, reading = converted - started, time.process_time() - converted
    review = json.loads(output.getvalue())["review"]
    missing = {
        item["course"] for item in review if item["key"] == "offered" and item["text"] == item["course"]
    }
    reviewed = {normalise_code(item["course"]) for item in review if item["key"] == "requires"}
    courses = {
        normalise_code(course.code): course for course in catalogue.courses if course.code not in missing
    }
    print(
        f"{path.name}: {len(courses)} courses and {len(missing)} only named; {len(review)} items to review, "
        f"{len(reviewed)} courses' prerequisites among them; "
        f"{converting:.1f} s, {converting / reading:.1f} times reading"
    )
    if not (labelled := path.with_suffix(".labels.json")).exists():
        return
    truth, verdicts = json.loads(labelled.read_text("utf-8")), Counter[str]()
    for label in truth["labels"]:
        course, is_listed = (
            courses.get(normalise_code(label["code"])),
            normalise_code(label["code"]) in reviewed,
        )
        rule = [rule_to_data(course.requires)] if course and course.requires else []
        rule += [{"concurrent": code} for code in course.together] if course else []
        is_right = course and any(is_same(rule, reading) for reading in label["readings"])
        verdict = "right" if is_right else "reviewed" if is_listed else "wrong"
        verdicts.update([verdict, *["in review"] * is_listed])
        if show and (is_listed or not is_right):
            print(f"  {verdict}: {label['code']}: {label['text']}")
            print(f"    ours {rule}\n    label {label['readings']}")
    total = len(truth["labels"])
    shares = (f"{verdicts[each] / total:.0%} {each}" for each in ("right", "reviewed", "wrong", "in review"))
    print(f"  {len(courses) / truth['courses']:.1%} of the courses; of {total} labels {', '.join(shares)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", metavar="NAME", help="only these catalogues")
    parser.add_argument(
        "--show", action="store_true", help="print each label that is not right, or in review"
    )
    options = parser.parse_args()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "studyplanner.settings")
    django.setup()
    for path in sorted(options.folder.iterdir()):
        is_catalogue = path.suffix in (".csv", ".json", ".xlsx") and not path.name.endswith(".labels.json")
        if is_catalogue and path.stem in (options.names or [path.stem]):
            measure(path, show=options.show)


if __name__ == "__main__":
    main()
