"""Runs an import up to the point of saving, so that the preview shows what the import does."""

from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from studyplanner.catalog import store
from studyplanner.catalog.browsing.outline import ProgrammeOutline
from studyplanner.catalog.drafting import drafts
from studyplanner.catalog.drafting.diff import changes
from studyplanner.catalog.drafting.editors import DraftEditor, as_regulations, editor_for, moved_if_possible
from studyplanner.catalog.drafting.edits import code_and_version, sources_of
from studyplanner.catalog.importing.bundles import read_files, store_bundle
from studyplanner.catalog.importing.published import uploaded_files
from studyplanner.catalog.models import Catalogue, Programme, Upload
from studyplanner.catalog.reviewing.diff_text import ChangeList, list_changes
from studyplanner.catalog.reviewing.newcomer import Feasibility, outlook_of
from studyplanner.curriculum.formats import programme_to_data
from studyplanner.curriculum.formats.bundle import Bundle, BundleOptions
from studyplanner.curriculum.formats.spreadsheet import CONVERT_COMMAND
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.diagnostics import Diagnostic, InputError


@dataclass(frozen=True)
class RefusedUpload:
    problems: list[Diagnostic]
    warnings: list[Diagnostic]

    def for_the_site(self, *, may_convert: bool) -> "RefusedUpload":
        """Rewords the problems that advise the `convert` command, since the site has a button for it."""
        way = _("choose “Read it as published”") if may_convert else _("upload the table by itself")
        problems = [replace(each, cause=each.cause.replace(CONVERT_COMMAND, way)) for each in self.problems]
        return replace(self, problems=problems)


@dataclass(frozen=True)
class ProgrammePreview:
    """One programme of an upload."""

    path: str
    rules: Regulations
    warnings: tuple[Diagnostic, ...]
    target: Programme | None
    """The stored programme with the same code and version, which the upload would replace."""
    predecessor: Programme | None
    """The stored programme to compare with: `target` or, for a new version, the current version."""

    @cached_property
    def differs(self) -> bool:
        """Whether the programme's own file differs from the stored one, apart from catalogue changes."""
        known = self.target and programme_to_data(store.regulations(self.target))
        return known != programme_to_data(self.rules)

    @cached_property
    def editor(self) -> DraftEditor | None:
        """The editor of the stored version, or of the draft that is to become this version."""
        return editor_for(self.target) if self.target else drafts.draft_of_version(self.rules)

    @cached_property
    def outlook(self) -> Feasibility:
        return outlook_of(self.rules)

    @cached_property
    def outline(self) -> ProgrammeOutline:
        return ProgrammeOutline(self.rules)

    def changes(self) -> ChangeList:
        """Lists the changes in the programme's own file, without those that come from the catalogue."""
        if self.predecessor is None:
            return list_changes([])
        before = moved_if_possible(store.regulations(self.predecessor), self.rules.catalogue)
        return list_changes(changes(before, self.rules))


@dataclass(frozen=True)
class Preview:
    bundle: Bundle
    items: list[ProgrammePreview]
    catalogue: Catalogue | None
    """The stored catalogue that the upload would replace."""

    @property
    def only(self) -> ProgrammePreview | None:
        """The programme, if the upload holds nothing else."""
        return self.items[0] if len(self.items) == 1 and not self.bundle.catalogue else None

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self.only.warnings if self.only else self.bundle.warnings.get(self.bundle.catalogue_file, ())

    @property
    def warned(self) -> list[ProgrammePreview]:
        return [item for item in self.items if item.warnings]

    @property
    def warned_first(self) -> list[ProgrammePreview]:
        return sorted(self.items, key=lambda item: (not item.warnings, not item.differs, item.rules.name))

    @property
    def replaced_drafts(self) -> list[DraftEditor]:
        return [editor for editor in self.editors if editor.draft]

    @property
    def succeeded(self) -> list[str]:
        """The codes of the stored programmes that the upload has a new version of."""
        return sorted({item.rules.code for item in self.items if item.predecessor and not item.target})

    @property
    def is_new(self) -> bool:
        """Whether the upload only adds things, and changes no published catalogue or programme."""
        return not self.catalogue and not any(item.predecessor for item in self.items)

    @cached_property
    def editors(self) -> list[DraftEditor]:
        if self.bundle.catalogue:
            return [editor_for(self.catalogue)] if self.catalogue else []
        return [item.editor for item in self.items if item.editor]

    @property
    def stamp(self) -> str:
        stamps = [*(each.stamp for each in self.editors), *(store.stamp(i.predecessor) for i in self.items)]
        return sha256(" ".join(stamps).encode()).hexdigest()

    def changes(self) -> ChangeList:
        """Lists the changes to the catalogue's courses."""
        if not (self.catalogue and self.bundle.catalogue):
            return list_changes([])
        old, new = store.catalogue_at(self.catalogue.snapshot_id), self.bundle.catalogue
        found = changes(as_regulations(old), as_regulations(new))
        return list_changes([change for change in found if change.kind == "course"])


def preview_of(upload: Upload, reading: BundleOptions) -> Preview | RefusedUpload:
    try:
        bundle = read_files(uploaded_files(upload), upload.name, upload.user, reading)
    except InputError as error:
        errors = [replace(each, place=each.place or error.source) for each in error.errors]
        return RefusedUpload(errors, error.warnings)
    except PermissionDenied as error:
        return RefusedUpload([Diagnostic("", str(error))], [])
    sources, items = sources_of(list(bundle.programmes.values())), []
    for path, rules in bundle.programmes.items():
        source = sources.get(code_and_version(rules))
        target = source if source and source.version == rules.version else None
        items.append(ProgrammePreview(path, rules, bundle.warnings.get(path, ()), target, source))
    known = Catalogue.objects.filter(name=bundle.catalogue.name).first() if bundle.catalogue else None
    return Preview(bundle, items, known)


@transaction.atomic
def import_upload(upload: Upload, preview: Preview, seen: str, *, as_draft: bool) -> list[DraftEditor]:
    """Imports the upload and returns its editors. Changes go into drafts, and what is new is published.

    `seen` is the stamp of the preview that the admin confirmed.
    """
    if seen != preview.stamp or not Upload.objects.filter(pk=upload.pk).delete()[0]:
        raise store.StaleRevisionError
    user, bundle, summary = upload.user, preview.bundle, _("Imported %(file)s") % {"file": upload.name}
    if bundle.catalogue and preview.catalogue:
        editor, bundled = preview.editors[0], [item.rules for item in preview.items if item.differs]
        if bundled or editor.draft or editor.rules.courses != bundle.catalogue.courses:
            rules = as_regulations(bundle.catalogue)
            editor = drafts.save(editor, rules, user, summary, bundled, starts_over=True)
        return [editor]
    at_once = {
        i.path: i.rules for i in preview.items if not i.predecessor and (bundle.catalogue or not as_draft)
    }
    loaded = store_bundle(Bundle(bundle.catalogue, bundle.catalogue_file, at_once), upload.name, user)
    editors = [editor_for(loaded.catalogue.catalogue)] if loaded.catalogue else []
    for item in preview.items:
        if own := item.editor:
            editor = editor_for(own.subject)
            if item.differs or editor.draft:
                editor = drafts.save(editor, item.rules, user, summary, starts_over=True)
            editors.append(editor)
        elif item.path not in at_once:
            editors.append(drafts.start(item.rules, user, summary, item.predecessor))
        elif not loaded.catalogue:
            editors.append(editor_for(loaded.programmes[item.path].programme))
    return editors
