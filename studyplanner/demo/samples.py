"""The demo's sample files. The log is simulated from a fixed seed, so it always fits the programme."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from importlib.resources import files
from typing import NamedTuple

from studyplanner.curriculum.formats import read_programme
from studyplanner.curriculum.programme import Catalogue, Programme
from studyplanner.demo.timetable import current_terms, simulated_timetable
from studyplanner.downloads import CSV
from studyplanner.plans.asking.dates import Dates

CATALOGUE = "demo-university"


def programme_file() -> bytes:
    return _read_packaged_file("programme.yaml")


def log_file() -> bytes:
    """Returns the log up to the last summer term that has begun, so that its students are today's."""
    dates = Dates.upcoming(demo_regulations())
    return log_file_until((dates.today + 1) // len(dates.seasons))


@cache
def log_file_until(last_year: int) -> bytes:
    # Simulating needs pandas, which the web process does not load at start.
    from studyplanner.demo.students import simulated_log

    return simulated_log(demo_regulations(), last_year)


@cache
def demo_regulations() -> Programme:
    return read_programme(programme_file(), "programme.yaml")[0]


@cache
def demo_minor() -> Programme:
    """Returns the demo's minor, which has the degree's courses as well as its own."""
    courses = Catalogue(CATALOGUE, demo_regulations().courses)
    return read_programme(
        _read_packaged_file("minor.yaml"), "minor.yaml", catalogues=lambda name: courses, addable=True
    )[0]


def timetable_file(position: int | None = None) -> bytes:
    """Returns the simulated timetable of the term at `position`, by default of the next term."""
    rules = replace(demo_regulations(), courses=demo_minor().courses)
    return simulated_timetable(_read_packaged_file("week.csv"), rules, position or current_terms(rules)[1])


def _read_packaged_file(name: str) -> bytes:
    return files("studyplanner.demo").joinpath("data", name).read_bytes()


class SampleFile(NamedTuple):
    read: Callable[[], bytes]
    file_name: str
    content_type: str


SAMPLES: Mapping[str, SampleFile] = {
    "programme.yaml": SampleFile(programme_file, "sample-programme.yaml", "application/yaml"),
    "log.csv": SampleFile(log_file, "simulated-log.csv", CSV),
    "timetable.csv": SampleFile(timetable_file, "simulated-timetable.csv", CSV),
    "transcript.csv": SampleFile(
        partial(_read_packaged_file, "transcript.csv"), "sample-transcript.csv", CSV
    ),
}
