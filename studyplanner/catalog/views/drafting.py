"""Beginning a draft, seeing what it would do, and publishing it."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.dateparse import parse_datetime
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from studyplanner.accounts.roles import admin_required, signed_in
from studyplanner.catalog.access import administered_programme
from studyplanner.catalog.browsing import exporting
from studyplanner.catalog.drafting import drafts
from studyplanner.catalog.drafting.editors import CatalogueEditor, DraftEditor, editor_for
from studyplanner.catalog.forms.start import NewProgrammeForm, NextVersionForm
from studyplanner.catalog.models import Draft
from studyplanner.catalog.problems import problem_text
from studyplanner.catalog.reviewing.diff_text import change_summary, list_changes
from studyplanner.catalog.reviewing.doubts import open_doubts
from studyplanner.catalog.reviewing.effects import becomes_impossible, inputs_digest
from studyplanner.catalog.store import StaleRevisionError
from studyplanner.catalog.views.common import (
    ZIP,
    administered_editor,
    administered_owner,
    programme_download,
    render_for,
)
from studyplanner.diagnostics import InputError
from studyplanner.downloads import file_response


@admin_required
def new_programme(request: HttpRequest) -> HttpResponse:
    form = NewProgrammeForm(request.POST if request.method == "POST" else None)
    form.initial["catalogue"] = request.GET.get("catalogue")
    if editor := form.begin(signed_in(request)):
        return redirect(editor)
    return render(request, "catalog/new_programme.html", {"form": form})


@admin_required
def next_version(request: HttpRequest, programme_id: int) -> HttpResponse:
    programme = administered_programme(request, programme_id)
    form = NextVersionForm(programme, request.POST if request.method == "POST" else None)
    if editor := form.begin(signed_in(request)):
        return redirect(editor)
    return render_for(request, editor_for(programme), "catalog/next_version.html", form=form)


@admin_required
@require_POST
def restore(request: HttpRequest, manage_path: str, revision: int) -> HttpResponse:
    editor, owner = administered_owner(request, manage_path)
    get_object_or_404(owner.snapshots, revision=revision)
    if editor.draft and request.POST.get("seen") != editor.state:
        if "seen" in request.POST:
            show_error_message(request, StaleRevisionError())
        return render_for(request, editor, "catalog/restore.html", revision=revision)
    try:
        drafts.request_check(drafts.restore(editor, revision, signed_in(request)))
    except (StaleRevisionError, InputError) as error:
        show_error_message(request, error)
    return redirect("catalog:draft", manage_path)


@admin_required
def draft(request: HttpRequest, manage_path: str) -> HttpResponse:
    editor = administered_editor(request, manage_path).top_level
    if editor.draft is None:
        messages.info(request, _("There is no draft: students see everything that was saved."))
        return redirect(editor)
    if request.method == "POST":
        try:
            return _handle_post(request, editor)
        except (StaleRevisionError, InputError, PermissionDenied) as error:
            show_error_message(request, error)
            return redirect("catalog:draft", editor.pk)
    editors = (editor, *editor.bundled_editors)
    changed_first = sorted(editor.bundled_editors, key=lambda each: not each.changes)
    return render_for(
        request,
        editor,
        "catalog/draft.html",
        tab="draft",
        unreviewed=sum(len(open_doubts(each)) for each in editors),
        changes=list_changes(editor.changes),
        edits=editor.draft.edits.select_related("author"),
        bundled=[(each, list_changes(each.changes)) for each in changed_first],
        overruled=[
            change_summary(change) if each is editor else f"{each}: {change_summary(change)}"
            for each in editors
            for change in each.overruled
        ],
        succeeded=sorted({each.predecessor.code for each in editors if each.predecessor}),
        obstacle=_identity_problem(editor),
        can_undo=drafts.can_undo(editor),
        **_stored_effects(editor, editor.draft),
    )


def _stored_effects(editor: DraftEditor, stored: Draft) -> dict[str, Any]:
    """Returns the stored effects if they match the draft. They are `outdated` if the students changed."""
    is_checked = stored.checked == editor.state
    known = (is_checked and stored.effects) or {"programmes": [], "complete": False}
    effects = known["programmes"]
    return {
        "job": stored.job if is_checked else None,
        "effects": effects,
        "complete": known["complete"],
        "counted": parse_datetime(known.get("counted", "")),
        "outdated": known["complete"] and known.get("inputs") != inputs_digest(editor),
        "broken": list(filter(becomes_impossible, effects)),
        "stuck": sum(each["verdict"] == "stuck" for each in effects),
        "notable": [each for each in effects if each.get("notable")],
    }


def _identity_problem(editor: DraftEditor) -> str:
    """Says why a new programme cannot be published under its code and version, or returns ""."""
    try:
        if not (editor.owner or editor.is_catalogue):
            drafts.check_identity(editor.rules, editor.predecessor)
    except InputError as error:
        return str(error)
    return ""


@admin_required
def download(request: HttpRequest, manage_path: str) -> HttpResponse:
    editor = administered_editor(request, manage_path)
    if isinstance(editor, CatalogueEditor):
        content = exporting.bundle_zip(editor.courses_of(editor.rules), editor.bundled)
        return file_response(content, ZIP, f"{editor}.zip")
    return programme_download(editor.rules, "yaml")


def _handle_post(request: HttpRequest, editor: DraftEditor) -> HttpResponse:
    seen = request.POST.get("seen", "")
    if "publish" in request.POST:
        published = drafts.publish(editor, signed_in(request), seen, request.POST.get("name", ""))
        messages.success(
            request, _("Published. Students now see %(name)s as it is here.") % {"name": published}
        )
        return redirect(editor_for(published))
    if "discard" in request.POST:
        drafts.discard(editor, seen)
        messages.success(request, _("The draft is discarded."))
        return redirect(editor if editor.owner else "catalog:manage_home")
    if "take_out" in request.POST and isinstance(editor, CatalogueEditor):
        editor = drafts.remove_bundled(editor, request.POST["take_out"], signed_in(request), seen)
        messages.success(request, f"{editor.edit}.")
    if "undo" in request.POST:
        drafts.undo(editor, seen)
        editor = administered_editor(request, editor.pk)
    drafts.request_check(editor)
    return redirect("catalog:draft", editor.pk)


def show_error_message(request: HttpRequest, error: Exception) -> None:
    if isinstance(error, StaleRevisionError):
        text = _("The draft or the rules in force changed while you were looking. Check it again.")
    elif isinstance(error, InputError):
        text = "\n".join(
            ": ".join(filter(None, (error.source, problem_text(each)))) for each in error.problems
        )
    else:
        text = str(error)
    messages.error(request, text)
