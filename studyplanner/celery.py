"""The worker's entry point: `celery -A studyplanner worker`."""

import os

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "studyplanner.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # Django's checks would load every page into the worker.
django.setup()

from studyplanner.hosting.production import refuse_unsafe_start  # noqa: E402 (all need the models)
from studyplanner.jobs import worker  # noqa: E402, F401 (registers the tasks and timers)
from studyplanner.jobs.celery_app import app  # noqa: E402

__all__ = ["app"]

refuse_unsafe_start()
