"""A table as an update. It changes only what it has a title row or a column for, and the rest stays."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace

from django.utils.translation import gettext as _

from studyplanner.catalog import store
from studyplanner.catalog.documents import areas_in, on_catalogue, regulations_from
from studyplanner.catalog.drafting.desks import as_regulations
from studyplanner.catalog.drafting.editing import remove_courses
from studyplanner.catalog.drafting.edits import identity, sources_of
from studyplanner.catalog.models import Catalogue
from studyplanner.catalog.problems import problem_text
from studyplanner.curriculum import programme as curriculum
from studyplanner.curriculum.formats import catalogue_from_data, catalogue_to_data, programme_to_data
from studyplanner.curriculum.formats.bundle import Bundle, Reading
from studyplanner.curriculum.formats.files import CourseFile
from studyplanner.curriculum.formats.values import Data
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.diagnostics import Diagnostic, InputError

_NEVER_KEPT = ("format", "code", "version", "courses", "requirements")
_KINDS = {"compulsory", "kind"}
_ALSO_STATED = {"credits": "credits_up_to", "concurrent": "requires"}


def complete_tables(bundle: Bundle, reading: Reading) -> None:
    """Raises `InputError` where what stays does not fit what a table says."""
    if bundle.catalogue and (file := bundle.tables.get(bundle.catalogue_file)):
        bundle.catalogue = _catalogue(file, bundle.catalogue)
    sources = sources_of(list(bundle.programmes.values()))
    for path, rules in bundle.programmes.items():
        if (file := bundle.tables.get(path)) and (source := sources.get(identity(rules))):
            rules, bundle.warnings[path] = _programme(file, rules, store.regulations(source), reading)
        if bundle.catalogue and rules.catalogue and rules.catalogue.name == bundle.catalogue.name:
            rules = on_catalogue(rules, bundle.catalogue)
        bundle.programmes[path] = rules


def _catalogue(file: CourseFile, read: curriculum.Catalogue) -> curriculum.Catalogue:
    if (stored := Catalogue.objects.filter(name=read.name).first()) is None:
        return read
    known = store.catalogue_at(stored.snapshot_id)
    before = remove_courses(as_regulations(known), known.by_code.keys() - read.by_code.keys())
    old, new = catalogue_to_data(replace(known, courses=before.courses)), catalogue_to_data(read)
    with _explained(file, before):
        return catalogue_from_data(new | {"courses": _courses(old, new, file.columns)}, read.name)[0]


def _programme(
    file: CourseFile, read: Regulations, stored: Regulations, reading: Reading
) -> tuple[Regulations, tuple[Diagnostic, ...]]:
    """The table is read again, since seasons, grades and the total decide what its cells mean."""
    courses = read.catalogue or stored.catalogue
    said = {*file.titles, *_NEVER_KEPT}
    settings = {key: value for key, value in programme_to_data(stored).items() if key not in said}
    with _explained(file, stored):
        finder = (lambda _name: courses) if courses else None
        read, warnings = file.programme(settings | reading.settings, finder, addable=None, warn=reading.warn)
        if read.by_code.keys().isdisjoint(stored.by_code):
            return read, warnings
        gone = stored.by_code.keys() - read.by_code.keys()
        old, new = programme_to_data(remove_courses(stored, gone)), programme_to_data(read)
        entries = _courses(old, new, file.columns)
        rules = regulations_from(
            new | {"courses": entries, "requirements": _areas(old, new, file.columns)}, courses
        )
    return rules, warnings


def _courses(old: Data, new: Data, columns: Collection[str]) -> list[Data]:
    """On a catalogue these are overrides, so a course without an entry in `new` may keep one too."""
    stated = {*columns, *(_ALSO_STATED[key] for key in columns if key in _ALSO_STATED)}
    entries = {entry["code"]: entry for entry in new["courses"]}
    for before in old["courses"]:
        kept = {key: value for key, value in before.items() if key not in stated}
        entry = entries.get(before["code"], {"code": before["code"]})
        # A course without a name is read with its code for one.
        entries[before["code"]] = kept | {k: v for k, v in entry.items() if k != "name" or k not in kept}
    return list(entries.values())


def _areas(old: Data, new: Data, columns: Collection[str]) -> list[Data]:
    before, areas = old["requirements"], new["requirements"]
    if not {"area", *_KINDS}.intersection(columns):
        if "catalogue" in new and len(before) == 1 and before[0].get("all"):
            # Such a table is the list of the compulsory courses.
            return [
                before[0]
                | {"courses": [code for area in areas_in(areas) for code in area.get("courses", ())]}
            ]
        return list(before)
    known = {area["name"]: area for area in areas_in(before)}
    for area in areas_in(areas):
        if (earlier := known.get(area["name"])) and ("parts" in earlier) == ("parts" in area):
            unstated = (key for key in earlier if f"area.{key}" not in columns and key != "all")
            area.update({key: earlier[key] for key in unstated if key not in area})
            if _KINDS.isdisjoint(columns) and not earlier.get("all"):
                area.pop("all", None)
    return list(areas)


@contextmanager
def _explained(file: CourseFile, stored: Regulations) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        text = _("What the table has no column for stays as it is, and does not fit it here: %s")
        problems = [Diagnostic("", text % problem_text(each, stored)) for each in error.problems]
        raise InputError(file.name, problems) from None
