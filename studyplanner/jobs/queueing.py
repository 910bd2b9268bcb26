"""Queues and cancels background jobs."""

from typing import Any

from django.db import transaction
from django.utils import timezone, translation

from studyplanner.jobs import broker, working
from studyplanner.jobs.models import Job, Queue
from studyplanner.jobs.registry import find_handler


def enqueue(kind: str, payload: dict[str, Any]) -> Job:
    """Queues a job. Once the transaction commits the job will run, even if the broker is down right now."""
    handler = find_handler(kind)
    job = Job.objects.create(
        kind=kind,
        queue=handler.queue,
        can_wait=handler.can_wait,
        payload=payload,
        language=translation.get_language() or "",
    )
    transaction.on_commit(lambda: broker.notify_workers(handler.queue))
    return job


def cancel(job: Job) -> None:
    """Cancels the job, unless it has ended. Partial results stay."""
    Job.objects.filter(pk=job.pk, state__in=Job.ACTIVE).update(
        state=Job.State.CANCELLED, finished=timezone.now()
    )
    job.refresh_from_db()


def run_pending() -> None:
    """Runs every waiting job in this thread, letting unexpected exceptions through."""
    while job := working.claim_next_job(list(Queue), worker="inline"):
        working.run_claimed_job(job)
