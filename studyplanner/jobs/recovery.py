"""Recovers jobs whose message or worker was lost. Every worker does this every few seconds."""

import logging
import time
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import F, Q
from django.db.models.functions import Now
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from studyplanner.jobs import broker
from studyplanner.jobs.models import Job, Queue, ready_to_run

MOST_TRIES = 3

logger = logging.getLogger(__name__)


class PauseDetector:
    """Notices that this process stood still: the machine slept, or a library held the GIL.

    Its heartbeat threads stood still too, so their jobs' leases look expired until they have run again.
    """

    def __init__(self, interval: float) -> None:
        self._longest = interval + settings.JOB_LEASE_SECONDS / 2
        self._last = time.time()  # The monotonic clock stops while the machine sleeps.
        self._was_paused = False

    def was_paused(self) -> bool:
        """Reports a pause, but never twice in a row, so that a slow worker still recovers jobs."""
        last, self._last = self._last, time.time()
        self._was_paused = self._last - last > self._longest and not self._was_paused
        return self._was_paused


def check_jobs() -> None:
    recover_lost_jobs()
    for queue in Queue:
        if waiting := Job.objects.filter(ready_to_run(), queue=queue).count():
            broker.notify_workers(queue, times=waiting - broker.waiting_messages(queue))


def recover_lost_jobs() -> None:
    """Queues jobs whose worker has died again, and fails those that hang or kill every worker."""
    silent = Q(heartbeat__lt=Now() - timedelta(seconds=settings.JOB_LEASE_SECONDS))
    overdue = Q()
    for queue in Queue:
        overdue |= Q(queue=queue, started__lt=timezone.now() - queue.time_limit)
    troubled = Job.objects.filter(silent | overdue, state=Job.State.RUNNING)
    if not troubled.exists():  # Checking first avoids taking SQLite's write lock.
        return
    with transaction.atomic():
        # A locked row belongs to a worker that is storing its result.
        for job in troubled.annotate(silent=silent).select_for_update(skip_locked=True, no_key=True):
            _retry_or_fail(job, silent=job.silent)


def requeue_jobs_of(worker: str) -> None:
    """Queues a stopping worker's jobs again. The interrupted try does not count against them."""
    Job.objects.filter(state=Job.State.RUNNING, worker=worker).update(
        state=Job.State.QUEUED, tries=F("tries") - 1, progress=None, message=""
    )


def _retry_or_fail(job: Job, *, silent: bool) -> None:
    if silent and job.tries < MOST_TRIES:
        logger.warning("A %s job lost its worker on try %d and waits again", job.kind, job.tries)
        job.state, job.progress, job.message = Job.State.QUEUED, None, ""
    else:
        logger.error("A %s job was given up on try %d", job.kind, job.tries)
        job.state, job.finished = Job.State.FAILED, timezone.now()
        with translation.override(job.language or settings.LANGUAGE_CODE):
            job.error = (
                _("The work broke off %d times, so it was given up. It may need more memory than there is.")
                % job.tries
                if silent
                else _("The work took too long and was stopped.")
            )
    job.save()
