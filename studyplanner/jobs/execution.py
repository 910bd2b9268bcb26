"""Gives a handler its one try at a job: progress, cancellation, and saving results safely."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from studyplanner.jobs import broker
from studyplanner.jobs.models import Job, Queue, ready_to_run

POLL_SECONDS = 0.25
LONGEST_URGENT_WAIT = timedelta(seconds=0.5)
"""An urgent job that has waited this long shows that all workers are busy; an idle one is far quicker."""
SHORTEST_PAUSE, LONGEST_PAUSE = timedelta(minutes=1), timedelta(hours=1)
LONGEST_RETRYING = timedelta(days=3)


class JobError(Exception):
    """Ends the job as failed. The message is shown to whoever waits for it."""


class TemporaryError(JobError):
    """Makes the job wait and start again, with its payload as this try left it. After days, it fails."""


class Superseded(Exception):  # noqa: N818 (it is no fault)
    """Raised when the job was cancelled or given to another worker, so this try may store nothing more."""


class Execution:
    def __init__(self, job: Job) -> None:
        self.job_id = job.pk
        self.payload: dict[str, Any] = job.payload
        self.can_wait = job.can_wait
        self._try_id, self._queue, self._created = job.ticket, Queue(job.queue), job.created
        self._app, self._superseded = job.kind.partition(".")[0], False
        self._checked = self._reported = -math.inf
        self._message = ""

    def cancelled(self) -> bool:
        """Tells whether the handler should stop. It is cheap enough for a solver's inner loop.

        A job that can wait is queued again here if an urgent one finds no worker, and later starts anew.
        """
        if not self._superseded and time.monotonic() - self._checked >= POLL_SECONDS:
            if self.can_wait and self._blocks_urgent_job():
                self._requeue(progress=None, tries=F("tries") - 1)
            self._superseded = not self._own_row().exists()
            self._checked = time.monotonic()
        return self._superseded

    def other_apps_wait(self) -> bool:
        """Tells whether another app's job is waiting in this job's queue."""
        waiting = Job.objects.filter(ready_to_run(), queue=self._queue)
        return waiting.exclude(kind__startswith=f"{self._app}.").exists()

    def requeue_last(self) -> None:
        """Queues the job again behind all others, with its progress. Its earlier deaths no longer count."""
        self._requeue(created=timezone.now(), tries=0)

    def lower_priority(self) -> None:
        """Lets urgent jobs go first from here on, since this job has stored something to show meanwhile."""
        if not self.can_wait:
            self._update(can_wait=True)
            self.can_wait, self._checked = True, -math.inf

    def progress(self, fraction: float | None, message: str = "") -> None:
        """Reports how far the work is, from 0 to 1, or None where that is unknown."""
        if message != self._message or time.monotonic() - self._reported >= POLL_SECONDS:
            self._update(progress=fraction, message=message)
            self._reported, self._message = time.monotonic(), message

    @contextmanager
    def saving(self) -> Iterator[None]:
        """Opens a transaction for a partial result. Its row lock holds off cancelling and recovery."""
        with transaction.atomic():
            self._update(saves=F("saves") + 1)
            yield
            self.renew_lease()

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """Opens a transaction that stores the final result and ends the job, both or neither."""
        with self.saving():
            yield
            self.end(Job.State.DONE)

    def renew_lease(self) -> bool:
        """Renews the lease on the job, and tells whether this try still holds it."""
        return bool(self._own_row().update(heartbeat=Now()))

    def end(self, state: Job.State, error: str = "") -> None:
        """Ends the job, unless it has ended or belongs to another try."""
        self._own_row().update(state=state, error=error.replace("\0", ""), finished=timezone.now())

    def postpone(self, reason: str) -> None:
        """Delays the job by as long as it has waited so far. This try does not count as a crash."""
        now = timezone.now()
        if (age := now - self._created) > LONGEST_RETRYING:
            self.end(Job.State.FAILED, reason)
        else:
            self._own_row().update(
                state=Job.State.QUEUED,
                not_before=now + min(max(age, SHORTEST_PAUSE), LONGEST_PAUSE),
                tries=F("tries") - 1,
                payload=self.payload,
                message=reason,
            )

    def _blocks_urgent_job(self) -> bool:
        urgent = Job.objects.filter(ready_to_run(), queue=self._queue, can_wait=False)
        return urgent.filter(created__lt=timezone.now() - LONGEST_URGENT_WAIT).exists()

    def _requeue(self, **fields: Any) -> None:
        if self._own_row().update(state=Job.State.QUEUED, **fields):
            broker.notify_workers(self._queue)

    def _own_row(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job_id, ticket=self._try_id, state=Job.State.RUNNING)

    def _update(self, **fields: Any) -> None:
        if not self._own_row().update(**fields):
            self._superseded = True
            raise Superseded
