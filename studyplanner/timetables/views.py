"""An admin's pages: the timetables in force, one of them, and the preview of a file."""

from contextlib import suppress
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from studyplanner.accounts import limits
from studyplanner.accounts.roles import admin_required, signed_in
from studyplanner.catalog.access import administers
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import StaleRevisionError
from studyplanner.catalog.views.common import administered_owner, render_for
from studyplanner.curriculum.formats.timetables.terms import term_advice
from studyplanner.curriculum.timetable import Timetable
from studyplanner.diagnostics import InputError
from studyplanner.downloads import file_response
from studyplanner.timetables import hooks, saving
from studyplanner.timetables.checks import latest_check, request_check
from studyplanner.timetables.forms import TermForm, TimetableUploadForm
from studyplanner.timetables.importing import changes, read_file
from studyplanner.timetables.models import TimetableCheck, TimetableSnapshot, TimetableUpload
from studyplanner.timetables.owners import Owner, own_timetables
from studyplanner.timetables.store import timetable_at
from studyplanner.timetables.terms import OwnerTerms


@admin_required
def overview(request: HttpRequest, manage_path: str) -> HttpResponse:
    editor, owner = administered_owner(request, manage_path)
    form = TimetableUploadForm()
    if request.method == "POST":
        limits.spend_upload(request)
        form = TimetableUploadForm(request.POST, request.FILES)
    if form.is_valid():
        file = form.cleaned_data["file"]
        kept = TimetableUpload.objects.create(
            user=signed_in(request), desk_id=owner.manage_path, name=file.name, content=file.read()
        )
        with suppress(InputError):  # The preview page reports the error.
            request_check(owner, read_file(owner, bytes(kept.content), kept.name)[0].timetables)
        return redirect("timetables:preview", manage_path, kept.pk)
    terms = OwnerTerms(owner)
    catalogue = owner.catalogue if isinstance(owner, Programme) else None
    return render_for(
        request,
        editor,
        "timetables/overview.html",
        form=form,
        rows=[
            (*row, _count_plans_using(row[1]))
            for row in terms.listed(own_timetables(owner).select_related("author"))
        ],
        catalogue=catalogue,
        manages_catalogue=catalogue and administers(request.user, catalogue),
        inherited=terms.listed(own_timetables(catalogue)) if catalogue else [],
    )


@admin_required
def preview(request: HttpRequest, manage_path: str, upload_id: UUID) -> HttpResponse:
    """Previews an upload. The chosen term is in the URL, so that a reload or a second tab keeps it."""
    editor, owner = administered_owner(request, manage_path)
    uploads = TimetableUpload.objects.filter(user=signed_in(request), desk_id=owner.manage_path)
    if (kept := uploads.filter(pk=upload_id).first()) is None:
        messages.info(request, _("That upload is imported or has expired."))
        return redirect("timetables:overview", manage_path)
    terms = OwnerTerms(owner)
    form = TermForm(terms, request.POST or request.GET)
    context = {"upload": kept, "form": form}
    try:
        with term_advice(_("or choose it under “Term” below")):
            file, warnings = read_file(owner, bytes(kept.content), kept.name, form.chosen)
    except InputError as error:
        first, *others = error.errors
        errors = [replace(first, place=first.place or kept.name), *others]
        context |= {"problems": errors, "warnings": error.warnings}
        return render_for(request, editor, "timetables/preview.html", may_choose=True, **context)
    if "confirmed" in request.POST and _import_upload(request, owner, kept, file):
        return redirect("timetables:overview", manage_path)
    if request.method == "POST":
        request_check(owner, file.timetables)
        return redirect(f"{request.path}?{urlencode(form.cleaned_data)}")
    check, shown = latest_check(owner, file.timetables), []
    for index, timetable in enumerate(file.timetables):
        old = saving.timetable_of_term(owner, timetable.season, timetable.year)
        differences = old and changes(timetable_at(str(old.pk)), timetable)
        shown.append(
            _timetable_context(terms, timetable, check, index) | {"old": old, "changes": differences}
        )
    context |= {
        "terms": shown,
        "warnings": warnings,
        "check": check,
        "replaces": any(each["old"] for each in shown),
        "seen": saving.stamp(owner, file.timetables),
        "may_choose": len(shown) == 1 or form.chosen,
    }
    return render_for(request, editor, "timetables/preview.html", **context)


