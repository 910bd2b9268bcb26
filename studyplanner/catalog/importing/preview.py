"""Runs an import up to the point of saving, so that the preview shows what the import does."""

from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from studyplanner.catalog import store
from studyplanner.catalog.browsing.outline import Outline
from studyplanner.catalog.drafting import drafts
from studyplanner.catalog.drafting.desks import Desk, as_regulations, comparable, desk_of
from studyplanner.catalog.drafting.diff import changes
from studyplanner.catalog.drafting.edits import identity, sources_of
from studyplanner.catalog.importing.bundles import read_files, store_bundle
from studyplanner.catalog.importing.published import unpacked
from studyplanner.catalog.models import Catalogue, Programme, Upload
from studyplanner.catalog.reviewing.diff_text import Listing, listing
from studyplanner.catalog.reviewing.newcomer import Outlook, outlook_of
from studyplanner.curriculum.formats import programme_to_data
from studyplanner.curriculum.formats.bundle import Bundle, Reading
from studyplanner.curriculum.formats.spreadsheet import CONVERT_COMMAND
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.diagnostics import Diagnostic, InputError


@dataclass(frozen=True)
class Refusal:
    problems: list[Diagnostic]
    warnings: list[Diagnostic]

    def for_the_site(self, *, may_convert: bool) -> "Refusal":
        """Admins have a button where the readers name a command."""
        way = _("choose “Read it as published”") if may_convert else _("upload the table by itself")
        problems = [replace(each, cause=each.cause.replace(CONVERT_COMMAND, way)) for each in self.problems]
        return replace(self, problems=problems)


@dataclass(frozen=True)
class Item:
    """One programme of an upload."""

    path: str
    rules: Regulations
    warnings: tuple[Diagnostic, ...]
    target: Programme | None
    """The version that it would replace."""
    predecessor: Programme | None
    """That one or, for a new version, the current one."""

    @cached_property
    def differs(self) -> bool:
        """In its own file, whatever the catalogue changes."""
        known = self.target and programme_to_data(store.regulations(self.target))
        return known != programme_to_data(self.rules)

    @cached_property
    def desk(self) -> Desk | None:
        """Of that version, or of the draft that is to become it."""
        return desk_of(self.target) if self.target else drafts.of_version(self.rules)

    @cached_property
    def outlook(self) -> Outlook:
        return outlook_of(self.rules)

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.rules)

    def changes(self) -> Listing:
        """In its own file too."""
        if self.predecessor is None:
            return listing([])
        return listing(
            changes(comparable(store.regulations(self.predecessor), self.rules.catalogue), self.rules)
        )


@dataclass(frozen=True)
class Preview:
    bundle: Bundle
    items: list[Item]
    catalogue: Catalogue | None
    """The stored one that the upload would replace."""

    @property
    def only(self) -> Item | None:
        """The programme, if the upload holds nothing else."""
        return self.items[0] if len(self.items) == 1 and not self.bundle.catalogue else None

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self.only.warnings if self.only else self.bundle.warnings.get(self.bundle.catalogue_file, ())

    @property
    def warned(self) -> list[Item]:
        return [item for item in self.items if item.warnings]

    @property
    def warned_first(self) -> list[Item]:
        return sorted(self.items, key=lambda item: (not item.warnings, not item.differs, item.rules.name))

    @property
    def replaced_drafts(self) -> list[Desk]:
        return [desk for desk in self.desks if desk.draft]

    @property
    def is_new(self) -> bool:
        """Whether it touches nothing that students have."""
        return not self.catalogue and not any(item.predecessor for item in self.items)

    @cached_property
    def desks(self) -> list[Desk]:
        if self.bundle.catalogue:
            return [desk_of(self.catalogue)] if self.catalogue else []
        return [item.desk for item in self.items if item.desk]

    @property
    def stamp(self) -> str:
        stamps = [*(desk.stamp for desk in self.desks), *(store.stamp(i.predecessor) for i in self.items)]
        return sha256(" ".join(stamps).encode()).hexdigest()

    def changes(self) -> Listing:
        """Of the catalogue."""
        if not (self.catalogue and self.bundle.catalogue):
            return listing([])
        old, new = store.catalogue_at(self.catalogue.snapshot_id), self.bundle.catalogue
        found = changes(as_regulations(old), as_regulations(new))
        return listing([change for change in found if change.kind == "course"])


def preview_of(upload: Upload, reading: Reading) -> Preview | Refusal:
    try:
        bundle = read_files(unpacked(upload), upload.name, upload.user, reading)
    except InputError as error:
        errors = [
            replace(each, place=each.place or error.source)
            for each in error.problems
            if each.severity == "error"
        ]
        return Refusal(
            errors, [diagnostic for diagnostic in error.problems if diagnostic.severity == "warning"]
        )
    except PermissionDenied as error:
        return Refusal([Diagnostic("", str(error))], [])
    sources, items = sources_of(list(bundle.programmes.values())), []
    for path, rules in bundle.programmes.items():
        source = sources.get(identity(rules))
        target = source if source and source.version == rules.version else None
        items.append(Item(path, rules, bundle.warnings.get(path, ()), target, source))
    known = Catalogue.objects.filter(name=bundle.catalogue.name).first() if bundle.catalogue else None
    return Preview(bundle, items, known)


@transaction.atomic
def import_upload(upload: Upload, preview: Preview, seen: str, *, as_draft: bool) -> list[Desk]:
    """The desks at which to go on. What would change stored rules goes into drafts, and the rest into force.

    `seen` is the stamp of the preview that the admin confirmed.
    """
    if seen != preview.stamp or not Upload.objects.filter(pk=upload.pk).delete()[0]:
        raise store.StaleRevisionError
    user, bundle, summary = upload.user, preview.bundle, _("Imported %(file)s") % {"file": upload.name}
    if bundle.catalogue and preview.catalogue:
        desk, carried = preview.desks[0], [item.rules for item in preview.items if item.differs]
        if carried or desk.draft or desk.rules.courses != bundle.catalogue.courses:
            desk = drafts.save(
                desk, as_regulations(bundle.catalogue), user, summary, carried, starts_over=True
            )
        return [desk]
    at_once = {
        i.path: i.rules for i in preview.items if not i.predecessor and (bundle.catalogue or not as_draft)
    }
    loaded = store_bundle(Bundle(bundle.catalogue, bundle.catalogue_file, at_once), upload.name, user)
    desks = [desk_of(loaded.catalogue.catalogue)] if loaded.catalogue else []
    for item in preview.items:
        if own := item.desk:
            desk = desk_of(own.subject)
            if item.differs or desk.draft:
                desk = drafts.save(desk, item.rules, user, summary, starts_over=True)
            desks.append(desk)
        elif item.path not in at_once:
            desks.append(drafts.start(item.rules, user, summary, item.predecessor))
        elif not loaded.catalogue:
            desks.append(desk_of(loaded.programmes[item.path].programme))
    return desks
