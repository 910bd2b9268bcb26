"""The entry point behind `manage.py` and the installed `studyplanner` command."""

import gc
import io
import os
import sys

from studyplanner.garbage import collecting_rarely

COMMANDS_WITHOUT_MODELS = ("audit", "convert", "plan", "solve", "transcript")
"""These commands skip loading Django's apps, which would take as long as their usual work."""


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "studyplanner.settings")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The matrices are small, and idle threads spin.
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A course name that the terminal's code page lacks must not cost the whole plan.
        sys.stdout.reconfigure(errors="backslashreplace")
    if sys.argv[1:] and sys.argv[1] in COMMANDS_WITHOUT_MODELS:
        _run_without_models(sys.argv[1])
    else:
        from django.core.management import execute_from_command_line

        execute_from_command_line(sys.argv)


@collecting_rarely()
def _run_without_models(name: str) -> None:
    from django.apps import apps
    from django.core.management import load_command_class

    apps.populate([])  # Django translates nothing before its registry is ready.
    command = load_command_class("studyplanner", name)
    gc.freeze()
    try:
        command.run_from_argv(sys.argv)
    finally:
        gc.freeze()  # Python would collect several times on its way out.
