"""Adds a catalogue, a minor and timetables for the current terms to the demo's degree."""

from contextlib import suppress

from studyplanner.catalog.catalogues import save_catalogue
from studyplanner.catalog.documents import on_catalogue
from studyplanner.catalog.models import Catalogue, Programme
from studyplanner.catalog.store import catalogue_at
from studyplanner.curriculum import programme as curriculum
from studyplanner.demo.samples import CATALOGUE, SAMPLES, demo_minor, demo_regulations, timetable_file
from studyplanner.demo.timetable import current_terms
from studyplanner.diagnostics import InputError
from studyplanner.timetables.importing import read_file
from studyplanner.timetables.models import TimetableSnapshot
from studyplanner.timetables.saving import save_timetables


def add_university() -> None:
    """Puts the degree on the demo's catalogue, unless an admin's own catalogue has taken that name."""
    minor, stored = demo_minor(), Catalogue.objects.filter(name=CATALOGUE).first()
    if stored and not TimetableSnapshot.objects.filter(catalogue=stored, simulated=True).exists():
        return
    courses = catalogue_at(stored.snapshot_id) if stored else curriculum.Catalogue(CATALOGUE, minor.courses)
    programmes = [on_catalogue(demo_regulations(), courses)]
    if not stored and not Programme.objects.filter(code=minor.code).exists():
        programmes.append(on_catalogue(minor, courses))
    _add_timetables(save_catalogue(courses, programmes, summary="Loaded the demo").catalogue)


def add_coming_timetables() -> None:
    """Adds simulated timetables as terms go by, until an admin has withdrawn all of them."""
    simulated = TimetableSnapshot.objects.filter(simulated=True, in_force=True)
    for catalogue in Catalogue.objects.filter(pk__in=simulated.values("catalogue")):
        _add_timetables(catalogue)


def _add_timetables(catalogue: Catalogue) -> None:
    """Adds a simulated timetable for each current term that never had one."""
    rules = demo_regulations()
    had = set(TimetableSnapshot.objects.filter(catalogue=catalogue).values_list("year", "season"))
    for position in current_terms(rules):
        year, index = divmod(position, len(rules.seasons))
        if (year, rules.seasons[index]) not in had:
            with suppress(InputError):  # An admin may have changed the seasons or courses.
                file = read_file(catalogue, timetable_file(position), SAMPLES["timetable.csv"].file_name)[0]
                save_timetables(catalogue, file, None, simulated=True)
