"""Reads uploaded files against what the site has, and stores them at once."""

import posixpath
from collections.abc import Mapping
from dataclasses import dataclass, replace

from django.db import transaction
from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog import store
from studyplanner.catalog.access import check_may_import, check_may_import_catalogue
from studyplanner.catalog.catalogues import Saved, save_catalogue
from studyplanner.catalog.importing.tables import UpdateFile, complete_catalogue
from studyplanner.catalog.models import Catalogue, Programme
from studyplanner.curriculum import programme as curriculum
from studyplanner.curriculum.describe import join_words
from studyplanner.curriculum.formats.bundle import Bundle, Reading, read_bundle
from studyplanner.curriculum.formats.course_table import slug
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import quoted, refusal


@dataclass(frozen=True)
class Loaded:
    catalogue: Saved | None
    programmes: dict[str, store.Imported]
    """By path."""


def read_files(files: Mapping[str, bytes], name: str, user: User | None, reading: Reading) -> Bundle:
    """Raises `InputError`, or `PermissionDenied` for what is not the user's. No user means the site."""
    if reading.catalogue_name:
        reading = replace(reading, catalogue_name=slug(reading.catalogue_name))
    bundle = read_bundle(files, name, _stored_catalogue, reading, UpdateFile)
    if user is not None:
        if bundle.catalogue:
            check_may_import_catalogue(user, bundle.catalogue.name)
        for rules in bundle.programmes.values():
            check_may_import(user, rules.code)
    if bundle.catalogue and not reading.catalogue_name:
        _check_is_no_namesake(bundle.catalogue, name)
    for path, rules in bundle.programmes.items():
        alike = Programme.objects.filter(code__iexact=rules.code, current=True)
        if (other := alike.first()) and not alike.filter(code=rules.code).exists():
            text = _("%(name)s has the code “%(code)s”. To update that programme, write the code as it does.")
            warning = Diagnostic("", text % {"name": other, "code": other.code}, "warning")
            bundle.warnings[path] = (warning, *bundle.warnings.get(path, ()))
    complete_catalogue(bundle)
    return bundle


@transaction.atomic
def store_bundle(bundle: Bundle, name: str, user: User | None) -> Loaded:
    """Publishes all of it, or nothing."""
    summary = _("Imported %(file)s") % {"file": name}
    paths = sorted(bundle.programmes, key=lambda path: bundle.programmes[path].version)
    programmes = [bundle.programmes[path] for path in paths]
    if bundle.catalogue is None:
        saved, imported = None, [store.save_programme(rules, user, summary) for rules in programmes]
    else:
        file_name = posixpath.basename(bundle.catalogue_file)
        saved = save_catalogue(bundle.catalogue, programmes, user, summary, file_name=file_name)
        imported = saved.programmes
    return Loaded(saved, dict(zip(paths, imported, strict=True)))


def _stored_catalogue(name: str, code: str) -> curriculum.Catalogue:
    """By its name, with or without an ending, or by the file that it came from. The disk is never read."""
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


def _check_is_no_namesake(courses: curriculum.Catalogue, source: str) -> None:
    """Two universities may both send `Archive.zip`, and the second must not replace the first."""
    if stored := store.find_catalogue(courses.name):
        known = stored.by_code.keys()
        if 2 * len(known & courses.by_code.keys()) < len(known):
            cause = _(
                "the stored catalogue %s has mostly other courses; "
                "give this one another name, or give that name to replace it"
            )
            raise refusal(source, cause % quoted(courses.name))
