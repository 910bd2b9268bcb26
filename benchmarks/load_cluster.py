"""The site of the load benchmark: gunicorn, PostgreSQL, Redis and one-process workers, on loopback."""

import os
import signal
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg

from tests.servers import Postgres, Redis, Site, free_port
from tests.waiting import until

PATIENCE_SECONDS = 600


class Cluster:
    def __init__(self, stack: ExitStack, university: Path | None, workers: int) -> None:
        postgres, redis = stack.enter_context(Postgres(durable=True)), stack.enter_context(Redis())
        site = Site(
            DATABASE_URL=postgres.url,
            REDIS_URL=redis.url,
            STUDYPLANNER_DATA=stack.enter_context(TemporaryDirectory()),
            STUDYPLANNER_PLANS_PER_MINUTE=100_000,  # All students come from one address.
        )
        site.manage("migrate")
        if university:
            site.manage("load", university.resolve())
        else:
            site.manage("shell", "--command", "from studyplanner.demo import load_demo; load_demo()")
        self.port = free_port()
        self.workers = [
            stack.enter_context(site.worker("--queues=plans", "--concurrency=1")) for _ in range(workers)
        ]
        stack.enter_context(site.gunicorn(self.port, "--workers=2", "--threads=4"))
        self.query = stack.enter_context(psycopg.connect(postgres.url, autocommit=True)).execute

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Jobs pile up meanwhile. They are then marked as not urgent, so that none gives way to another."""
        for worker in self.workers:
            os.killpg(worker.popen.pid, signal.SIGSTOP)
        try:
            yield
            self.query("UPDATE jobs_job SET can_wait = true")
        finally:
            for worker in self.workers:
                os.killpg(worker.popen.pid, signal.SIGCONT)

    def drain(self) -> tuple[Counter[str], float]:
        """Waits for the jobs and forgets them. Gives the plans' statuses, and the seconds of all work."""
        query = self.query
        until(lambda: not query("SELECT 1 FROM jobs_job WHERE finished IS NULL").fetchone(), PATIENCE_SECONDS)
        span = (
            "SELECT extract(epoch FROM max(finished) - min(started)) FROM jobs_job WHERE kind LIKE 'plans.%'"
        )
        [(seconds,)] = query(span).fetchall()
        statuses = query(
            "SELECT CASE WHEN state = 'done' THEN result->>'status' ELSE 'lost' END "
            "FROM plans_version JOIN jobs_job ON job_id = jobs_job.id"
        ).fetchall()
        query("TRUNCATE plans_savedplan CASCADE")
        query("DELETE FROM jobs_job WHERE kind LIKE 'plans.%'")
        return Counter(status for (status,) in statuses), float(seconds)
