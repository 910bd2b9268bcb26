"""Reading and uploading programmes."""

from collections import defaultdict
from typing import Any

from django.http import HttpRequest
from ninja import File, Router, Status
from ninja.errors import HttpError
from ninja.files import UploadedFile

from studyplanner.accounts import limits
from studyplanner.accounts.roles import signed_in
from studyplanner.api.schemas import ProgrammeSummary, Refusal, Remark, Stored
from studyplanner.api.tokens import UPLOAD_REFUSALS, AdminToken
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import find_programme, import_programme, regulations
from studyplanner.curriculum.formats import MAX_BYTES, programme_to_data

router = Router()


def programme_or_404(code: str, version: str | None) -> Programme:
    # PostgreSQL refuses to look for a NUL, and no code or version holds one.
    if "\0" not in f"{code}{version}":
        try:
            return find_programme(code, version)
        except Programme.DoesNotExist:
            pass
    in_version = "" if version is None else f" in version {version!r}"
    raise HttpError(404, f"There is no programme {code!r}{in_version}.")


@router.get("/programmes", response=list[ProgrammeSummary], url_name="programmes")
def list_programmes(request: HttpRequest) -> list[ProgrammeSummary]:
    stored = Programme.objects.order_by("code", "version")
    versions = defaultdict(list)
    for programme in stored:
        versions[programme.code].append(programme.version)
    return [
        ProgrammeSummary(code=one.code, name=one.name, version=one.version, versions=versions[one.code])
        for one in stored
        if one.current
    ]


@router.get("/programmes/{path:code}", response={200: dict[str, Any], 404: Refusal}, url_name="programme")
def get_programme(request: HttpRequest, code: str, version: str | None = None) -> dict[str, Any]:
    """The regulations, as a programme file."""
    return programme_to_data(regulations(programme_or_404(code, version)))


@router.post(
    "/programmes",
    response={200: Stored, 201: Stored, **UPLOAD_REFUSALS},
    auth=AdminToken(),
    url_name="programmes",
)
def upload_programme(request: HttpRequest, file: File[UploadedFile]) -> Status[Stored]:
    """Adds a programme or a version of one (201), or updates the one with this code and version (200)."""
    limits.spend_upload(request)
    if (file.size or 0) > MAX_BYTES:
        raise HttpError(413, f"A programme file may have {MAX_BYTES // 2**20} MB at most.")
    imported = import_programme(file.read(), file.name or "", signed_in(request))
    programme = imported.programme
    warnings = [Remark(place=warning.place, cause=warning.cause) for warning in imported.warnings]
    stored = Stored(
        code=programme.code, version=programme.version, revision=programme.revision, warnings=warnings
    )
    return Status(201 if imported.created else 200, stored)
