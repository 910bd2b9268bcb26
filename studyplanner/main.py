"""The entry point behind `manage.py` and the installed `studyplanner` command."""

import io
import os
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "studyplanner.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A course name that the terminal's code page lacks must not cost the whole plan.
        sys.stdout.reconfigure(errors="backslashreplace")
    execute_from_command_line(sys.argv)
