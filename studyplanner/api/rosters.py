"""The API route through which a campus system uploads a roster, with an admin's token."""

from django.http import HttpRequest
from django.urls import reverse
from ninja import File, Router, Status
from ninja.files import UploadedFile

from studyplanner.accounts import limits
from studyplanner.api.programmes import programme_or_404
from studyplanner.api.schemas import Accepted, Refusal
from studyplanner.api.tokens import UPLOAD_REFUSALS, AdminToken, require_administered
from studyplanner.records.importing import receive_upload

router = Router(auth=AdminToken())


@router.post(
    "/programmes/{path:code}/roster",
    response={202: Accepted, 404: Refusal, **UPLOAD_REFUSALS},
    url_name="roster",
)
def upload_roster(request: HttpRequest, code: str, file: File[UploadedFile]) -> Status[Accepted]:
    """Links the ids of the programme's logs to email addresses, in place of the last roster.

    The columns are `Student` and `Email`, and optionally `Name`, `Version`, `With` and `Advisor`.
    Each student, their advisor and the programme's admins can then see that student's results by name.
    """
    limits.spend_upload(request)
    programme = require_administered(request, programme_or_404(code, None))
    upload = receive_upload(programme, file.read(), file.name or "", confirmed=True)
    return Status(202, Accepted(url=reverse("api:job", args=[upload.job_id])))
