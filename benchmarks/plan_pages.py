"""Times the student's pages on the demo, and on the programmes in a folder if one is given.

python -m benchmarks.plan_pages [FOLDER] [--only CODE ...] [--with CODE]

A folder with a `catalogue.yaml` is loaded as a university. Times are processor times.
"""

import argparse
import io
import time
from collections.abc import Callable, Sequence
from itertools import cycle
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.scratch_site import scratch_site

RUNS = 15
TARGET_MS = 150
HTMX = {"HX-Request": "true"}


def median_ms(request: Callable[[], Any], afterwards: Callable[[], Any] = lambda: None) -> float:
    times = []
    for _ in range(RUNS):
        started = time.process_time()
        response = request()
        times.append(1000 * (time.process_time() - started))
        assert response.status_code == 200
        afterwards()
    return median(times)


def measure(programme: Any, added: Sequence[Any] = ()) -> dict[str, float]:
    """A newcomer's plan. Each run takes another card; a move takes it one term on, and is then undone."""
    from django.test import Client
    from django.urls import reverse

    from studyplanner.accounts.models import User
    from studyplanner.curriculum.explain.schedules import runs
    from studyplanner.curriculum.formats import student_from_data
    from studyplanner.jobs.queueing import run_pending
    from studyplanner.plans.asking.rules import rules_today
    from studyplanner.plans.asking.searches import request_plan
    from studyplanner.plans.reading.audited import AuditedVariant

    user = User.objects.create_user(f"student{programme.pk}@example.org")
    student = student_from_data({}, rules_today(programme, added))
    saved = request_plan(programme, student, goal="typical", owner=user, added=added)
    run_pending()
    audited = AuditedVariant(saved, saved.steps.get())
    places, slots = (
        cycle({"course": code, "term": term} for code, term in each)
        for each in ([run for run in runs(audited.schedule) if run not in audited.open], audited.slots)
    )
    client = Client(SERVER_NAME="localhost")
    client.force_login(user)
    page, change, undo = (reverse(f"plans:{name}", args=[saved.pk]) for name in ("detail", "change", "undo"))

    def move() -> Any:
        place = next(places)
        to = audited.calendar.span(int(str(place["term"])), 2)[-1]
        return client.post(change, {"action": "move", "to": to, **place}, headers=HTMX)

    def select() -> Any:
        return client.get(page, next(places), headers=HTMX)

    times = {
        "first page": median_ms(lambda: client.get("/")),
        "form": median_ms(lambda: client.get(reverse("plans:start", args=[programme.pk]))),
        "details": median_ms(lambda: client.get(reverse("plans:edit", args=[saved.pk]))),
        "plan": median_ms(lambda: client.get(page)),
        "select": median_ms(select),
        "slot": median_ms(lambda: client.get(page, next(slots, {}), headers=HTMX)),
        "move": median_ms(move, afterwards=lambda: client.post(undo)),
    }
    client.post(change, {"action": "pin", **next(places)})
    return times | {"edited": median_ms(select)}


def load(folder: Path) -> list[Any]:
    from django.core.management import call_command

    from studyplanner.catalog.models import Programme
    from studyplanner.catalog.store import import_programme

    if (folder / "catalogue.yaml").exists():
        call_command("load", folder, stdout=io.StringIO(), stderr=io.StringIO())
        return list(Programme.objects.filter(catalogue__isnull=False, stands_alone=True))
    paths = sorted(folder.glob("*.yaml"))
    return [import_programme(path.read_bytes(), path.name, None).programme for path in paths]


def report(folder: Path | None, only: Sequence[str], added: Sequence[str]) -> None:
    from studyplanner.catalog.store import find_programme
    from studyplanner.demo import load_demo

    demo = measure(load_demo())
    print(f"{'median ms':24}", *(f"{column:>10}" for column in demo))
    print(f"{'demo':24}", *(f"{value:10.0f}" for value in demo.values()))
    print("As a multiple of the demo's:")
    for programme in load(folder) if folder else ():
        if programme.code in only or not only:
            row = measure(programme, [find_programme(code) for code in added])
            print(f"{programme.code:24}", *(f"{row[column] / demo[column]:10.1f}" for column in demo))
    for name in ("plan", "move"):
        print(f"The demo's {name} takes {demo[name] / TARGET_MS:.2f} of its {TARGET_MS} ms.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--only", nargs="+", default=[], metavar="CODE")
    parser.add_argument("--with", dest="added", action="append", default=[], metavar="CODE")
    options = parser.parse_args()
    with scratch_site():
        report(options.folder, options.only, options.added)


if __name__ == "__main__":
    main()
