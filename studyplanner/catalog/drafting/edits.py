"""Reads a draft's edits back as rules, and merges them with what was published meanwhile."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import zip_longest
from typing import Any
from uuid import UUID

from studyplanner.catalog import store
from studyplanner.catalog.documents import on_catalogue, regulations_from
from studyplanner.catalog.drafting.diff import apply_changes, changes
from studyplanner.catalog.drafting.requirements import merged_requirements
from studyplanner.catalog.models import CatalogueSnapshot, Edit, Programme, Snapshot
from studyplanner.curriculum import programme as curriculum
from studyplanner.curriculum.formats import catalogue_from_data, programme_to_data
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.diagnostics import InputError

MERGE_ERRORS = (InputError, Snapshot.DoesNotExist, CatalogueSnapshot.DoesNotExist)
"""These errors mean that a draft cannot be merged with later revisions, so it is used unmerged."""
CatalogueWithProgrammes = tuple[curriculum.Catalogue, tuple[Regulations, ...]]
_last_saved: dict[UUID, CatalogueWithProgrammes] = {}


def code_and_version(rules: Regulations) -> tuple[str, str]:
    return rules.code, rules.version


def origin_key(bundled: Regulations | None = None) -> str:
    """Returns the key in `Edit.origins` of a bundled programme, or else of the draft's own subject."""
    return ascii(code_and_version(bundled)) if bundled else ""


@lru_cache(maxsize=16)
def programme_in(edit_id: UUID) -> Regulations:
    data, courses = Edit.objects.values_list("data", "catalogue_snapshot").get(pk=edit_id)
    return read_draft(data, store.catalogue_at(courses) if courses else None)


@lru_cache(maxsize=4)
def catalogue_in(edit_id: UUID, name: str) -> CatalogueWithProgrammes:
    if known := _last_saved.get(edit_id):
        return known
    data, programmes = Edit.objects.values_list("data", "programmes").get(pk=edit_id)
    courses = catalogue_from_data(data, name)[0]
    return courses, tuple(regulations_from(each, courses) for each in programmes)


def cache_catalogue_edit(
    edit_id: UUID, courses: curriculum.Catalogue, bundled: Sequence[Regulations]
) -> None:
    """Caches a catalogue's newest edit, so that the next page need not read thousands of courses back."""
    _last_saved.clear()
    _last_saved[edit_id] = courses, tuple(bundled)


def read_draft(data: dict[str, Any], courses: curriculum.Catalogue | None) -> Regulations:
    """Reads the data of a programme's draft, which unlike a file may have no course yet."""
    if courses or data["courses"]:
        return regulations_from(data, courses)
    empty = curriculum.Catalogue("none", ())
    return replace(regulations_from(data | {"catalogue": empty.name, "courses": None}, empty), catalogue=None)


def merge_with_published(base: Regulations, mine: Regulations, in_force: Regulations) -> Regulations:
    """Applies a draft's changes to the rules that were published meanwhile. The result is not checked."""
    areas = merged_requirements(base.requirements, mine.requirements, in_force.requirements)
    others = (change for change in changes(base, mine) if change.kind != "area")
    return apply_changes(others, mine, replace(in_force, requirements=areas))


def _merge_bundled_programme(
    mine: Regulations, courses: curriculum.Catalogue, base: UUID, now: UUID
) -> Regulations:
    """Merges a bundled programme with what its own admins have published meanwhile."""
    with suppress(*MERGE_ERRORS):
        before, in_force = (on_catalogue(store.regulations_at(each), courses) for each in (base, now))
        # If new students have been given a different version, that is not a correction to merge.
        if in_force.version in (before.version, mine.version):
            return regulations_from(programme_to_data(merge_with_published(before, mine, in_force)), courses)
    return mine


def bundled_in(
    edit: Edit, name: str, in_force: Mapping[tuple[str, str], UUID | None] | None = None
) -> tuple[Regulations, ...]:
    """Returns an edit's bundled programmes, merged with the snapshots `in_force` (by default the latest)."""
    courses, programmes = catalogue_in(edit.pk, name)
    if in_force is None:
        in_force = {key: each.snapshot_id for key, each in sources_of(programmes).items()}
    return tuple(
        _merge_bundled_programme(rules, courses, UUID(base), now)
        if base and (now := in_force.get(code_and_version(rules))) and base != str(now)
        else rules
        for rules, base in zip_longest(programmes, edit.programme_bases)
    )


def sources_of(programmes: Sequence[Regulations]) -> dict[tuple[str, str], Programme]:
    """Maps each programme to the stored one that it would replace: the same version, or the current one."""
    stored = list(Programme.objects.filter(code__in=[rules.code for rules in programmes]))
    same = {(each.code, each.version): each for each in stored}
    current = {each.code: each for each in stored if each.current}
    return {
        code_and_version(rules): source
        for rules in programmes
        if (source := same.get(code_and_version(rules)) or current.get(rules.code))
    }
