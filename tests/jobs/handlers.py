"""Kinds of job whose behaviour the tests choose. Results are rows of `Allowance`, a table with no ties."""

import ctypes
import os
import signal
import time
import uuid
from pathlib import Path

from django.utils import timezone

from studyplanner.accounts.models import Allowance
from studyplanner.diagnostics import Diagnostic, InputError
from studyplanner.jobs.execution import JobError
from studyplanner.jobs.registry import handler


def store_result(execution):
    Allowance.objects.create(
        key=f"{execution.job_id.hex}-{uuid.uuid4().hex[:8]}", renews=timezone.now().replace(year=3000)
    )


def results(job):
    return Allowance.objects.filter(key__startswith=job.pk.hex).count()


@handler("test.store", queue="plans")
@handler("test.extra", queue="plans", can_wait=True)
def store(execution):
    with execution.finishing():
        store_result(execution)


@handler("test.wait", queue="plans")
@handler("test.wait-mining", queue="mining")
def wait(execution):
    """Says which process has it, and goes on until the file `gate` exists."""
    execution.progress(0.5, str(os.getpid()))
    while not (Path(execution.payload["gate"]).exists() or execution.cancelled()):
        time.sleep(0.02)
    store(execution)


@handler("test.fail", queue="plans")
def fail(execution):
    with execution.finishing():
        store_result(execution)
        raise {
            "reason": JobError("The moon is in the wrong phase."),
            "input": InputError("log.csv", [Diagnostic("row 3", "has no term")]),
            "bug": KeyError("student 4711"),
        }[execution.payload["with"]]


@handler("test.die", queue="plans")
def die(execution):
    os.kill(os.getpid(), signal.SIGKILL)


@handler("test.hog", queue="plans")
def hog(execution):
    """Keeps all other threads from running, as a library's compiled code can."""
    ctypes.PyDLL(None).sleep(execution.payload["seconds"])
    time.sleep(1)
    store(execution)
