"""Reads a table as an update, which changes only what the table has a title row or a column for."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial

from django.utils.translation import gettext as _

from studyplanner.catalog import store
from studyplanner.catalog.documents import on_catalogue
from studyplanner.catalog.drafting.editing import remove_courses
from studyplanner.catalog.drafting.editors import as_regulations
from studyplanner.catalog.importing.table_areas import updated_areas
from studyplanner.catalog.problems import problem_text
from studyplanner.curriculum.describe import join_words
from studyplanner.curriculum.formats import catalogue_from_data, catalogue_to_data, programme_to_data
from studyplanner.curriculum.formats.area_table import NO_ELECTIVE_NEEDED
from studyplanner.curriculum.formats.bundle import Bundle
from studyplanner.curriculum.formats.catalogue_data import Catalogues
from studyplanner.curriculum.formats.files import CourseFile
from studyplanner.curriculum.formats.programme_data import programme_from_document
from studyplanner.curriculum.formats.values import Data
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.diagnostics import Diagnostic, InputError
from studyplanner.files import as_document, quoted

_NEVER_KEPT = ("format", "code", "version", "courses", "requirements")
_ALSO_STATED = {"credits": "credits_up_to", "concurrent": "requires"}
Read = tuple[Regulations, tuple[Diagnostic, ...]]


class UpdateFile(CourseFile):
    """A file that is read as an update if it is a table with the code of a stored programme."""

    def programme(
        self, settings: Data, catalogues: Catalogues | None, *, addable: bool | None, warn: bool = True
    ) -> Read:
        read = partial(super().programme, catalogues=catalogues, addable=addable)
        if not self.is_table:
            return read(settings, warn=warn)
        alone: Read | InputError
        try:
            alone = read(settings, warn=warn)
        except InputError as error:
            alone = error
        identity = self.sheet.identity
        source = identity and store.version_or_current(*(each.replace("\0", "") for each in identity))
        if not source:
            if isinstance(alone, InputError):
                raise alone
            return alone
        # The table is read again, since the stored seasons, grades and total decide what its cells mean.
        stored = self.updated = store.regulations(source)
        # A length or a calendar that the programme lacks is not guessed from the table.
        values = {"standard_terms": None, "seasons": None} | programme_to_data(stored)
        kept = {key: values[key] for key in values if key not in {*self.sheet.settings, *_NEVER_KEPT}}
        with nullcontext() if isinstance(alone, InputError) else _explaining_merge_errors(self, stored):
            rules, warnings = read(kept | settings, warn=False)
        if rules.by_code.keys().isdisjoint(stored.by_code):
            rules, warnings = read(kept | settings, warn=warn)
            cause = _("The table has none of the programme's courses, so it replaces the requirements too.")
            return rules, (Diagnostic("", cause, "warning"), *warnings)
        with _explaining_merge_errors(self, stored):
            return _merge_programme_table(self, (rules, warnings), stored, warn=warn)


def complete_catalogue(bundle: Bundle) -> None:
    """Fills in what a catalogue's table has no column for. Raises `InputError` if that does not fit."""
    read, file = bundle.catalogue, bundle.tables.get(bundle.catalogue_file)
    if not (read and file and (known := store.find_catalogue(read.name))):
        return
    before = remove_courses(as_regulations(known), known.by_code.keys() - read.by_code.keys())
    old, new = catalogue_to_data(replace(known, courses=before.courses)), catalogue_to_data(read)
    with _explaining_merge_errors(file, before):
        data = new | {"courses": _merge_course_entries(old, new, file.sheet.headings)}
        bundle.catalogue = catalogue_from_data(data, read.name)[0]
    for path, rules in bundle.programmes.items():
        if rules.catalogue and rules.catalogue.name == read.name:
            bundle.programmes[path] = on_catalogue(rules, bundle.catalogue)


def _merge_programme_table(file: CourseFile, table: Read, stored: Regulations, *, warn: bool) -> Read:
    """Merges the table into the stored programme, with warnings about its cells and about the result."""
    read, of_cells = table
    gone = stored.by_code.keys() - read.by_code.keys()
    old, new = programme_to_data(remove_courses(stored, gone)), programme_to_data(read)
    areas = updated_areas(old["requirements"], new["requirements"], file.sheet.headings, read)
    data = new | {"courses": _merge_course_entries(old, new, file.sheet.headings), "requirements": areas}
    courses = read.catalogue
    rules, of_rules = programme_from_document(
        as_document(data, file.name), (lambda _name: courses) if courses else None, warn=warn
    )
    before, after = ({area.name: area for area in each.areas()} for each in (stored, rules))
    has_new_choice = any(not (area.all or area.parts) for name, area in after.items() if name not in before)
    warnings = [each for each in of_cells if has_new_choice or each.kind != NO_ELECTIVE_NEEDED]
    said = {each.cause for each in warnings}
    warnings += [
        Diagnostic("", problem_text(each, rules), "warning") for each in of_rules if each.cause not in said
    ]
    if lost := [quoted(name) for name in before if name not in after]:
        cause = _("These requirements go, with their limits, since the table's areas take their place: %s")
        warnings.insert(0, Diagnostic("", cause % join_words(lost, limit=20), "warning"))
    return rules, tuple(warnings)


def _merge_course_entries(old: Data, new: Data, columns: Collection[str]) -> list[Data]:
    """Merges course entries. They may be overrides of a catalogue, so one that `new` lacks can stay."""
    stated = {*columns, *(_ALSO_STATED[key] for key in columns if key in _ALSO_STATED)}
    entries = {entry["code"]: entry for entry in new["courses"]}
    for before in old["courses"]:
        kept = {key: value for key, value in before.items() if key not in stated}
        entry = entries.get(before["code"], {"code": before["code"]})
        # A course without a name is read with its code for one.
        entries[before["code"]] = kept | {k: v for k, v in entry.items() if k != "name" or k not in kept}
    return list(entries.values())


@contextmanager
def _explaining_merge_errors(file: CourseFile, stored: Regulations) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        text = _("What the table has no column for stays as it is, and does not fit it here: %s")
        problems = [Diagnostic("", text % problem_text(each, stored)) for each in error.problems]
        raise InputError(file.name, problems) from None
