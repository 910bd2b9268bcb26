"""Reads uploaded files with the site's stored catalogues and programmes, and publishes them directly."""

import posixpath
from collections.abc import Mapping
from dataclasses import dataclass, replace

from django.db import transaction
from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog import store
from studyplanner.catalog.access import check_may_import, check_may_import_catalogue
from studyplanner.catalog.catalogues import SavedCatalogue, save_catalogue
from studyplanner.catalog.importing.tables import UpdateFile, complete_catalogue
from studyplanner.catalog.models import Catalogue, Programme
from studyplanner.curriculum import programme as curriculum
from studyplanner.curriculum.describe import join_words
from studyplanner.curriculum.formats.bundle import Bundle, BundleOptions, read_bundle
from studyplanner.curriculum.formats.course_table import slug
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import quoted, refusal


@dataclass(frozen=True)
class SavedBundle:
    catalogue: SavedCatalogue | None
    programmes: dict[str, store.SavedProgramme]
    """The saved programmes, keyed by the path of their file."""


def read_files(files: Mapping[str, bytes], name: str, user: User | None, reading: BundleOptions) -> Bundle:
    """Reads the files. Raises `InputError` or `PermissionDenied`; without a user, rights are not checked."""
    if reading.catalogue_name:
        reading = replace(reading, catalogue_name=slug(reading.catalogue_name))
    bundle = read_bundle(files, name, _stored_catalogue, reading, UpdateFile)
    if user is not None:
        if bundle.catalogue:
            check_may_import_catalogue(user, bundle.catalogue.name)
        for rules in bundle.programmes.values():
            check_may_import(user, rules.code)
    if bundle.catalogue and not reading.catalogue_name:
        _check_is_same_catalogue(bundle.catalogue, name)
    for path, rules in bundle.programmes.items():
        alike = Programme.objects.filter(code__iexact=rules.code, current=True)
        if (other := alike.first()) and not alike.filter(code=rules.code).exists():
            text = _("%(name)s has the code “%(code)s”. To update that programme, write the code as it does.")
            warning = Diagnostic("", text % {"name": other, "code": other.code}, "warning")
            bundle.warnings[path] = (warning, *bundle.warnings.get(path, ()))
    complete_catalogue(bundle)
    return bundle


@transaction.atomic
def store_bundle(bundle: Bundle, name: str, user: User | None) -> SavedBundle:
    """Publishes the bundle's catalogue and programmes in one transaction."""
    summary = _("Imported %(file)s") % {"file": name}
    paths = sorted(bundle.programmes, key=lambda path: bundle.programmes[path].version)
    programmes = [bundle.programmes[path] for path in paths]
    if bundle.catalogue is None:
        saved, imported = None, [store.save_programme(rules, user, summary) for rules in programmes]
    else:
        file_name = posixpath.basename(bundle.catalogue_file)
        saved = save_catalogue(bundle.catalogue, programmes, user, summary, file_name=file_name)
        imported = saved.programmes
    return SavedBundle(saved, dict(zip(paths, imported, strict=True)))


def _stored_catalogue(name: str, code: str) -> curriculum.Catalogue:
    """Finds a stored catalogue by its name or by the name of its original file. The disk is never read."""
    name, code = name.replace("\0", ""), code.replace("\0", "")
    by_file = Catalogue.objects.filter(file_name=posixpath.basename(name))
    found = (
        by_file.filter(programmes__code=code, programmes__current=True)
        or Catalogue.objects.filter(name=name.lower())
        or Catalogue.objects.filter(name=posixpath.splitext(name)[0].lower())
        or by_file
    )
    if len(found) == 1:
        return store.catalogue_at(found[0].snapshot_id)
    names = join_words([quoted(each.name) for each in found or Catalogue.objects.all()], "or", limit=10)
    fault = _("%s may mean several catalogues") if found else _("%s is no stored catalogue")
    remedy = (
        _("upload both files in one ZIP, or name %s") % names if names else _("upload both files in one ZIP")
    )
    raise refusal("", f"{fault % quoted(name)}; {remedy}", "catalogue")


def _check_is_same_catalogue(courses: curriculum.Catalogue, source: str) -> None:
    """Refuses to replace a catalogue with mostly other courses: two universities may send `Archive.zip`."""
    if stored := store.find_catalogue(courses.name):
        known = stored.by_code.keys()
        if 2 * len(known & courses.by_code.keys()) < len(known):
            cause = _(
                "the stored catalogue %s has mostly other courses; "
                "give this one another name, or give that name to replace it"
            )
            raise refusal(source, cause % quoted(courses.name))
