"""Loaded by the processes under test: lets a test hold a real job at a known point, to strike there."""

import os
import time
from contextlib import contextmanager

from django.conf import settings

import tests.jobs.handlers  # noqa: F401
from studyplanner.jobs.running import Run

saving, finishing = Run.saving, Run.finishing


def wait_at(name):
    gate = settings.DATA_DIR / name
    if gate.exists():
        (settings.DATA_DIR / f"{name}.{os.getpid()}").touch()
    while gate.exists():
        time.sleep(0.02)


@contextmanager
def held_saving(run):
    with saving(run):
        yield
        wait_at("before-commit")


@contextmanager
def held_finishing(run):
    wait_at("before-result")
    with finishing(run):
        yield


Run.saving, Run.finishing = held_saving, held_finishing
