"""Reading and packing a large log, beside Python's CSV reader alone: `python -m benchmarks.log_reading`."""

import argparse
import csv
import gzip
import io
import random
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from mining.logs.choices import LogChoices
from mining.logs.limits import MAX_BYTES
from mining.logs.log import CleanedLog
from mining.logs.xes import write_xes
from studyplanner.diagnostics import InputError
from studyplanner.history.importing.files import open_sheet, read_sheet, usable_log

Result = TypeVar("Result")


def random_log(rows: int, dated: bool) -> bytes:
    """Thirty attempts a student over 300 courses, with terms and outcomes or with dates and grades."""
    chance = random.Random(1)
    lines = ["student;course;date;grade" if dated else "student;course;term;outcome"]
    for row in range(rows):
        year, half = divmod(4020 + row // 30 % 20 + row % 30 // 5, 2)
        when = f"{chance.randint(1, 28)}.{2 + 5 * half}.{year}" if dated else f"{year}.{half + 1}"
        result = chance.choice(["1,3", "2,7", "4,0", "5,0"] if dated else ["pass", "pass", "fail"])
        lines.append(f"{100000 + row // 30};C{chance.randrange(300)};{when};{result}")
    return "\n".join(lines).encode()


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def read(content: bytes) -> CleanedLog:
    return usable_log(read_sheet(open_sheet(content, "log"), "log", LogChoices(), None), "log")


def report(name: str, content: bytes, baseline: float) -> CleanedLog:
    log, reading = timed(lambda: read(content))
    packed, packing = timed(log.to_bytes)
    figures = len(content) / 2**20, reading, reading / baseline, packing, len(packed) / 2**20
    print(f"| {name} | {len(log.rows):,} |", *(f"{figure:.1f} |" for figure in figures))
    return log


def refuse(content: bytes) -> None:
    with suppress(InputError):
        read(content)
        raise SystemExit("an archive past the limit was read")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows
    content = random_log(rows, dated=False)
    _, baseline = timed(lambda: list(csv.reader(io.StringIO(content.decode()), delimiter=";")))
    print("| Log | Rows | MB | Read, CPU s | × `csv.reader` | Pack, CPU s | Stored MB |" + "\n|" + "---|" * 7)
    log = report("CSV, terms and outcomes", content, baseline)
    report("CSV, dates and grades", random_log(rows, dated=True), baseline)
    tenth = CleanedLog(log.rows.head(rows // 10), log.courses, log.terms)
    report("XES", b"".join(write_xes(tenth)), baseline / 10)
    bomb = gzip.compress(bytes(MAX_BYTES)) * 50
    _, seconds = timed(lambda: refuse(bomb))
    print(f"\nAn archive that unpacks to 50 times the limit is refused in {seconds:.1f} s.")


if __name__ == "__main__":
    main()
