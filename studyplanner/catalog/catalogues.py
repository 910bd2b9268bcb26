"""Writes catalogues. A new revision of one gives each of its programmes a new revision too."""

from collections.abc import Sequence
from dataclasses import dataclass
from uuid import uuid4

from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog import store
from studyplanner.catalog.access import check_may_import_catalogue
from studyplanner.catalog.documents import on_catalogue
from studyplanner.catalog.models import Catalogue
from studyplanner.curriculum import programme as curriculum
from studyplanner.curriculum.formats import catalogue_to_data


@dataclass(frozen=True)
class SavedCatalogue:
    catalogue: Catalogue
    created: bool
    changed: bool
    programmes: list[store.SavedProgramme]
    """The programmes that were saved together with the catalogue."""


@store.atomic_with_retry
def save_catalogue(
    courses: curriculum.Catalogue,
    programmes: Sequence[curriculum.Programme] = (),
    user: User | None = None,
    summary: str = "",
    *,
    file_name: str = "",
) -> SavedCatalogue:
    """Adds or updates the catalogue of this name together with these programmes, all or nothing.

    Raises `InputError` if one of its other programmes could no longer be read.
    """
    stored = Catalogue.objects.select_for_update().filter(name=courses.name).first()
    if user is not None:
        check_may_import_catalogue(user, courses.name)
    catalogue = stored or Catalogue(name=courses.name)
    catalogue.file_name = file_name or catalogue.file_name
    changed = stored is None or store.catalogue_at(stored.snapshot_id) != courses
    if changed:
        _write_revision(catalogue, courses, user, summary)
    if stored is None and user and not user.is_superuser:
        catalogue.admins.add(user)
    imported = [store.save_programme(rules, user, summary) for rules in programmes]
    _update_programmes(catalogue, user, summary)
    return SavedCatalogue(catalogue, stored is None, changed, imported)


def _write_revision(
    catalogue: Catalogue, courses: curriculum.Catalogue, user: User | None, summary: str
) -> None:
    catalogue.revision += 1
    catalogue.snapshot_id = uuid4()
    catalogue.course_count = len(courses.courses)
    catalogue.save()
    catalogue.snapshots.create(
        pk=catalogue.snapshot_id,
        revision=catalogue.revision,
        data=catalogue_to_data(courses),
        review_id=catalogue.review_id,
        summary=summary,
        author=user,
    )
    store.index_courses(catalogue, courses.courses)


def _update_programmes(catalogue: Catalogue, user: User | None, summary: str) -> None:
    behind = catalogue.programmes.exclude(snapshot__catalogue_snapshot=catalogue.snapshot_id)
    text = _("Catalogue %(name)s: %(summary)s") % {"name": catalogue.name, "summary": summary}
    for programme in behind.select_for_update(of=["self"]).order_by("pk"):
        rules = on_catalogue(store.regulations(programme), store.catalogue_at(catalogue.snapshot_id))
        store.write_revision(programme, rules, catalogue, user, text)
