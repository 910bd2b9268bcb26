"""Times the student's pages on the demo, and on every programme in a folder if one is given.

python -m benchmarks.plan_pages [FOLDER]
"""

import argparse
import time
from collections.abc import Callable
from itertools import cycle
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.scratch_site import scratch_site

RUNS = 21
TARGET_MS = 150
HTMX = {"HX-Request": "true"}


def median_ms(request: Callable[[], Any], afterwards: Callable[[], Any] = lambda: None) -> float:
    times = []
    for _ in range(RUNS):
        started = time.perf_counter()
        response = request()
        times.append(1000 * (time.perf_counter() - started))
        assert response.status_code == 200
        afterwards()
    return median(times)


def measure(programme: Any) -> dict[str, float]:
    """A newcomer's plan. Each run takes another course; a move takes it one term on, and is then undone."""
    from django.test import Client
    from django.urls import reverse

    from studyplanner.accounts.models import User
    from studyplanner.curriculum.explain.changes import runs
    from studyplanner.curriculum.student import Student
    from studyplanner.jobs.queueing import run_pending
    from studyplanner.plans.planning import request_plan
    from studyplanner.plans.standing import Standing

    user = User.objects.create_user(f"student{programme.pk}@example.org")
    saved = request_plan(programme, Student(), owner=user)
    run_pending()
    places = cycle(
        {"course": code, "term": term} for code, term in runs(Standing(saved, saved.steps.get()).schedule)
    )
    client = Client(SERVER_NAME="localhost")
    client.force_login(user)
    page, change, undo = (reverse(f"plans:{name}", args=[saved.pk]) for name in ("detail", "change", "undo"))

    def move() -> Any:
        place = next(places)
        return client.post(change, {"action": "move", "to": place["term"] + 1, **place}, headers=HTMX)

    def select() -> Any:
        return client.get(page, next(places), headers=HTMX)

    times = {
        "form": median_ms(lambda: client.get(reverse("plans:start", args=[programme.pk]))),
        "plan": median_ms(lambda: client.get(page)),
        "select": median_ms(select),
        "move": median_ms(move, afterwards=lambda: client.post(undo)),
    }
    client.post(change, {"action": "pin", **next(places)})
    return {"courses": programme.course_count, **times, "select, edited": median_ms(select)}


def report(folder: Path | None) -> None:
    from studyplanner.catalog.store import import_programme
    from studyplanner.demo import load_demo

    demo = measure(load_demo())
    paths = sorted(folder.glob("*.yaml")) if folder else []
    rows = {
        path.stem: measure(import_programme(path.read_bytes(), path.name, None).programme) for path in paths
    }
    print(f"{'median ms':26}", *(f"{column:>14}" for column in demo), "  move / demo's")
    for name, row in {"demo": demo, **rows}.items():
        print(
            f"{name:26}", *(f"{value:14.0f}" for value in row.values()), f"{row['move'] / demo['move']:15.1f}"
        )
    for name in ("plan", "move"):
        print(f"The demo's {name} takes {demo[name] / TARGET_MS:.2f} of its {TARGET_MS} ms.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    folder = parser.parse_args().folder
    with scratch_site():
        report(folder)


if __name__ == "__main__":
    main()
