"""Registration week on one machine: gunicorn, PostgreSQL, Redis and workers on loopback, with the demo.

python -m benchmarks.load [--students 200] [--seconds 60] [--burst 30]

First the students arrive at random within the given time and use the pages, with two workers behind them.
Then a burst of requests measures plans per second with two workers and with one. A worker is one process,
under `nice`, as it should be wherever it shares cores with the web server.
"""

import argparse
import math
import os
import random
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from tempfile import TemporaryDirectory

import psycopg

from benchmarks.load_students import Record, Visit, different_records
from tests.servers import Browser, Postgres, Redis, Site, free_port
from tests.waiting import until

CAMPUS = 40_000
PLANS_EACH = 5
SHARE_IN_PEAK_HOUR = 0.10
UTILISATION = 0.7
PAGE_SECONDS = 0.3
PATIENCE_SECONDS = 600


class Cluster:
    def __init__(self, stack: ExitStack) -> None:
        postgres, redis = stack.enter_context(Postgres(durable=True)), stack.enter_context(Redis())
        folder = stack.enter_context(TemporaryDirectory())
        site = Site(DATABASE_URL=postgres.url, REDIS_URL=redis.url, STUDYPLANNER_DATA=folder)
        site.manage("migrate")
        site.manage("shell", "--command", "from studyplanner.demo import load_demo; load_demo()")
        self.port = free_port()
        self.workers = [
            stack.enter_context(site.worker("--queues=plans", "--concurrency=1")) for _ in range(2)
        ]
        for worker in self.workers:
            os.setpriority(os.PRIO_PGRP, worker.popen.pid, 19)
        stack.enter_context(site.gunicorn(self.port, "--workers=4", "--threads=4"))
        self.database = stack.enter_context(psycopg.connect(postgres.url, autocommit=True))

    def visit(self, record: Record, *, wait: bool = False) -> Visit:
        visit = Visit(Browser(self.port))
        page = visit.ask(record)
        if wait:
            visit.wait_and_read(page, PATIENCE_SECONDS)
        return visit

    def drain(self) -> tuple[Counter[str], float, float]:
        """Waits for the jobs and forgets them. Gives the searches' states and seconds, and all seconds."""
        query = self.database.execute
        until(lambda: not query("SELECT 1 FROM jobs_job WHERE finished IS NULL").fetchone(), PATIENCE_SECONDS)
        jobs = query("SELECT kind = 'plans.search', state, started, finished FROM jobs_job").fetchall()
        searches = [job for job in jobs if job[0]]
        query("TRUNCATE plans_savedplan CASCADE")
        query("DELETE FROM jobs_job WHERE kind LIKE 'plans.%'")
        start = min(job[2] for job in jobs)
        spans = [(max(job[3] for job in some) - start).total_seconds() for some in (searches, jobs)]
        return Counter(job[1] for job in searches), spans[0], spans[1]


def rush(cluster: Cluster, records: list[Record], seconds: float) -> bool:
    arrivals, start = random.Random(1), time.monotonic()

    def arrive(record: Record, after: float) -> Visit:
        time.sleep(max(0, start + after - time.monotonic()))
        return cluster.visit(record, wait=True)

    # No `with`: after Ctrl-C it would wait for the students, who leave only once the servers have stopped.
    pool = ThreadPoolExecutor(len(records))
    visits = list(pool.map(arrive, records, [arrivals.uniform(0, seconds) for _ in records]))
    proofs = cluster.database.execute(
        "SELECT result->>'status', count(*) FROM plans_version GROUP BY 1"
    ).fetchall()
    # Everyone has left, so nobody waits for the remaining reasons. The burst measures what they cost.
    cluster.database.execute(
        "UPDATE jobs_job SET state = 'cancelled', started = now(), finished = now() "
        "WHERE kind = 'plans.explain' AND state = 'queued'"
    )
    states = cluster.drain()[0]

    errors = sum(status >= 400 for visit in visits for status in visit.statuses)
    lost = len(records) - states["done"]
    print(f"{len(records)} students in {seconds:g} s: {lost} lost, {errors} answers of 4xx or 5xx")
    print(f"Searches: {dict(states)}. Plans: {dict(proofs)}")
    if lost:
        print(*(worker.output for worker in cluster.workers), file=sys.stderr)
    return report_times(visits) < PAGE_SECONDS and not lost and not errors


def report_times(visits: list[Visit]) -> float:
    """Gives the 95th percentile of pages. Polls are left out of it, since they would flatter it."""
    times = defaultdict(list)
    for visit in visits:
        for kind, taken in visit.times:
            times[kind].append(taken)
    pages = [taken for kind, all_taken in times.items() if kind != "poll" for taken in all_taken]
    waits = [visit.waited for visit in visits]
    print("| Request | Count | Median, ms | 95th percentile, ms |\n|---|---|---|---|")
    for kind, values in {**times, "all pages": pages, "wait for the final plan": waits}.items():
        median, slow = quantile(values, 0.5), quantile(values, 0.95)
        print(f"| {kind} | {len(values)} | {1000 * median:.0f} | {1000 * slow:.0f} |")
    return quantile(pages, 0.95)


def burst(cluster: Cluster, records: list[Record]) -> float:
    """Plans per second, with their reasons. Requests come faster than answers, so no worker idles."""
    for record in records:
        cluster.visit(record)
    _states, searching, explaining = cluster.drain()
    rates = len(records) / searching, len(records) / explaining
    print(f"| {len(cluster.workers)} | {rates[0]:.2f} | {rates[1]:.2f} |")
    return rates[1]


def quantile(values: list[float], share: float) -> float:
    return sorted(values)[math.ceil(share * len(values)) - 1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=200)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--burst", type=int, default=30)
    options = parser.parse_args()
    with ExitStack() as stack:
        cluster = Cluster(stack)
        with Browser(cluster.port) as browser:
            records = different_records(browser.get("/api/v1/programmes/cs-bsc").json(), options.students + 4)
        for record in records[-4:]:  # Each process reads the programme once.
            cluster.visit(record)
        cluster.drain()
        met = rush(cluster, records[:-4], options.seconds)

        print("| Workers | Plans per second | With their reasons |\n|---|---|---|")
        burst(cluster, records[: options.burst])
        cluster.workers.pop().stop()
        rate = burst(cluster, records[: options.burst])
    peak = CAMPUS * SHARE_IN_PEAK_HOUR * PLANS_EACH / 3600
    cores = math.ceil(peak / rate / UTILISATION)
    print(
        f"If {SHARE_IN_PEAK_HOUR:.0%} of {CAMPUS:,} students ask for {PLANS_EACH} plans each in one hour, "
        f"that is {peak:.1f} a second: {cores} worker cores, {UTILISATION:.0%} busy."
    )
    raise SystemExit(0 if met else 1)


if __name__ == "__main__":
    main()