def _import_upload(
    request: HttpRequest, owner: Owner, kept: TimetableUpload, file: saving.TimetableFile
) -> bool:
    try:
        with transaction.atomic():
            # The second request of a double click waits here, and then finds nothing to delete.
            if not TimetableUpload.objects.filter(pk=kept.pk).delete()[0]:
                return True
            seen = request.POST.get("seen", "")
            saved = saving.save_timetables(owner, file, signed_in(request), based_on=seen)
    except StaleRevisionError:
        messages.warning(request, _("Something has changed since you saw the preview. Check it again."))
        return False
    terms = OwnerTerms(owner)
    for each in saved:
        text = _("The timetable for %(term)s is in force.")
        text = text if each.changed else _("%(term)s had this timetable already.")
        messages.success(request, text % {"term": terms.named(each.snapshot.season, each.snapshot.year).name})
    return True


@admin_required
def detail(request: HttpRequest, manage_path: str, timetable_id: UUID) -> HttpResponse:
    editor, owner = administered_owner(request, manage_path)
    if (snapshot := _timetable_in_force(request, owner, timetable_id)) is None:
        return redirect("timetables:overview", manage_path)
    timetable = timetable_at(str(snapshot.pk))
    if request.method == "POST":
        request_check(owner, [timetable])
        return redirect(request.path)
    check = latest_check(owner, [timetable])
    shown = _timetable_context(OwnerTerms(owner), timetable, check, 0)
    context = {"snapshot": snapshot, "shown": shown, "check": check, "plans": _count_plans_using(snapshot)}
    return render_for(request, editor, "timetables/detail.html", **context)


@admin_required
def download(request: HttpRequest, manage_path: str, timetable_id: UUID) -> HttpResponse:
    if (
        snapshot := _timetable_in_force(request, administered_owner(request, manage_path)[1], timetable_id)
    ) is None:
        return redirect("timetables:overview", manage_path)
    return file_response(bytes(snapshot.content), "application/octet-stream", snapshot.summary)


@admin_required
@require_POST
def withdraw(request: HttpRequest, manage_path: str, timetable_id: UUID) -> HttpResponse:
    _editor, owner = administered_owner(request, manage_path)
    if (snapshot := _timetable_in_force(request, owner, timetable_id)) and saving.withdraw(snapshot):
        term = OwnerTerms(owner).named(snapshot.season, snapshot.year).name
        messages.success(request, _("The timetable for %(term)s is withdrawn.") % {"term": term})
    return redirect("timetables:overview", manage_path)


def _timetable_in_force(request: HttpRequest, owner: Owner, timetable_id: UUID) -> TimetableSnapshot | None:
    snapshot = own_timetables(owner).filter(pk=timetable_id).first()
    if snapshot is None:
        messages.info(request, _("That timetable has been replaced or withdrawn."))
    return snapshot


def _count_plans_using(snapshot: TimetableSnapshot) -> int:
    return sum(count(snapshot.pk) for count in hooks.plan_counts)


def _timetable_context(
    terms: OwnerTerms, timetable: Timetable, check: TimetableCheck | None, index: int
) -> dict[str, Any]:
    sections = timetable.sections
    return {
        "term": terms.named(timetable.season, timetable.year),
        "timetable": timetable,
        "last_date": max((row.last for one in sections for row in one.meetings if row.last), default=None),
        "full": sum(one.is_full for one in sections),
        "arranged": sum(not any(row.days for row in one.meetings) for one in sections),
        "findings": check.findings[index] if check and check.findings else None,
    }
