"""Compares our Curricular Analytics metrics with those published in each CSV of a folder.

python -m benchmarks.curricular_metrics FOLDER
"""

import argparse
import sys
from dataclasses import asdict
from pathlib import Path

from studyplanner.curriculum.formats import read_programme
from studyplanner.curriculum.metrics import curricular_metrics
from studyplanner.files import parse_number, read_table

COLUMNS = {name: (name,) for name in ("course id", "complexity", "blocking", "delay", "centrality")}


def differences(path: Path) -> tuple[int, list[str]]:
    """How many values were compared, and those that differ."""
    content = path.read_bytes()
    metrics = curricular_metrics(read_programme(content, path.name)[0])
    table = read_table(content, path.name)
    header = table.header(COLUMNS, required=COLUMNS)
    if header is None:
        sys.exit(f"{path} has no published metrics")
    compared, found = 0, []
    for published in map(header.cells, table.rows[header.index + 1 :]):
        code = published["course id"]
        for name, ours in asdict(metrics[code]).items():
            compared += 1
            if ours != parse_number(published[name]):
                found.append(f"  course {code}, {name}: ours {ours}, published {published[name]}")
    return compared, found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    total = wrong = 0
    for path in sorted(parser.parse_args().folder.glob("*.csv")):
        compared, found = differences(path)
        print(f"{path.name}: {compared - len(found)} of {compared} equal", *found, sep="\n")
        total, wrong = total + compared, wrong + len(found)
    print(f"{total - wrong} of {total} values equal")
    sys.exit(bool(wrong or not total))


if __name__ == "__main__":
    main()
