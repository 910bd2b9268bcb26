"""Uploading a file or a ZIP, looking at its preview, and importing it."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from studyplanner.accounts import limits
from studyplanner.accounts.roles import admin_required, signed_in
from studyplanner.catalog import store
from studyplanner.catalog.drafting import drafts
from studyplanner.catalog.drafting.editors import DraftEditor, editor_for
from studyplanner.catalog.forms.upload import ImportSettingsForm, RulesUploadForm
from studyplanner.catalog.importing import published
from studyplanner.catalog.importing.preview import Preview, RefusedUpload, import_upload, preview_of
from studyplanner.catalog.models import Upload
from studyplanner.catalog.views import converting
from studyplanner.catalog.views.common import administered_editor, announce_drafts
from studyplanner.diagnostics import InputError


@admin_required
def upload(request: HttpRequest, manage_path: str | None = None) -> HttpResponse:
    editor = None if manage_path is None else administered_editor(request, manage_path)
    if editor and editor.owner is None and not editor.is_catalogue:
        raise Http404
    form = RulesUploadForm()
    if request.method == "POST":
        limits.spend_upload(request)
        form = RulesUploadForm(request.POST, request.FILES)
    if form.is_valid():
        kept = form.keep(signed_in(request), editor.owner if editor else None)
        if (editor and editor.owner is None) or published.is_foreign_format(kept):
            published.request_conversion(kept, {"into": editor.pk} if editor and editor.is_catalogue else {})
        return redirect("catalog:preview", kept.pk)
    return render(request, "catalog/upload.html", {"editor": editor, "form": form})


@admin_required
def preview(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    kept = Upload.objects.filter(pk=upload_id, user=signed_in(request)).first()
    if kept is None:
        messages.info(request, _("That upload is imported or has expired."))
        return redirect("catalog:manage_home")
    if "remove" in request.POST:
        published.remove(kept)
        return redirect("catalog:manage_home")
    if "add" in request.POST:
        return _add_files(request, kept)
    if kept.options is not None:
        return converting.conversion(request, kept)
    if "convert" in request.POST:
        published.request_conversion(kept, {"into": kept.catalogue.manage_path} if kept.catalogue else {})
        return redirect("catalog:preview", kept.pk)
    form = ImportSettingsForm(kept, request.POST if request.method == "POST" else None)
    confirmed = "confirmed" in request.POST
    shown = preview_of(kept, form.reading(warn=not confirmed)) if form.is_valid() else None
    if isinstance(shown, Preview) and confirmed:
        try:
            as_draft = request.POST["confirmed"] == "draft"
            editors = import_upload(kept, shown, request.POST.get("seen", ""), as_draft=as_draft)
            return _announce_import(request, shown, editors)
        except store.StaleRevisionError:
            messages.warning(request, _("Something has changed since you saw the preview. Check it again."))
        except (InputError, PermissionDenied) as error:
            messages.error(request, str(error))
        shown = preview_of(kept, form.reading(warn=True))
    read = shown.bundle if isinstance(shown, Preview) else None
    form.show(read)
    owner, may_convert = kept.programme or kept.catalogue, published.may_need_conversion(kept, read)
    context = {
        "editor": owner and editor_for(owner),
        "upload": kept,
        "form": form,
        "preview": shown.for_the_site(may_convert=may_convert) if isinstance(shown, RefusedUpload) else shown,
        "may_convert": may_convert,
    }
    return render(request, "catalog/preview.html", context)


def _add_files(request: HttpRequest, kept: Upload) -> HttpResponse:
    """Makes a new upload from the added and the earlier files, so that the limits hold for all together."""
    limits.spend_upload(request)
    added = request.FILES.getlist("file")
    names = {file.name for file in added}
    earlier = [SimpleUploadedFile(name, data) for name, data in kept.sent().items() if name not in names]
    form = RulesUploadForm({}, MultiValueDict({"file": [*earlier, *added]}))
    if not form.is_valid():
        messages.error(request, " ".join(map(str, form.errors["file"])))
        return redirect("catalog:preview", kept.pk)
    whole = form.keep(signed_in(request), kept.catalogue or (kept.programme if len(added) == 1 else None))
    published.request_conversion(whole, kept.options or {})
    published.remove(kept)
    return redirect("catalog:preview", whole.pk)


def _announce_import(request: HttpRequest, shown: Preview, editors: list[DraftEditor]) -> HttpResponse:
    waiting = [editor for editor in editors if editor.draft]
    if len(waiting) == 1:
        drafts.request_check(waiting[0])
    if waiting:
        return announce_drafts(request, waiting, "catalog:draft")
    if not shown.is_new and not any(item.differs for item in shown.items):
        messages.info(request, _("%(name)s had these rules already.") % {"name": editors[0]})
    elif shown.only or not shown.items:
        messages.success(request, _("%(name)s is imported.") % {"name": editors[0]})
    else:
        count = sum(item.differs for item in shown.items)
        text = ngettext("%(count)d programme is imported.", "%(count)d programmes are imported.", count)
        messages.success(request, text % {"count": count})
    return redirect(editors[0] if len(editors) == 1 else "catalog:manage_home")
