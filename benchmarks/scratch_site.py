"""Django on an empty database of its own, for benchmarks that call pages in this process."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.core.management import call_command


@contextmanager
def scratch_site() -> Iterator[None]:
    """Models can be imported only inside."""
    with tempfile.TemporaryDirectory() as data:
        os.environ.update(
            STUDYPLANNER_DATA=data,
            DATABASE_URL="",
            REDIS_URL="",
            DJANGO_SETTINGS_MODULE="studyplanner.settings",
        )
        django.setup()
        call_command("migrate", verbosity=0)
        yield
