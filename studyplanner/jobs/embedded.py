"""A real Celery worker in threads of this process, for installations without Redis."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from celery.worker import state

from studyplanner.jobs import broker, sweeping
from studyplanner.jobs.celery_app import app
from studyplanner.jobs.models import Queue
from studyplanner.jobs.worker import worker_name

THREADS = 3
"""One may be mining, and one long search should not hold up the next student."""

STOP_SECONDS = 5


@contextmanager
def embedded_worker() -> Iterator[None]:
    """Work on all queues while the block runs. Unfinished jobs then go back in line."""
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
        state.should_stop = 0  # The exit status; None means "go on".
        for _ in range(2):  # The worker waits for one message before it looks at that, and for one after.
            app.send_task("work", [Queue.PLANS.value])
        sweeping.hand_back(worker_name())
        thread.join(STOP_SECONDS)
        state.should_stop = None
