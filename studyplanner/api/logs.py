"""API routes through which a campus system uploads logs, with an admin's token."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest
from django.urls import reverse
from ninja import File, Form, Router, Status
from ninja.files import UploadedFile

from studyplanner.accounts import limits
from studyplanner.api.programmes import programme_or_404
from studyplanner.api.schemas import Accepted, Refusal, UploadState
from studyplanner.api.tokens import UPLOAD_REFUSALS, AdminToken, require_administered
from studyplanner.files import read_document
from studyplanner.history.services import submit_log
from studyplanner.jobs.access import watched_job
from studyplanner.jobs.models import Job

router = Router(auth=AdminToken())


@router.post(
    "/programmes/{path:code}/logs", response={202: Accepted, 404: Refusal, **UPLOAD_REFUSALS}, url_name="logs"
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
    programme = require_administered(request, programme_or_404(code, version))
    job = submit_log(programme, file.read(), file.name or "", choices=_parse_log_choices(choices))
    return Status(202, Accepted(url=reverse("api:job", args=[job.id])))


@router.get(
    "/jobs/{uuid:id}",
    response={200: UploadState, 401: Refusal, 403: Refusal, 404: Refusal},
    url_name="job",
    exclude_unset=True,
)
def get_job(request: HttpRequest, id: UUID) -> UploadState:
    """Tells how far the import of an uploaded log or roster has come."""
    job = watched_job(request, id, "history.", "records.")
    state = UploadState(state=Job.State(job.state), error=job.error or None)
    if (job.kind, job.state) == ("records.import", Job.State.DONE) and job.message:
        state.warnings = job.message.splitlines()
    return state


def _parse_log_choices(text: str) -> Any:
    document = read_document(text.strip().encode() or b"{}", "choices")
    choices = document.plain()
    document.finish()
    return choices
