"""Times the catalogue's pages on the demo and on every programme in a folder.

python -m benchmarks.catalogue_pages FOLDER
"""

import argparse
import time
from pathlib import Path
from statistics import median

from benchmarks.scratch_site import scratch_site

RUNS = 15


def measure(content: bytes, name: str) -> dict[str, float]:
    """Median milliseconds of each page, on the course that most others name."""
    from django.test import Client
    from django.urls import reverse

    from studyplanner.catalog.outline import outline_at
    from studyplanner.catalog.store import import_programme

    programme = import_programme(content, name, None).programme
    outline = outline_at(programme.snapshot_id)
    sources = [link.source for link in outline.links] or list(outline.rules.by_code)
    hub = max(sorted(set(sources)), key=sources.count)
    pages = {
        "programme": reverse("catalog:programme", args=[programme.pk]),
        "catalogue": reverse("catalog:courses", args=[programme.pk]),
        "search": reverse("catalog:courses", args=[programme.pk], query={"q": "a e", "sort": "name"}),
        "course": reverse("catalog:course", args=[programme.pk, hub]),
        "graph": reverse("catalog:graph", args=[programme.pk]),
    }
    client = Client(SERVER_NAME="localhost")

    def milliseconds(url: str) -> float:
        start = time.perf_counter()
        assert client.get(url).status_code == 200
        return 1000 * (time.perf_counter() - start)

    times = {page: median(milliseconds(url) for _ in range(RUNS)) for page, url in pages.items()}
    return {"courses": programme.course_count, **times}


def report(folder: Path) -> None:
    from studyplanner.demo.samples import programme_file

    demo = measure(programme_file(), "demo.yaml")
    rows = {path.stem: measure(path.read_bytes(), path.name) for path in sorted(folder.glob("*.yaml"))}
    print(f"{'median ms':28}", *(f"{column:>10}" for column in demo), " search / demo's")
    for name, row in {"demo": demo, **rows}.items():
        print(
            f"{name:28}",
            *(f"{value:10.0f}" for value in row.values()),
            f"{row['search'] / demo['search']:16.1f}",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    with scratch_site():
        report(folder)


if __name__ == "__main__":
    main()
