"""API routes through which a campus system manages timetables, with an admin's token."""

from collections.abc import Callable
from datetime import datetime
from typing import Annotated

from django.http import HttpRequest, HttpResponse
from ninja import Field, File, Form, Router, Schema, Status
from ninja.errors import HttpError
from ninja.files import UploadedFile

from studyplanner.accounts import limits
from studyplanner.accounts.roles import signed_in
from studyplanner.api.programmes import catalogue_or_404, programme_or_404
from studyplanner.api.schemas import Refusal, Remark, remarks
from studyplanner.api.tokens import UPLOAD_REFUSALS, AdminToken, require_administered
from studyplanner.curriculum.formats import MAX_TIMETABLE_BYTES
from studyplanner.curriculum.formats.timetables.terms import term_advice
from studyplanner.curriculum.limits import YEARS
from studyplanner.downloads import file_response
from studyplanner.files import refusal
from studyplanner.timetables import saving
from studyplanner.timetables.importing import read_file
from studyplanner.timetables.models import TimetableSnapshot
from studyplanner.timetables.owners import Owner, own_timetables
from studyplanner.timetables.terms import NamedTerm, OwnerTerms

REFUSALS = {401: Refusal, 403: Refusal, 404: Refusal}


class TimetableSummary(Schema):
    season: str
    year: int = Field(description="The academic year.")
    term: str = Field(description="What students call it.")
    courses: int
    sections: int
    file: str
    created: datetime


class StoredTimetable(TimetableSummary):
    changed: bool = Field(description="False if the term had this timetable already.")


class StoredTimetables(Schema):
    timetables: list[StoredTimetable]
    warnings: list[Remark]


class GivenTerm(Schema):
    season: str = Field("", description="With `year`, the term of a file that names at most one.")
    year: Annotated[int, Field(ge=YEARS[0], le=YEARS[1])] | None = None


router = Router(auth=AdminToken())


def _add_routes(kind: str, address: str, find: Callable[[str], Owner]) -> None:
    """Adds the timetable routes of programmes or of catalogues, which are alike."""
    every, one = f"/{kind}s/{address}/timetables", f"/{kind}s/{address}/timetables/{{season}}/{{int:year}}"
    of_every, of_one = f"{kind}_timetables", f"{kind}_timetable"

    @router.get(
        every,
        response={200: list[TimetableSummary], **REFUSALS},
        url_name=of_every,
        operation_id=f"list_{of_every}",
    )
    def list_timetables(request: HttpRequest, name: str) -> list[TimetableSummary]:
        """Lists the programme's or catalogue's own timetables in force, the latest term first."""
        owner = require_administered(request, find(name))
        return [_timetable_summary(*row) for row in OwnerTerms(owner).listed(own_timetables(owner))]

    @router.post(
        every,
        response={200: StoredTimetables, 201: StoredTimetables, 404: Refusal, **UPLOAD_REFUSALS},
        url_name=of_every,
        operation_id=f"upload_{of_every}",
    )
    def upload_timetables(
        request: HttpRequest, name: str, file: File[UploadedFile], term: Form[GivenTerm]
    ) -> Status[StoredTimetables]:
        """Each term of the file replaces that term's timetable at once. 201 says that a term had none."""
        limits.spend_upload(request)
        return _store_timetable_upload(request, require_administered(request, find(name)), file, term)

    @router.get(one, response={200: None, **REFUSALS}, url_name=of_one, operation_id=f"download_{of_one}")
    def download_timetable(request: HttpRequest, name: str, season: str, year: int) -> HttpResponse:
        """Returns the timetable's file as it was uploaded."""
        snapshot = _timetable_or_404(require_administered(request, find(name)), season, year)
        return file_response(bytes(snapshot.content), "application/octet-stream", snapshot.summary)

    @router.delete(one, response={204: None, **REFUSALS}, url_name=of_one, operation_id=f"withdraw_{of_one}")
    def withdraw_timetable(request: HttpRequest, name: str, season: str, year: int) -> Status[None]:
        """Withdraws a term's timetable. Plans that were made with it still open."""
        saving.withdraw(_timetable_or_404(require_administered(request, find(name)), season, year))
        return Status(204, None)


def _store_timetable_upload(
    request: HttpRequest, owner: Owner, file: UploadedFile, term: GivenTerm
) -> Status[StoredTimetables]:
    if (file.size or 0) > MAX_TIMETABLE_BYTES:
        raise HttpError(413, f"A file may have {MAX_TIMETABLE_BYTES // 2**20} MB at most.")
    terms = OwnerTerms(owner)
    with term_advice("or send the fields season and year"):
        read, warnings = read_file(owner, file.read(), file.name or "", _requested_term(term, terms))
    saved = saving.save_timetables(owner, read, signed_in(request))
    stored = StoredTimetables(timetables=[], warnings=remarks(warnings))
    for each in saved:
        summary = _timetable_summary(terms.named(each.snapshot.season, each.snapshot.year), each.snapshot)
        stored.timetables.append(StoredTimetable(**summary.dict(), changed=each.changed))
    return Status(201 if any(each.created for each in saved) else 200, stored)


def _requested_term(term: GivenTerm, terms: OwnerTerms) -> tuple[str, int] | None:
    if not term.season and term.year is None:
        return None
    if not term.season.strip() or term.year is None:
        raise refusal("", "season and year go together")
    named = terms.named(term.season.strip(), term.year)
    if (terms.seasons and named.state == "unknown") or not named.season.isprintable():
        raise refusal("", f"must be one of: {', '.join(terms.seasons)}", "season")
    return named.season, term.year


def _timetable_summary(term: NamedTerm, snapshot: TimetableSnapshot) -> TimetableSummary:
    return TimetableSummary(
        season=term.season,
        year=term.year,
        term=term.name,
        courses=snapshot.course_count,
        sections=snapshot.section_count,
        file=snapshot.summary,
        created=snapshot.created,
    )


def _timetable_or_404(owner: Owner, season: str, year: int) -> TimetableSnapshot:
    if "\0" in season or (snapshot := saving.timetable_of_term(owner, season, year)) is None:
        raise HttpError(404, f"There is no timetable for {season!r} of {year}.")
    return snapshot


_add_routes("programme", "{path:name}", lambda code: programme_or_404(code, None))
_add_routes("catalogue", "{name}", catalogue_or_404)
