"""The product's settings, plus this package's `tasks.py`."""

from studyplanner.settings import *  # noqa: F403

INSTALLED_APPS = [*INSTALLED_APPS, "tests.faults"]  # noqa: F405
