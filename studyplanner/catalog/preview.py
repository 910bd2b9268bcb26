"""Runs an import up to the point of saving, so that the preview shows what the import does."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from studyplanner.catalog import store
from studyplanner.catalog.access import check_may_import
from studyplanner.catalog.changes import Difference, differences
from studyplanner.catalog.models import Programme, Upload
from studyplanner.catalog.outline import Outline
from studyplanner.catalog.review import Outlook, outlook_of
from studyplanner.curriculum.formats import read_programme
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.problems import InputError, Problem


@dataclass(frozen=True)
class Refusal:
    problems: list[Problem]
    warnings: list[Problem]


@dataclass(frozen=True)
class Preview:
    rules: Regulations
    warnings: tuple[Problem, ...]
    target: Programme | None
    """The version that the import would replace."""
    predecessor: Programme | None
    """That one or, for a new version, the current one."""

    @property
    def stamp(self) -> str:
        return store.stamp(self.target)

    @cached_property
    def outlook(self) -> Outlook:
        return outlook_of(self.rules)

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.rules)

    def differences(self) -> list[Difference]:
        return differences(store.regulations(self.predecessor), self.rules) if self.predecessor else []


def preview_of(upload: Upload, settings: dict[str, Any]) -> Preview | Refusal:
    try:
        rules, warnings = read_programme(bytes(upload.content), upload.name, settings)
    except InputError as error:
        errors = [problem for problem in error.problems if problem.severity == "error"]
        return Refusal(errors, [problem for problem in error.problems if problem.severity == "warning"])
    try:
        check_may_import(upload.user, rules.code)
    except PermissionDenied as error:
        return Refusal([Problem("", str(error))], [])
    versions = Programme.objects.filter(code=rules.code)
    target = versions.filter(version=rules.version).first()
    return Preview(rules, warnings, target, target or versions.filter(current=True).first())


@transaction.atomic
def import_upload(upload: Upload, preview: Preview, seen: str) -> store.Imported:
    """`seen` is the stamp of the preview that the admin confirmed."""
    summary = _("Imported %(file)s") % {"file": upload.name}
    imported = store.save_programme(preview.rules, upload.user, summary, based_on=seen)
    upload.delete()
    return imported
