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
from studyplanner.catalog.drafting.desks import CatalogueDesk, Desk, desk_of
from studyplanner.catalog.forms.start import NewProgrammeForm, NextVersionForm
from studyplanner.catalog.models import Draft
from studyplanner.catalog.problems import problem_text
from studyplanner.catalog.reviewing.diff_text import in_brief, listing
from studyplanner.catalog.reviewing.doubts import open_doubts
from studyplanner.catalog.reviewing.effects import inputs_of, is_broken
from studyplanner.catalog.store import StaleRevisionError
from studyplanner.catalog.views.common import (
    ZIP,
    administered_desk,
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
    if desk := form.begin(signed_in(request)):
        return redirect(desk)
    return render(request, "catalog/new_programme.html", {"form": form})


@admin_required
def next_version(request: HttpRequest, programme_id: int) -> HttpResponse:
    programme = administered_programme(request, programme_id)
    form = NextVersionForm(programme, request.POST if request.method == "POST" else None)
    if desk := form.begin(signed_in(request)):
        return redirect(desk)
    return render_for(request, desk_of(programme), "catalog/next_version.html", form=form)


@admin_required
@require_POST
def restore(request: HttpRequest, desk_id: str, revision: int) -> HttpResponse:
    desk, owner = administered_owner(request, desk_id)
    get_object_or_404(owner.snapshots, revision=revision)
    if desk.draft and request.POST.get("seen") != desk.state:
        if "seen" in request.POST:
            explain(request, StaleRevisionError())
        return render_for(request, desk, "catalog/restore.html", revision=revision)
    try:
        drafts.request_check(drafts.restore(desk, revision, signed_in(request)))
    except (StaleRevisionError, InputError) as error:
        explain(request, error)
    return redirect("catalog:draft", desk_id)


@admin_required
def draft(request: HttpRequest, desk_id: str) -> HttpResponse:
    desk = administered_desk(request, desk_id).holder
    if desk.draft is None:
        messages.info(request, _("There is no draft: students see everything that was saved."))
        return redirect(desk)
    if request.method == "POST":
        try:
            return _act(request, desk)
        except (StaleRevisionError, InputError, PermissionDenied) as error:
            explain(request, error)
            return redirect("catalog:draft", desk.pk)
    desks = (desk, *desk.carried_desks)
    changed_first = sorted(desk.carried_desks, key=lambda each: not each.changes)
    return render_for(
        request,
        desk,
        "catalog/draft.html",
        tab="draft",
        unreviewed=sum(len(open_doubts(each)) for each in desks),
        changes=listing(desk.changes),
        edits=desk.draft.edits.select_related("author"),
        carried=[(each, listing(each.changes)) for each in changed_first],
        overruled=[
            in_brief(change) if each is desk else f"{each}: {in_brief(change)}"
            for each in desks
            for change in each.overruled
        ],
        obstacle=_obstacle(desk),
        can_undo=drafts.can_undo(desk),
        **_report(desk, desk.draft),
    )


def _report(desk: Desk, stored: Draft) -> dict[str, Any]:
    """The effects, if they are about these rules. They are `outdated` if the students have changed since."""
    is_checked = stored.checked == desk.state
    known = (is_checked and stored.effects) or {"programmes": [], "complete": False}
    effects = known["programmes"]
    return {
        "job": stored.job if is_checked else None,
        "effects": effects,
        "complete": known["complete"],
        "counted": parse_datetime(known.get("counted", "")),
        "outdated": known["complete"] and known.get("inputs") != inputs_of(desk),
        "broken": list(filter(is_broken, effects)),
        "stuck": sum(each["verdict"] == "stuck" for each in effects),
        "notable": [each for each in effects if each.get("notable")],
    }


def _obstacle(desk: Desk) -> str:
    """Why a programme to be cannot be published under its code and version."""
    try:
        if not (desk.owner or desk.is_catalogue):
            drafts.check_identity(desk.rules, desk.predecessor)
    except InputError as error:
        return str(error)
    return ""


@admin_required
def download(request: HttpRequest, desk_id: str) -> HttpResponse:
    desk = administered_desk(request, desk_id)
    if isinstance(desk, CatalogueDesk):
        return file_response(exporting.zipped(desk.courses_of(desk.rules), desk.carried), ZIP, f"{desk}.zip")
    return programme_download(desk.rules, "yaml")


def _act(request: HttpRequest, desk: Desk) -> HttpResponse:
    seen = request.POST.get("seen", "")
    if "publish" in request.POST:
        published = drafts.publish(desk, signed_in(request), seen, request.POST.get("name", ""))
        messages.success(
            request, _("Published. Students now see %(name)s as it is here.") % {"name": published}
        )
        return redirect(desk_of(published))
    if "discard" in request.POST:
        drafts.discard(desk, seen)
        messages.success(request, _("The draft is discarded."))
        return redirect(desk if desk.owner else "catalog:manage_home")
    if "take_out" in request.POST and isinstance(desk, CatalogueDesk):
        desk = drafts.take_out(desk, request.POST["take_out"], signed_in(request), seen)
        messages.success(request, f"{desk.edit}.")
    if "undo" in request.POST:
        drafts.undo(desk, seen)
        desk = administered_desk(request, desk.pk)
    drafts.request_check(desk)
    return redirect("catalog:draft", desk.pk)


def explain(request: HttpRequest, error: Exception) -> None:
    if isinstance(error, StaleRevisionError):
        text = _("The draft or the rules in force changed while you were looking. Check it again.")
    elif isinstance(error, InputError):
        text = "\n".join(
            ": ".join(filter(None, (error.source, problem_text(each)))) for each in error.problems
        )
    else:
        text = str(error)
    messages.error(request, text)
