"""Registration week on one machine, with the goal `typical`.

python -m benchmarks.load [--university FOLDER] [--workers 1] [--burst 30] [--seconds 20] [--pages 4]

It plans the demo, or mixed degrees of the university in FOLDER. A burst measures plans per second,
bare through the API and with all that a plan's page shows at first. Then students arrive at random, at twice
the bare rate. One in `--pages` of them uses the pages and the others the API, since on one small machine
the pages of all would leave the workers no core.
"""

import argparse
import math
import random
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import islice
from pathlib import Path

from benchmarks.load_cluster import PATIENCE_SECONDS, Cluster
from benchmarks.load_students import Asker, Visit, demo_students, mixed_students
from tests.servers import Browser

DEGREES = 8
LEAST_SHARE, LONGEST_WAIT = 0.7, 3


def burst(cluster: Cluster, students: list[Asker], *, on_pages: bool) -> float:
    """Plans per second."""
    with cluster.paused():
        for student in students:
            Visit(Browser(cluster.port), on_pages).ask(student)
    return len(students) / cluster.drain()[1]


def rush(cluster: Cluster, students: list[Asker], seconds: float, every: int) -> bool:
    arrivals, start = random.Random(1), time.monotonic()

    def arrive(number: int, after: float) -> Visit:
        time.sleep(max(0, start + after - time.monotonic()))
        visit = Visit(Browser(cluster.port), on_pages=number % every == 0)
        visit.wait_for_a_plan(visit.ask(students[number]), PATIENCE_SECONDS)
        return visit

    # No `with`: after Ctrl-C it would wait for the students, who leave only once the servers have stopped.
    pool = ThreadPoolExecutor(len(students))
    visits = list(pool.map(arrive, range(len(students)), [arrivals.uniform(0, seconds) for _ in students]))
    statuses = cluster.drain()[0]
    errors = sum(status >= 400 for visit in visits for status in visit.statuses)
    lost = len(students) - statuses.total() + statuses["lost"]
    print(f"{len(students)} students in {seconds:g} s: {lost} lost, {errors} answers of 4xx or 5xx")
    print(f"All plans final after {time.monotonic() - start:.0f} s: {dict(statuses)}")
    times = defaultdict(list)
    for visit in visits:
        times["first plan, " + ("pages" if visit.on_pages else "API")].append(visit.waited)
        for kind, taken in visit.times:
            times[kind].append(taken)
    print("| Wait for | Count | Median, ms | 95th percentile, ms |\n|---|---|---|---|")
    for kind, values in sorted(times.items()):
        median, slow = (1000 * quantile(values, share) for share in (0.5, 0.95))
        print(f"| {kind} | {len(values)} | {median:.0f} | {slow:.0f} |")
    return quantile([visit.waited for visit in visits], 0.95) <= LONGEST_WAIT and not lost and not errors


def quantile(values: list[float], share: float) -> float:
    return sorted(values)[math.ceil(share * len(values)) - 1]


def students_of(cluster: Cluster, *, mixed: bool) -> Iterator[Asker]:
    stored = cluster.query(
        "SELECT id, code FROM catalog_programme WHERE stands_alone ORDER BY code"
    ).fetchall()
    with Browser(cluster.port) as browser:
        drawn = random.Random(1).sample(stored, min(DEGREES, len(stored)))
        degrees = [(number, browser.get(f"/api/v1/programmes/{code}").json()) for number, code in drawn]
        if mixed:
            return mixed_students(degrees)
        catalogue = browser.get(f"/api/v1/catalogues/{degrees[0][1]['catalogue']}").json()
    return demo_students(degrees[0], catalogue["courses"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--university", type=Path, metavar="FOLDER")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--burst", type=int, default=30)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--pages", type=int, default=4)
    options = parser.parse_args()
    with ExitStack() as stack:
        cluster = Cluster(stack, options.university, options.workers)
        students = students_of(cluster, mixed=options.university is not None)
        for student in islice(students, DEGREES * options.workers):  # Each process reads each programme once.
            Visit(Browser(cluster.port), on_pages=True).ask(student)
        cluster.drain()
        same = list(islice(students, options.burst))
        bare, shown = (burst(cluster, same, on_pages=on_pages) for on_pages in (False, True))
        print(f"Plans per second: {bare:.2f} bare, {shown:.2f} with the first view ({shown / bare:.0%})")
        crowd = list(islice(students, math.ceil(2 * bare * options.seconds)))
        met = rush(cluster, crowd, options.seconds, options.pages)
    raise SystemExit(0 if met and shown >= LEAST_SHARE * bare else 1)


if __name__ == "__main__":
    main()
