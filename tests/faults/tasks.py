"""Loaded by the processes under test: lets a test hold a real job at a known point, to strike there."""

import os
import time
from contextlib import contextmanager

from django.conf import settings

import tests.jobs.handlers  # noqa: F401
from studyplanner.jobs.execution import Execution

saving, finishing = Execution.saving, Execution.finishing


def wait_at(name):
    gate = settings.DATA_DIR / name
    if gate.exists():
        (settings.DATA_DIR / f"{name}.{os.getpid()}").touch()
    while gate.exists():
        time.sleep(0.02)


@contextmanager
def held_saving(execution):
    with saving(execution):
        yield
        wait_at("before-commit")


@contextmanager
def held_finishing(execution):
    wait_at("before-result")
    with finishing(execution):
        yield


Execution.saving, Execution.finishing = held_saving, held_finishing
