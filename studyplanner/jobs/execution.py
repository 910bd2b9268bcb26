"""One try at a job, as its handler sees it."""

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
from studyplanner.jobs.models import Job, Queue, in_line

POLL_SECONDS = 0.25
LONGEST_URGENT_WAIT = timedelta(seconds=0.5)
"""An idle worker takes a job far sooner, so a longer wait means that all are busy."""
SHORTEST_PAUSE, LONGEST_PAUSE = timedelta(minutes=1), timedelta(hours=1)
LONGEST_RETRYING = timedelta(days=3)


class JobError(Exception):
    """Ends the job as failed. The message is shown to whoever waits for it."""


class TemporaryError(JobError):
    """The job waits and starts again, with its payload as this try left it. In the end it fails."""


class Superseded(Exception):  # noqa: N818 (it is no fault)
    """The job was cancelled or given to another worker, so this try may store nothing more."""


class Execution:
    def __init__(self, job: Job) -> None:
        self.job_id = job.pk
        self.payload: dict[str, Any] = job.payload
        self.can_wait = job.can_wait
        self._ticket, self._queue, self._created = job.ticket, Queue(job.queue), job.created
        self._app, self._superseded = job.kind.partition(".")[0], False
        self._checked = self._reported = -math.inf
        self._message = ""

    def cancelled(self) -> bool:
        """Whether to stop. Cheap enough for a solver's inner loop.

        A job that can wait goes back in line here if an urgent one finds no worker, and later starts again.
        """
        if not self._superseded and time.monotonic() - self._checked >= POLL_SECONDS:
            if self.can_wait and self._is_in_the_way():
                self._requeue(progress=None)
            self._superseded = not self._mine().exists()
            self._checked = time.monotonic()
        return self._superseded

    def others_wait(self) -> bool:
        """Whether another app's job is waiting in this queue."""
        waiting = Job.objects.filter(in_line(), queue=self._queue)
        return waiting.exclude(kind__startswith=f"{self._app}.").exists()

    def go_to_the_back(self) -> None:
        """Put the job behind all that wait, with its progress. Its handler is then called again."""
        self._requeue(created=timezone.now())

    def lose_urgency(self) -> None:
        """From here on the job can wait, since it has stored something to show meanwhile."""
        if not self.can_wait:
            self._update(can_wait=True)
            self.can_wait, self._checked = True, -math.inf

    def progress(self, fraction: float | None, message: str = "") -> None:
        """Say how far the work is, from 0 to 1, or None where nobody can tell."""
        if message != self._message or time.monotonic() - self._reported >= POLL_SECONDS:
            self._update(progress=fraction, message=message)
            self._reported, self._message = time.monotonic(), message

    @contextmanager
    def saving(self) -> Iterator[None]:
        """A transaction for a partial result. It holds the job's row, so no cancel or sweep comes between."""
        with transaction.atomic():
            self._update(saves=F("saves") + 1)
            yield
            self.beat()

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """A transaction that stores the final result and ends the job, both or neither."""
        with self.saving():
            yield
            self.end(Job.State.DONE)

    def beat(self) -> bool:
        """Renew the lease, and say whether this try still holds it."""
        return bool(self._mine().update(heartbeat=Now()))

    def end(self, state: Job.State, error: str = "") -> None:
        """End the job, unless it has ended or belongs to another try."""
        self._mine().update(state=state, error=error.replace("\0", ""), finished=timezone.now())

    def postpone(self, reason: str) -> None:
        """Wait as long again as the job has waited so far. This try does not count as one that broke off."""
        now = timezone.now()
        if (age := now - self._created) > LONGEST_RETRYING:
            self.end(Job.State.FAILED, reason)
        else:
            self._mine().update(
                state=Job.State.QUEUED,
                not_before=now + min(max(age, SHORTEST_PAUSE), LONGEST_PAUSE),
                tries=F("tries") - 1,
                payload=self.payload,
                message=reason,
            )

    def _is_in_the_way(self) -> bool:
        urgent = Job.objects.filter(in_line(), queue=self._queue, can_wait=False)
        return urgent.filter(created__lt=timezone.now() - LONGEST_URGENT_WAIT).exists()

    def _requeue(self, **fields: Any) -> None:
        if self._mine().update(state=Job.State.QUEUED, tries=F("tries") - 1, **fields):
            broker.ring(self._queue)

    def _mine(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job_id, ticket=self._ticket, state=Job.State.RUNNING)

    def _update(self, **fields: Any) -> None:
        if not self._mine().update(**fields):
            self._superseded = True
            raise Superseded
