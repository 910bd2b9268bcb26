"""Sets up a Celery worker: its two tasks, and the periodic check for lost jobs."""

import logging
import os
import socket
from typing import Any

from celery import bootsteps, signals
from django.conf import settings
from django.db import connection
from kombu.transport import virtual

from studyplanner.garbage import freeze_loaded_modules
from studyplanner.jobs import broker, registry
from studyplanner.jobs.celery_app import app
from studyplanner.jobs.models import Queue
from studyplanner.jobs.recovery import PauseDetector, check_jobs
from studyplanner.jobs.working import work_once

CHECK_SECONDS = min(2, settings.JOB_LEASE_SECONDS / 5)
HOUSEKEEPING_SECONDS = 600
_NAME_VARIABLE = "STUDYPLANNER_WORKER_NAME"

logger = logging.getLogger(__name__)


def worker_name() -> str:
    """Returns a name that all child processes of one worker share, however they were started."""
    return os.environ[_NAME_VARIABLE]


def work(queue: str) -> None:
    if broker.worker_in_process.is_set():
        work_once(Queue(queue), worker_name())


def run_housekeeping() -> None:
    for cleanup in registry.cleanups():
        try:
            cleanup()
        except Exception:
            logger.exception("Housekeeping failed in %s", cleanup.__name__)


# kombu would restore held messages through a lost connection. The periodic check resends them anyway.
virtual.QoS.restore_at_shutdown = False

app.task(work, name="work")
app.task(run_housekeeping, name="keep_house")


class WorkerTimers(bootsteps.StartStopStep):  # type: ignore[misc]
    """Runs recovery and housekeeping on the connected worker's timer, so no scheduler process is needed."""

    requires = ("celery.worker.consumer.tasks:Tasks",)

    def __init__(self, consumer: Any, **options: Any) -> None:
        self.timers: list[Any] = []
        self.pauses = PauseDetector(CHECK_SECONDS)

    def start(self, consumer: Any) -> None:
        self.timers = [
            consumer.timer.call_after(0, self.check_jobs),
            consumer.timer.call_repeatedly(CHECK_SECONDS, self.check_jobs),
            consumer.timer.call_after(CHECK_SECONDS, self.ask_for_housekeeping),
            consumer.timer.call_repeatedly(HOUSEKEEPING_SECONDS, self.ask_for_housekeeping),
        ]

    def stop(self, consumer: Any) -> None:
        for timer in self.timers:
            timer.cancel()

    shutdown = stop

    def check_jobs(self) -> None:
        try:
            if not self.pauses.was_paused():
                check_jobs()
        except Exception as error:
            logger.warning(
                "The check for lost jobs failed (%s) and will be tried again", type(error).__name__
            )
        finally:
            connection.close()  # This process forks, and a child must not inherit a connection.

    def ask_for_housekeeping(self) -> None:
        app.send_task("keep_house", retry=False, expires=HOUSEKEEPING_SECONDS)


app.steps["consumer"].add(WorkerTimers)


def _keep_django_logging(**arguments: Any) -> None:
    """Does nothing: Celery leaves logging alone as soon as `setup_logging` has a receiver."""


def _preload_handlers(**arguments: Any) -> None:
    """Runs in the worker and in each child, so that no job pays for importing the handlers."""
    registry.import_task_modules()
    broker.worker_in_process.set()
    freeze_loaded_modules()


def _name_worker(**arguments: Any) -> None:
    os.environ[_NAME_VARIABLE] = f"{socket.gethostname()}:{os.getpid()}"


signals.setup_logging.connect(_keep_django_logging)
signals.worker_init.connect(_name_worker)
signals.worker_init.connect(_preload_handlers)
signals.worker_process_init.connect(_preload_handlers)
