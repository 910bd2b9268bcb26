"""Views that upload, preview, export and delete logs."""

from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from studyplanner.accounts import limits
from studyplanner.catalog.access import administered_programmes
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.downloads import attachment
from studyplanner.history import services
from studyplanner.history.forms.reading import ChoicesForm, UploadForm
from studyplanner.history.importing.course_names import course_names
from studyplanner.history.importing.keys import lacks_site_key
from studyplanner.history.models import ABANDONED_AFTER_HOURS
from studyplanner.history.views.pages import (
    draft_counts,
    file_name,
    latest_run,
    programme_view,
    render_history_page,
)


@programme_view("GET", "HEAD")
def overview(request: HttpRequest, programme: Programme) -> HttpResponse:
    return _render_overview(request, programme, UploadForm())


def _render_overview(request: HttpRequest, programme: Programme, form: UploadForm) -> HttpResponse:
    context = {
        "form": form,
        "logs": list(programme.logs.defer("rows")),
        "run": latest_run(programme),
        "counts": draft_counts(programme),
        "uploads": programme.uploads.filter(preview__isnull=False).only("programme", "name"),
        "hours": ABANDONED_AFTER_HOURS,
        "without_key": lacks_site_key(programme),
    }
    return render_history_page(request, programme, "logs", "history/overview.html", context)


@programme_view("POST")
def upload(request: HttpRequest, programme: Programme) -> HttpResponse:
    limits.spend_upload(request)
    form = UploadForm(request.POST, request.FILES)
    if not form.is_valid():
        return _render_overview(request, programme, form)
    file = form.cleaned_data["file"]
    return redirect(
        "history:preview", programme.pk, services.receive_upload(programme, file.read(), file.name).pk
    )


@programme_view("GET", "HEAD", "POST")
def preview(request: HttpRequest, programme: Programme, upload_id: UUID) -> HttpResponse:
    upload = programme.uploads.defer("content").select_related("job").filter(pk=upload_id).first()
    if upload is None:
        # The upload was imported, refused or abandoned, and the overview says which.
        return redirect("history:overview", programme.pk)
    rules, form = regulations(programme), None
    if upload.preview and not (upload.job and upload.job.active):
        current = request.POST.get("job") == str(upload.job_id)
        form = ChoicesForm(upload.preview, course_names(rules), request.POST if current else None)
        if form.is_valid():
            confirmed = "import" in request.POST and not form.columns_changed()
            services.queue_reading(upload, form.choices(), confirmed=confirmed)
            return redirect(request.path)
    context = {"upload": upload, "form": form, "rules": rules, "job": upload.job}
    return render_history_page(request, programme, "logs", "history/preview.html", context)


@programme_view("POST")
def discard(request: HttpRequest, programme: Programme, upload_id: UUID) -> HttpResponse:
    for upload in programme.uploads.defer("content").filter(pk=upload_id):
        services.discard(upload)
        messages.success(request, _("The file was discarded."))
    return redirect("history:overview", programme.pk)


@programme_view("POST")
def mine(request: HttpRequest, programme: Programme) -> HttpResponse:
    limits.spend_upload(request)
    services.queue_mining(programme)
    return redirect("history:overview", programme.pk)


@programme_view("GET", "HEAD", "POST")
def delete_log(request: HttpRequest, programme: Programme, log_id: int) -> HttpResponse:
    log = get_object_or_404(programme.logs.defer("rows"), pk=log_id)
    managed = administered_programmes(request.user)
    copies = services.copies_of(log, managed)
    own = list(copies.filter(programme__in=managed))
    if request.method != "POST":
        context = {"log": log, "own": own, "foreign": copies.exclude(programme__in=managed)}
        context["only"] = not programme.logs.exclude(pk=log.pk).exists()
        context["in_other_version"] = copies.filter(programme__code=programme.code).exists()
        return render_history_page(request, programme, "logs", "history/delete_log.html", context)
    # A copy that was made after the page was shown stays, and the message names it.
    shown = request.POST.get("copies", "").split()
    services.delete_log(log, *(copy for copy in own if str(copy.pk) in shown))
    if holders := ", ".join(copy.holder for copy in copies.all()):
        text = _("“%(name)s” was deleted here. Its rows are still held by: %(holders)s.")
        messages.warning(request, text % {"name": log.name, "holders": holders})
    else:
        messages.success(request, _("“%(name)s” was deleted with all its rows.") % {"name": log.name})
    return redirect("history:overview", programme.pk)


@programme_view("GET", "HEAD")
def export_log(request: HttpRequest, programme: Programme) -> StreamingHttpResponse:
    # These are imported here, so that a web process loads pandas only if someone exports.
    from mining.logs.xes import write_xes
    from studyplanner.history.importing.storing import whole_history

    logs = list(programme.logs.all())
    if not logs:
        raise Http404
    content = write_xes(whole_history(programme, logs))
    headers = attachment(file_name(programme, "log.xes"))
    return StreamingHttpResponse(content, "application/xml", headers=headers)
