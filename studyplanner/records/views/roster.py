"""An admin uploads, previews and deletes a degree's roster."""

from collections import Counter
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from studyplanner.accounts import limits
from studyplanner.accounts.addresses import has_mail_server
from studyplanner.accounts.roles import signed_in
from studyplanner.catalog.grading import looks_at_grades
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.diagnostics import InputError
from studyplanner.history.models import Log
from studyplanner.history.views.pages import programme_view
from studyplanner.jobs.models import Job
from studyplanner.records import importing
from studyplanner.records.access import appointed_addresses, log_record_views
from studyplanner.records.forms import RosterForm
from studyplanner.records.models import Look, Roster, RosterEntry, RosterUpload
from studyplanner.records.official import Enrolment
from studyplanner.records.updating import refresh


@programme_view("GET", "HEAD", "POST")
@never_cache
def overview(request: HttpRequest, programme: Programme) -> HttpResponse:
    form = RosterForm()
    if request.method == "POST":
        limits.spend_upload(request)
        if (form := RosterForm(request.POST, request.FILES)).is_valid():
            file = form.cleaned_data["file"]
            return redirect(
                "records:preview",
                programme.pk,
                importing.receive_upload(programme, file.read(), file.name).pk,
            )
    waiting = programme.roster_uploads.filter(preview__isnull=False).only("programme", "name", "created")
    context = _shared_context(programme) | {"form": form, "uploads": waiting}
    if roster := Roster.objects.filter(code=programme.code).first():
        refresh(roster)
        if roster.doubled_passes:
            named = roster.entries.filter(student_id__in=[row[0] for row in roster.doubled_passes["first"]])
            log_record_views(signed_in(request), list(named.only("roster")), Look.Kind.LIST)
        graded = roster.grades.values("log__digest")
        ungraded = Log.objects.filter(programme__code=roster.code).exclude(digest__in=graded)
        columns = (report.get("columns", {}) for report in ungraded.values_list("report", flat=True))
        context |= {
            "roster": roster,
            "doubled": roster.doubled_passes,
            "students": roster.entries.count(),
            "unadvised": roster.entries.exclude(advisor__in={"", *appointed_addresses(roster.code)}).count(),
            "unauditable": _count_unauditable(roster).most_common(),
            "lacks_grades": looks_at_grades(regulations(programme))
            and any(read.get("grade") for read in columns),
        }
    return render(request, "records/roster.html", context)


def _count_unauditable(roster: Roster) -> Counter[str]:
    """Counts the students who cannot be audited, by cause. A lost programme shows before the next audit."""
    versions = {"", *Programme.objects.filter(code=roster.code).values_list("version", flat=True)}
    codes = set(Programme.objects.filter(code__in=roster.added).values_list("code", flat=True))
    groups = roster.entries.order_by().values_list("version", "added", "state").annotate(Count("pk"))
    causes = Counter[str]()
    for version, added, state, count in groups:
        if state == RosterEntry.State.UNREADABLE or version not in versions or not codes.issuperset(added):
            try:
                Enrolment(roster, version, added)
            except InputError as error:
                causes[str(error)] += count
    return causes


@programme_view("GET", "HEAD", "POST")
@never_cache
def preview(request: HttpRequest, programme: Programme, upload_id: UUID) -> HttpResponse:
    upload = RosterUpload.objects.defer("content").filter(programme=programme, pk=upload_id).first()
    if upload is None:
        if "import" in request.POST:
            messages.warning(request, _("That file is no longer waiting. This is the roster as it is now."))
        return redirect("records:roster", programme.pk)
    if "discard" in request.POST:
        importing.discard(upload)
        messages.success(request, _("The file was discarded."))
        return redirect("records:roster", programme.pk)
    job, found = upload.job, None if importing.is_outdated(upload) else upload.preview
    if upload.preview and not (job and job.active):
        if found and "import" in request.POST and request.POST.get("seen", found["stamp"]) == found["stamp"]:
            importing.queue_reading(upload, confirmed=True)
        # A preview that was cancelled or has failed is not repeated.
        elif not found and not (job and job.kind == "records.preview" and job.state != Job.State.DONE):
            importing.queue_reading(upload, confirmed=False)
    if request.method == "POST":
        return redirect(request.path)
    current = Programme.objects.filter(code=programme.code, current=True).first()
    context = {"upload": upload, "job": upload.job, "found": found, "current": current}
    return render(request, "records/preview.html", _shared_context(programme) | context)


@programme_view("POST")
def delete(request: HttpRequest, programme: Programme) -> HttpResponse:
    importing.delete_roster(programme.code)
    messages.success(request, _("The roster is deleted, with all that was derived from it."))
    return redirect("records:roster", programme.pk)


def _shared_context(programme: Programme) -> dict[str, object]:
    can_confirm = has_mail_server() or bool(settings.OIDC_ISSUER)
    return {"programme": programme, "tab": "records", "can_confirm": can_confirm}
