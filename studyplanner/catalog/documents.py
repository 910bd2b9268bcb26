"""Reads regulations from their stored data, and moves them between revisions of their catalogue."""

from dataclasses import replace
from functools import lru_cache
from typing import Any
from uuid import UUID

from studyplanner.catalog.models import CatalogueSnapshot, Snapshot
from studyplanner.curriculum.formats import programme_to_data
from studyplanner.curriculum.formats.key_data import keys_to_data
from studyplanner.curriculum.formats.programme_data import programme_from_document
from studyplanner.curriculum.formats.traversal import texts_in
from studyplanner.curriculum.formats.values import Data
from studyplanner.curriculum.keys import map_key_values
from studyplanner.curriculum.programme import Catalogue, Course, Programme
from studyplanner.files import as_document


def regulations_from(data: dict[str, Any], catalogue: Catalogue | None) -> Programme:
    """Reads programme data, and raises `InputError` like an import. It skips the slow search for warnings."""
    catalogues = (lambda name: catalogue) if catalogue else None
    return programme_from_document(as_document(data, data.get("code", "")), catalogues, warn=False)[0]


def on_catalogue(rules: Programme, catalogue: Catalogue) -> Programme:
    """Returns the programme as it reads with this catalogue. Raises `InputError` if it does not fit.

    A course that it names and the catalogue has dropped becomes its own, no longer offered, so that
    passes still count and the programme's admins decide what takes its place. It follows the catalogue
    again when that has it back.
    """
    if rules.catalogue is catalogue or rules.catalogue == catalogue:
        return rules
    data = programme_to_data(rules) | {"catalogue": catalogue.name}
    dropped = rules.catalogue.by_code.keys() - catalogue.by_code.keys() if rules.catalogue else set()
    kept = dropped.intersection(texts_in(data))
    entries = {entry["code"]: entry for entry in data["courses"] if entry["code"] not in kept}
    entries |= {code: keys_to_data(_as_retired_course(rules.by_code[code])) for code in sorted(kept)}
    if rules.catalogue and rules.catalogue.name == catalogue.name:
        for code in entries.keys() & catalogue.by_code.keys() - rules.catalogue.by_code.keys():
            if rules.by_code[code].offered == ():
                entries[code] = _restored_overrides(rules, entries[code])
    return regulations_from(data | {"courses": list(entries.values())}, catalogue)


def _restored_overrides(rules: Programme, entry: Data) -> Data:
    """Restores the overrides of a course that the catalogue dropped and has again, with later edits.

    Only the programme's revisions tell such a course from one that its admins retired, which is kept.
    """
    code, revision = entry["code"], 0
    stored = Snapshot.objects.filter(programme__code=rules.code)
    rows = stored.values_list("programme__version", "revision", "data__courses", "catalogue_snapshot")
    # Sort newest first, and the programme's own version before those that it may have been copied from.
    history = sorted(rows.order_by("-programme", "-revision"), key=lambda row: row[0] != rules.version)
    # A draft is read after the programme has got the course back, so its edits are measured from before.
    without = (own for _, _, own, courses in history if courses and code not in _codes_in(courses))
    kept = next((each for each in next(without, ()) if each["code"] == code), entry)
    for _version, number, entries, courses in history:
        own = next((each for each in entries if each["code"] == code), None)
        if own != kept and courses and code in _codes_in(courses):
            edited = {key: entry.get(key) for key in entry | kept if entry.get(key) != kept.get(key)}
            return (own or {"code": code}) | edited
        if own is None or own.get("offered") != []:
            return entry
        kept, revision = own, number
    return entry if revision <= 1 else {"code": code}


@lru_cache(maxsize=16)
def _codes_in(catalogue_snapshot: UUID) -> frozenset[str]:
    entries = CatalogueSnapshot.objects.values_list("data__courses", flat=True).get(pk=catalogue_snapshot)
    return frozenset(entry["code"] for entry in entries)


def _as_retired_course(course: Course) -> Course:
    return replace(
        map_key_values(course, lambda kind, name: None if kind == "course" else name),
        offered=(),
        requires=None,
    )
