"""Logs from a campus system, which signs in with an admin's token."""

from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse
from ninja import File, Form, Router, Status
from ninja.files import UploadedFile

from studyplanner.accounts import limits
from studyplanner.api.programmes import programme_or_404
from studyplanner.api.schemas import Accepted, JobState, Refusal
from studyplanner.api.tokens import UPLOAD_REFUSALS, AdminToken, token_holder
from studyplanner.catalog.access import administers
from studyplanner.history.services import submit_log
from studyplanner.jobs.models import Job
from studyplanner.tables import read_document

router = Router(auth=AdminToken())


@router.post(
    "/programmes/{code}/logs", response={202: Accepted, 404: Refusal, **UPLOAD_REFUSALS}, url_name="logs"
)
def upload_log(
    request: HttpRequest,
    code: str,
    file: File[UploadedFile],
    choices: Form[str] = "",
    version: str | None = None,
) -> Status[Accepted]:
    """Adds a log to the history and mines it. An admin still reviews and publishes the defaults.

    The programme's remembered mapping applies; `choices` is a JSON object that overrides parts of it.
    """
    limits.spend_upload(request)
    programme = programme_or_404(code, version)
    if not administers(token_holder(request), programme):
        raise PermissionDenied
    chosen = read_document(choices.encode(), "choices").plain() if choices else None
    job = submit_log(programme, file.read(), file.name or "", choices=chosen)
    return Status(202, Accepted(url=reverse("api:job", args=[job.id])))


@router.get("/jobs/{uuid:id}", response={200: JobState, 401: Refusal, 404: Refusal}, url_name="job")
def get_job(request: HttpRequest, id: UUID) -> JobState:
    """How far an uploaded log has come."""
    job = get_object_or_404(Job, pk=id, kind__startswith="history.")
    return JobState(state=job.state, error=job.error or None)
