"""Housekeeping that belongs to no single app."""

from pathlib import Path

from django.db import connection

from studyplanner.demo.university import add_coming_timetables
from studyplanner.hosting.sqlite import erasing
from studyplanner.jobs.models import Job
from studyplanner.jobs.registry import housekeeping

housekeeping(add_coming_timetables)


@housekeeping
def erase_traces() -> None:
    """Erases deleted data from SQLite's files. A rebuild blocks writers, so it waits until no job runs."""
    if connection.vendor != "sqlite":
        return
    database = Path(connection.settings_dict["NAME"])
    if Job.objects.filter(state=Job.State.RUNNING).exists():
        erasing.empty_write_ahead_log(database)
    else:
        erasing.vacuum_database(database)
