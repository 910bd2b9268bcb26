"""What every worker does every few seconds, so that no job depends on a message or a process."""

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
from studyplanner.jobs.models import Job, Queue, in_line

MOST_TRIES = 3

logger = logging.getLogger(__name__)


class PauseWatch:
    """Notices that this process stood still: the machine slept, or a library kept Python to itself.

    Heartbeats stood still with it, so their leases look lapsed until they have had a turn.
    """

    def __init__(self, interval: float) -> None:
        self._longest = interval + settings.JOB_LEASE_SECONDS / 2
        self._last = time.time()  # The monotonic clock stops while the machine sleeps.
        self._spared = False

    def just_woke(self) -> bool:
        """Never twice in a row, so that a worker that is always late still sweeps."""
        last, self._last = self._last, time.time()
        self._spared = self._last - last > self._longest and not self._spared
        return self._spared


def sweep() -> None:
    recover()
    for queue in Queue:
        if waiting := Job.objects.filter(in_line(), queue=queue).count():
            broker.ring(queue, times=waiting - broker.unanswered(queue))


def recover() -> None:
    """Put jobs whose worker has died back in line, and fail those that hang or kill every worker."""
    silent = Q(heartbeat__lt=Now() - timedelta(seconds=settings.JOB_LEASE_SECONDS))
    overdue = Q()
    for queue in Queue:
        overdue |= Q(queue=queue, started__lt=timezone.now() - queue.time_limit)
    troubled = Job.objects.filter(silent | overdue, state=Job.State.RUNNING)
    if not troubled.exists():  # The usual case, which must not take SQLite's write lock.
        return
    with transaction.atomic():
        # A locked row belongs to a worker that is storing its result.
        for job in troubled.annotate(silent=silent).select_for_update(skip_locked=True, no_key=True):
            _settle(job, silent=job.silent)


def hand_back(worker: str) -> None:
    """Put a stopping worker's jobs back in line. That try does not count against them."""
    Job.objects.filter(state=Job.State.RUNNING, worker=worker).update(
        state=Job.State.QUEUED, tries=F("tries") - 1, progress=None, message=""
    )


def _settle(job: Job, *, silent: bool) -> None:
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
