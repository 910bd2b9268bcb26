"""API routes that read and upload programmes and catalogues."""

from typing import Any

from django.http import HttpRequest
from ninja import File, Form, Router, Status
from ninja.errors import HttpError
from ninja.files import UploadedFile

from studyplanner.accounts import limits
from studyplanner.accounts.roles import signed_in
from studyplanner.api.schemas import (
    CatalogueSummary,
    ProgrammeSummary,
    Refusal,
    Remark,
    Stored,
    StoredCatalogue,
    StoredFiles,
    remarks,
)
from studyplanner.api.tokens import UPLOAD_REFUSALS, AdminToken
from studyplanner.catalog.importing.bundles import read_files, store_bundle
from studyplanner.catalog.models import Catalogue, Programme
from studyplanner.catalog.store import catalogue_at, find_programme, regulations
from studyplanner.curriculum.formats import MAX_BYTES, catalogue_to_data, programme_to_data
from studyplanner.curriculum.formats.bundle import BundleOptions, files_of
from studyplanner.curriculum.grouping import grouped
from studyplanner.files import refusal

router = Router()


def programme_or_404(code: str, version: str | None) -> Programme:
    # PostgreSQL refuses to look for a NUL character, and no code or version holds one.
    if "\0" not in f"{code}{version}":
        try:
            return find_programme(code, version)
        except Programme.DoesNotExist:
            pass
    in_version = "" if version is None else f" in version {version!r}"
    raise HttpError(404, f"There is no programme {code!r}{in_version}.")


def catalogue_or_404(name: str) -> Catalogue:
    if "\0" in name or (stored := Catalogue.objects.filter(name=name).first()) is None:
        raise HttpError(404, f"There is no catalogue {name!r}.")
    return stored


@router.get("/programmes", response=list[ProgrammeSummary], exclude_defaults=True, url_name="programmes")
def list_programmes(request: HttpRequest) -> list[ProgrammeSummary]:
    stored = Programme.objects.select_related("catalogue").order_by("code", "version")
    by_code = grouped(stored, lambda one: one.code)
    return [
        ProgrammeSummary(
            code=one.code,
            name=one.name,
            version=one.version,
            versions=[other.version for other in by_code[one.code]],
            catalogue=one.catalogue.name if one.catalogue else None,
            stands_alone=one.stands_alone,
        )
        for one in stored
        if one.current
    ]


@router.get("/programmes/{path:code}", response={200: dict[str, Any], 404: Refusal}, url_name="programme")
def get_programme(request: HttpRequest, code: str, version: str | None = None) -> dict[str, Any]:
    """Returns the regulations as a programme file."""
    return programme_to_data(regulations(programme_or_404(code, version)))


@router.post(
    "/programmes",
    response={200: Stored | StoredFiles, 201: Stored | StoredFiles, **UPLOAD_REFUSALS},
    auth=AdminToken(),
    url_name="programmes",
)
def upload_programme(
    request: HttpRequest, file: File[UploadedFile], name: Form[str] = ""
) -> Status[Stored | StoredFiles]:
    """Publishes a programme, or a ZIP of programmes and their catalogue, which `name` names.

    The status is 201 if anything was added, and 200 if all of it was known.
    """
    status, stored, alone = _publish_upload(request, file, BundleOptions(catalogue_name=name))
    return Status(status, stored.programmes[0] if alone and stored.programmes else stored)


@router.get("/catalogues", response=list[CatalogueSummary], url_name="catalogues")
def list_catalogues(request: HttpRequest) -> list[CatalogueSummary]:
    return [
        CatalogueSummary(
            name=one.name,
            revision=one.revision,
            courses=one.course_count,
            programmes=sorted({programme.code for programme in one.programmes.all()}),
        )
        for one in Catalogue.objects.prefetch_related("programmes")
    ]


@router.get("/catalogues/{name}", response={200: dict[str, Any], 404: Refusal}, url_name="catalogue")
def get_catalogue(request: HttpRequest, name: str) -> dict[str, Any]:
    """Returns the courses as a catalogue file."""
    return catalogue_to_data(catalogue_at(catalogue_or_404(name).snapshot_id))


@router.post(
    "/catalogues",
    response={200: StoredFiles, 201: StoredFiles, **UPLOAD_REFUSALS},
    auth=AdminToken(),
    url_name="catalogues",
)
def upload_catalogue(
    request: HttpRequest, file: File[UploadedFile], name: Form[str] = ""
) -> Status[StoredFiles]:
    """Publishes a catalogue, alone or in a ZIP with its programmes. It reaches all its programmes at once."""
    return Status(*_publish_upload(request, file, BundleOptions(catalogue_name=name, is_catalogue=True))[:2])


def _publish_upload(
    request: HttpRequest, file: UploadedFile, reading: BundleOptions
) -> tuple[int, StoredFiles, bool]:
    """Stores the upload. Returns the HTTP status, what was stored, and whether it was a single file."""
    limits.spend_upload(request)
    if (file.size or 0) > MAX_BYTES:
        raise HttpError(413, f"A file may have {MAX_BYTES // 2**20} MB at most.")
    name, user = file.name or "", signed_in(request)
    files = files_of(file.read(), name)
    bundle = read_files(files, name, user, reading)
    if reading.is_catalogue and not bundle.catalogue:
        raise refusal(name, "holds no catalogue")
    loaded = store_bundle(bundle, name, user)
    stored = StoredFiles(catalogue=None, programmes=[], skipped=bundle.skipped)
    if loaded.catalogue:
        own, warnings = loaded.catalogue.catalogue, remarks(bundle.warnings[bundle.catalogue_file])
        stored.catalogue = StoredCatalogue(name=own.name, revision=own.revision, warnings=warnings)
    for path, imported in loaded.programmes.items():
        one, warnings = imported.programme, remarks(bundle.warnings[path])
        warnings += [Remark(place="", cause=text) for text in imported.warnings]
        stored.programmes.append(
            Stored(code=one.code, version=one.version, revision=one.revision, warnings=warnings)
        )
    created = any(each and each.created for each in (loaded.catalogue, *loaded.programmes.values()))
    return 201 if created else 200, stored, list(files) == [name]
