"""Uploading a programme file, looking at its preview, and importing it."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from studyplanner.accounts import limits
from studyplanner.accounts.roles import admin_required, signed_in
from studyplanner.catalog import store
from studyplanner.catalog.access import administered_programme
from studyplanner.catalog.forms.upload import ImportForm, UploadForm
from studyplanner.catalog.models import Upload
from studyplanner.catalog.preview import Preview, import_upload, preview_of


@admin_required
def upload(request: HttpRequest, programme_id: int | None = None) -> HttpResponse:
    programme = None if programme_id is None else administered_programme(request, programme_id)
    form = UploadForm()
    if request.method == "POST":
        limits.spend_upload(request)
        form = UploadForm(request.POST, request.FILES)
    if form.is_valid():
        file = form.cleaned_data["file"]
        kept = Upload.objects.create(
            user=signed_in(request), programme=programme, name=file.name, content=file.read()
        )
        return redirect("catalog:preview", kept.pk)
    return render(request, "catalog/upload.html", {"programme": programme, "form": form})


@admin_required
def preview(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    kept = Upload.objects.filter(pk=upload_id, user=signed_in(request)).first()
    if kept is None:
        messages.info(request, _("That upload is imported or has expired."))
        return redirect("catalog:manage_home")
    form = ImportForm(kept, request.POST if request.method == "POST" else None)
    shown = preview_of(kept, form.settings()) if form.is_valid() else None
    if isinstance(shown, Preview) and "confirmed" in request.POST:
        try:
            imported = import_upload(kept, shown, request.POST.get("seen", ""))
        except store.StaleRevisionError:
            messages.warning(
                request, _("The import would do something else than you last saw. Check it again.")
            )
        else:
            text = (
                _("%(programme)s is imported.")
                if imported.changed
                else _("%(programme)s had these rules already.")
            )
            messages.success(request, text % {"programme": imported.programme})
            return redirect("catalog:manage", imported.programme.pk)
    if isinstance(shown, Preview):
        form.show(shown.rules)
    context = {"programme": kept.programme, "upload": kept, "form": form, "preview": shown}
    return render(request, "catalog/preview.html", context)
