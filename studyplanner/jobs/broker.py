"""The doorbell. Celery loads on first use, which keeps it out of commands that queue nothing."""

import logging
import threading
from typing import Any

from django.conf import settings

from studyplanner.jobs.models import Queue

logger = logging.getLogger(__name__)

worker_in_process = threading.Event()
"""Without Redis the broker is this process's memory, where only a worker of its own can hear."""


class BrokerError(Exception):
    """The broker cannot be reached."""


def ring(queue: Queue, times: int = 1) -> None:
    """Tell the workers that jobs wait. If that fails, a worker's sweep rings later."""
    if not (settings.REDIS_URL or worker_in_process.is_set()):
        return
    app = _app()
    # Celery kills a child process that outlives the job's limit; the sweep has failed the job by then.
    time_limit = queue.time_limit.total_seconds() + 30
    try:
        for _ in range(times):
            app.send_task("work", [queue.value], queue=queue.value, retry=False, time_limit=time_limit)
    except Exception as error:  # kombu passes on whatever its transport raises.
        logger.warning("The broker cannot be reached (%s); jobs wait in the database", type(error).__name__)


def unanswered(queue: Queue) -> int:
    """How many rings no worker has taken yet."""
    try:
        with _app().pool.acquire(block=True, timeout=2) as connection:
            return int(connection.default_channel.queue_declare(queue.value).message_count)
    except Exception as error:
        raise BrokerError from error


def _app() -> Any:
    from studyplanner.jobs.celery_app import app

    return app
