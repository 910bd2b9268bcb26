"""One try at a job, as its handler sees it."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from studyplanner.jobs.models import Job

POLL_SECONDS = 0.25


class JobError(Exception):
    """Ends the job as failed. The message is shown to whoever waits for it."""


class Superseded(Exception):  # noqa: N818 (it is no fault)
    """The job was cancelled or given to another worker, so this try may store nothing more."""


class Run:
    def __init__(self, job: Job) -> None:
        self.job_id = job.pk
        self.payload: dict[str, Any] = job.payload
        self._ticket = job.ticket
        self._superseded = False
        self._checked = self._reported = -math.inf
        self._message = ""

    def cancelled(self) -> bool:
        """Whether to stop. Cheap enough for a solver's inner loop."""
        if not self._superseded and time.monotonic() - self._checked >= POLL_SECONDS:
            self._superseded = not self._mine().exists()
            self._checked = time.monotonic()
        return self._superseded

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

    def _mine(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job_id, ticket=self._ticket, state=Job.State.RUNNING)

    def _update(self, **fields: Any) -> None:
        if not self._mine().update(**fields):
            self._superseded = True
            raise Superseded
