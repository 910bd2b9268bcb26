"""Runs a real Celery worker in threads of this process, for installations without Redis."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from celery.worker import state

from studyplanner.jobs import broker, recovery
from studyplanner.jobs.celery_app import app
from studyplanner.jobs.models import Queue
from studyplanner.jobs.worker import worker_name

THREADS = 3
"""One thread may be mining and another in a long search, and the next student should still not wait."""

STOP_SECONDS = 5


@contextmanager
def embedded_worker() -> Iterator[None]:
    """Works on all queues while the block runs. Unfinished jobs are then queued again."""
    ready = threading.Event()
    worker = app.WorkController(
        pool="threads",
        concurrency=THREADS,
        # Without an event loop, a worker at its prefetch limit looks for messages only every two seconds.
        prefetch_multiplier=0,
        timer_precision=0.1,
        ready_callback=lambda consumer: ready.set(),
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
    )
    thread = threading.Thread(target=worker.start, name="worker", daemon=True)
    thread.start()
    try:
        while not ready.wait(0.1):
            if not thread.is_alive():
                raise RuntimeError("The embedded worker did not start.")
        yield
    finally:
        broker.worker_in_process.clear()
        state.should_stop = 0  # Celery stops once this holds an exit status.
        for _ in range(2):  # The worker checks `should_stop` between two messages, so it is sent two.
            app.send_task("work", [Queue.PLANS.value])
        recovery.requeue_jobs_of(worker_name())
        thread.join(STOP_SECONDS)
        state.should_stop = None
