"""Tells workers that a job is queued. Celery loads on first use, so other commands start without it."""

import logging
import threading
from typing import Any

from django.conf import settings

from studyplanner.jobs.models import Queue

logger = logging.getLogger(__name__)

worker_in_process = threading.Event()
"""Is set while this process has a worker. Without Redis, no other worker can receive its messages."""


class BrokerError(Exception):
    """Raised when the broker cannot be reached."""


def notify_workers(queue: Queue, times: int = 1) -> None:
    """Tells the workers that jobs wait. If that fails, a worker's periodic check tells them later."""
    if not (settings.REDIS_URL or worker_in_process.is_set()):
        return
    app = _celery_app()
    # Celery kills a child process that outlives the job's limit. `recover` has failed the job by then.
    time_limit = queue.time_limit.total_seconds() + 30
    try:
        for _ in range(times):
            app.send_task("work", [queue.value], queue=queue.value, retry=False, time_limit=time_limit)
    except Exception as error:  # kombu passes on whatever its transport raises.
        logger.warning("The broker cannot be reached (%s); jobs wait in the database", type(error).__name__)


def waiting_messages(queue: Queue) -> int:
    """Returns how many of the queue's messages no worker has taken yet."""
    try:
        with _celery_app().pool.acquire(block=True, timeout=2) as connection:
            return int(connection.default_channel.queue_declare(queue.value).message_count)
    except Exception as error:
        raise BrokerError from error


def _celery_app() -> Any:
    from studyplanner.jobs.celery_app import app

    return app
