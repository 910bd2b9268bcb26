"""Times the catalogue's pages on the demo and on every programme in a folder.

A folder with a catalogue is loaded as a whole, and its median and slowest programme are shown.

python -m benchmarks.catalogue_pages FOLDER
"""

import argparse
import io
import time
from collections import Counter
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING

from benchmarks.scratch_site import scratch_site

if TYPE_CHECKING:
    from django.test import Client

    from studyplanner.catalog.models import Programme

RUNS = 9


def measure(programme: "Programme", client: "Client") -> dict[str, float]:
    """Median milliseconds of CPU for each page, on the course that most others name."""
    from django.urls import reverse

    from studyplanner.catalog.browsing.outline import outline_at

    outline = outline_at(programme.snapshot_id)
    hub = (
        Counter(link.source for link in outline.links) or Counter(outline.rules.by_code.keys())
    ).most_common(1)
    pages = {
        "list": reverse("catalog:programmes"),
        "programme": reverse("catalog:programme", args=[programme.pk]),
        "catalogue": reverse("catalog:courses", args=[programme.pk]),
        "search": reverse("catalog:courses", args=[programme.pk], query={"q": "a e", "sort": "name"}),
        "course": reverse("catalog:course", args=[programme.pk, hub[0][0]]),
        "graph": reverse("catalog:graph", args=[programme.pk]),
        "manage": reverse("catalog:manage", args=[programme.pk]),
        "edit": reverse("catalog:edit_course", args=[programme.pk, hub[0][0]]),
        "inferred": reverse("catalog:inferred", args=[programme.pk]),
    }

    def milliseconds(url: str) -> float:
        start = time.process_time()
        assert client.get(url).status_code == 200
        return 1000 * (time.process_time() - start)

    return {page: median(milliseconds(url) for _ in range(RUNS)) for page, url in pages.items()}


def report(folder: Path, every: int) -> None:
    from django.core.management import call_command
    from django.test import Client

    from studyplanner.accounts.models import User
    from studyplanner.catalog.models import Programme
    from studyplanner.catalog.store import import_programme
    from studyplanner.demo.samples import programme_file

    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create_superuser("admin@example.org"))
    first = import_programme(programme_file(), "demo.yaml", None).programme
    demo = measure(first, client)
    start = time.process_time()
    call_command("load", folder, stderr=io.StringIO())
    print(f"Loading took {time.process_time() - start:.1f} s of CPU.")
    others = list(Programme.objects.exclude(pk=first.pk))[::every]
    rows = {programme.code: measure(programme, client) for programme in others}
    if any(programme.catalogue_id for programme in others):
        figures = {page: [row[page] for row in rows.values()] for page in demo}
        picks = {"median": median, "slowest": max}
        rows = {name: {page: pick(own) for page, own in figures.items()} for name, pick in picks.items()}
    print(f"{'':28}", *(f"{page:>10}" for page in demo))
    print(f"{'demo, ms':28}", *(f"{value:10.0f}" for value in demo.values()))
    for name, row in rows.items():
        print(f"{name + ' / demo':28}", *(f"{row[page] / demo[page]:10.1f}" for page in demo))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="time only every Nth programme")
    options = parser.parse_args()
    with scratch_site():
        report(options.folder, options.every)


if __name__ == "__main__":
    main()
