"""Times reading each programme of a folder, beside PyYAML's C loader, and auditing hand-made plans for it.

python -m benchmarks.reading_and_audit FOLDER
"""

import argparse
import random
import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import yaml

from studyplanner.curriculum.audit import Auditor, CourseIndex
from studyplanner.curriculum.formats import read_programme
from studyplanner.curriculum.plan import Request, Schedule
from studyplanner.curriculum.programme import Programme

READS = 5
AUDITS = 200
TERMS = 6


def milliseconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return (time.process_time() - start) * 1000


def hand_made(programme: Programme, catalogue: CourseIndex, rng: random.Random) -> Schedule:
    """A few courses of each area in random terms, so that every audit has to assign them anew."""
    codes: dict[str, None] = {}
    for area in programme.areas():
        listed = catalogue.listed(area.courses, area.excepted)
        codes |= dict.fromkeys(rng.sample(listed, min(len(listed), rng.randint(1, 10))))
    order = rng.sample(list(codes), min(len(codes), 40))
    return tuple(tuple(order[term::TERMS]) for term in range(TERMS))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    print(f"{'file':36}{'courses':>8}{'read ms':>9}{'/ PyYAML':>10}{'audit ms':>10}{'95th':>7}")
    for path in sorted(parser.parse_args().folder.glob("*.yaml")):
        content = path.read_bytes()
        ours = min(milliseconds(partial(read_programme, content, path.name)) for _ in range(READS))
        plain = min(milliseconds(partial(yaml.load, content, yaml.CSafeLoader)) for _ in range(READS))
        programme, _ = read_programme(content, path.name)
        auditor, rng = Auditor(Request(programme)), random.Random(1)
        schedules = [hand_made(programme, auditor.course_index, rng) for _ in range(AUDITS)]
        audits = [milliseconds(partial(auditor.audit, schedule)) for schedule in schedules]
        median, slow = statistics.median(audits), statistics.quantiles(audits, n=20)[-1]
        print(
            f"{path.name:36}{len(programme.courses):8}{ours:9.0f}"
            f"{ours / plain:10.2f}{median:10.1f}{slow:7.1f}"
        )


if __name__ == "__main__":
    main()
