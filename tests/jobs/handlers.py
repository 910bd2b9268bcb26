"""Kinds of job whose behaviour the tests choose. Results are rows of `Allowance`, a table with no ties."""

import ctypes
import os
import signal
import time
import uuid
from pathlib import Path

from django.utils import timezone

from studyplanner.accounts.models import Allowance
from studyplanner.jobs.registry import handler
from studyplanner.jobs.running import JobError
from studyplanner.problems import InputError, Problem


def store_result(run):
    Allowance.objects.create(
        key=f"{run.job_id.hex}-{uuid.uuid4().hex[:8]}", renews=timezone.now().replace(year=3000)
    )


def results(job):
    return Allowance.objects.filter(key__startswith=job.pk.hex).count()


@handler("test.store", queue="plans")
@handler("test.extra", queue="plans", can_wait=True)
def store(run):
    with run.finishing():
        store_result(run)


@handler("test.wait", queue="plans")
@handler("test.wait-mining", queue="mining")
def wait(run):
    """Says which process has it, and goes on until the file `gate` exists."""
    run.progress(0.5, str(os.getpid()))
    while not (Path(run.payload["gate"]).exists() or run.cancelled()):
        time.sleep(0.02)
    store(run)


@handler("test.fail", queue="plans")
def fail(run):
    with run.finishing():
        store_result(run)
        raise {
            "reason": JobError("The moon is in the wrong phase."),
            "input": InputError("log.csv", [Problem("row 3", "has no term")]),
            "bug": KeyError("student 4711"),
        }[run.payload["with"]]


@handler("test.die", queue="plans")
def die(run):
    os.kill(os.getpid(), signal.SIGKILL)


@handler("test.hog", queue="plans")
def hog(run):
    """Keeps all other threads from running, as a library's compiled code can."""
    ctypes.PyDLL(None).sleep(run.payload["seconds"])
    time.sleep(1)
    store(run)
