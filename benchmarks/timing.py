"""Runs the `plan` command in this process, as the planning benchmarks do."""

import io
import json
import os
import time
from pathlib import Path
from typing import Any

import django
from django.core.management import call_command


def run_plan(programme: Path, *flags: object) -> tuple[dict[str, Any], float]:
    """The plan as `--json` prints it, and the seconds that the whole command took."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "studyplanner.settings")
    django.setup()
    output, started = io.StringIO(), time.perf_counter()
    call_command("plan", str(programme), *map(str, flags), "--json", stdout=output)
    return json.loads(output.getvalue()), time.perf_counter() - started
