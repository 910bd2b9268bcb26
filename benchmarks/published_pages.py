"""Converts saved pages of requirements, each alone, and has the planner decide their labelled facts.

    python -m benchmarks.published_pages FOLDER [NAME ...]

Beside each NAME.html lies NAME.labels.json. Its facts are about all valid plans: `compulsory` codes,
`optional` codes, groups with `one_of` them, `at_least` so many courses or credits of a group, and
`total_credits`. A total also holds as a check that gives the figure, since a page's rows seldom reach it.
"""

import argparse
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from studyplanner.curriculum.converting import CATALOGUE_FILE, ConversionResult, convert
from studyplanner.curriculum.formats import catalogue_from_data, programme_from_data
from studyplanner.curriculum.formats.values import normalise_code
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.search import find_any
from studyplanner.curriculum.student import Student


def loaded(conversion: ConversionResult) -> Programme:
    catalogue, _warnings = catalogue_from_data(conversion.catalogue, CATALOGUE_FILE)
    [data] = conversion.programmes.values()
    return programme_from_data(data, catalogues=lambda _name: catalogue)[0]


def has_plan(programme: Programme, banned: Iterable[str] = ()) -> bool | None:
    """None where the search ran out of time, which makes no fact hold."""
    status = find_any(Request(programme, Student(banned=tuple(banned))), time_limit=30).status
    return None if status == "unknown" else status != "impossible"


def facts(programme: Programme, labels: dict[str, Any]) -> Iterator[tuple[str, bool]]:
    spellings = {normalise_code(code): code for code in programme.by_code}

    def known(codes: Iterable[str]) -> list[str]:
        return [spellings[normalise_code(code)] for code in codes if normalise_code(code) in spellings]

    for code in labels["compulsory"]:
        yield f"compulsory {code}", has_plan(programme, known([code])) is False
    for code in labels["optional"]:
        yield f"optional {code}", has_plan(programme, known([code])) is True
    for group in labels["one_of"]:
        yield f"one of {', '.join(group)}", has_plan(programme, known(group)) is False
    for amount, group in labels["at_least"]:
        yield f"{amount} of {', '.join(group)}", has_plan(_below(programme, amount, known(group))) is False
    if total := labels.get("total_credits"):
        is_checked = any(re.search(rf"\b{total}\b", area.check) for area in programme.areas())
        yield f"total {total}", programme.total_credits == total if programme.total_credits else is_checked


def _below(programme: Programme, amount: str, codes: list[str]) -> Programme:
    """With a ceiling just below the amount."""
    number, unit = amount.split()
    ceiling = Area("Ceiling", tuple(codes), shared=True)
    if unit.startswith("course"):
        ceiling = replace(ceiling, max_courses=int(number) - 1)
    else:
        ceiling = replace(ceiling, max_credits=Decimal(number) - Decimal("0.01"))
    return replace(programme, requirements=(*programme.requirements, ceiling))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help="only these pages")
    options = parser.parse_args()
    held = count = 0
    for path in sorted(options.folder.glob("*.labels.json")):
        name = path.name.removesuffix(".labels.json")
        if options.names and name not in options.names:
            continue
        page = path.with_name(f"{name}.html")
        conversion = convert([(page.name, page.read_bytes())])
        programme = loaded(conversion)
        is_planned = bool(has_plan(programme))
        found = list(facts(programme, json.loads(path.read_bytes())))
        wrong = [fact for fact, holds in found if not (holds and is_planned)]
        held, count = held + len(found) - len(wrong), count + len(found)
        doubts = sum(bool(item.programme) for item in conversion.review)
        plan = "a plan" if is_planned else "NO PLAN"
        print(f"{name}: {plan}, {len(found) - len(wrong)} of {len(found)} facts, {doubts} to review")
        for fact in wrong:
            print(f"    fails: {fact}")
    print(f"{held} of {count} facts hold")


if __name__ == "__main__":
    main()
