"""Claims a job for a worker, keeps its lease alive while the handler runs, and ends it."""

import logging
import threading
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from django.conf import settings
from django.db import DatabaseError, IntegrityError, InterfaceError, OperationalError, connection, transaction
from django.db.models.functions import Now
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from studyplanner.diagnostics import InputError
from studyplanner.full_disk import disk_full_text, is_disk_full
from studyplanner.jobs.execution import Execution, JobError, Superseded, TemporaryError
from studyplanner.jobs.models import Job, Queue, ready_to_run
from studyplanner.jobs.registry import find_handler

logger = logging.getLogger(__name__)


def work_once(queue: Queue, worker: str) -> None:
    """Does the queue's next job, if there is one."""
    job = claim_next_job([queue], worker)
    if job is None:
        return
    started = time.monotonic()
    try:
        with _heartbeat(Execution(job)):
            run_claimed_job(job)
    except Exception:
        logger.exception("A %s job broke on try %d", job.kind, job.tries)
    else:
        logger.info("A %s job took %.2f s", job.kind, time.monotonic() - started)


def claim_next_job(queues: Sequence[Queue], worker: str) -> Job | None:
    waiting = Job.objects.filter(ready_to_run(), queue__in=queues)
    # A database constraint refuses a worker its second mining job.
    with suppress(IntegrityError), transaction.atomic():
        if job := waiting.select_for_update(skip_locked=True, no_key=True).first():
            job.state, job.worker, job.ticket = Job.State.RUNNING, worker, uuid.uuid4()
            job.started, job.heartbeat = timezone.now(), Now()
            job.tries += 1
            job.save()
            return job
    return None


def run_claimed_job(job: Job) -> None:
    """Runs a claimed job to its end. An unexpected exception fails the job and is raised again."""
    execution = Execution(job)
    with translation.override(job.language or settings.LANGUAGE_CODE):
        try:
            find_handler(job.kind).work(execution)
        except Superseded:
            pass
        except TemporaryError as error:
            execution.postpone(str(error))
        except (JobError, InputError) as error:
            execution.end(Job.State.FAILED, str(error))
        except Exception as error:
            # Where the database is away or busy, the lease runs out, and the job gets another try.
            if is_disk_full(error):
                execution.end(Job.State.FAILED, disk_full_text())
            elif not isinstance(error, OperationalError | InterfaceError):
                execution.end(
                    Job.State.FAILED, _("Something went wrong on our side. The error is in the server's log.")
                )
            raise
        else:
            execution.end(Job.State.DONE)


@contextmanager
def _heartbeat(execution: Execution) -> Iterator[None]:
    stop = threading.Event()

    def keep_renewing() -> None:
        while not stop.wait(settings.JOB_LEASE_SECONDS / 5):
            try:
                execution.renew_lease()
            except (DatabaseError, InterfaceError):
                connection.close()  # The next renewal connects anew.
        connection.close()

    thread = threading.Thread(target=keep_renewing, name="heartbeat", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
