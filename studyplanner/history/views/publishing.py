"""Views that show what publishing would change, publish, roll back, and export defaults."""

from collections import Counter
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from studyplanner.accounts import limits
from studyplanner.accounts.roles import signed_in
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.downloads import json_response
from studyplanner.history import services
from studyplanner.history.locking import state_of
from studyplanner.history.models import Comparison
from studyplanner.history.published.advice import current_advice
from studyplanner.history.review import publishing
from studyplanner.history.review.diff import changed_defaults, changed_figures, side_by_side
from studyplanner.history.views.pages import (
    draft_counts,
    file_name,
    latest_run,
    programme_view,
    render_history_page,
)

CHANGES_SHOWN = 100
PUBLICATIONS_SHOWN = 30


@programme_view("GET", "HEAD", "POST")
def publish(request: HttpRequest, programme: Programme) -> HttpResponse:
    if request.method != "POST":
        return render_history_page(
            request, programme, "publish", "history/publish.html", _publish_context(programme)
        )
    try:
        if publishing.publish(programme, signed_in(request), seen=request.POST.get("seen", "")).size:
            messages.success(request, _("The advice is published. New plans follow it from now on."))
        else:
            messages.success(request, _("Published, with no advice."))
    except publishing.ConflictError as error:
        messages.warning(request, str(error))
    return redirect("history:publish", programme.pk)


def _publish_context(programme: Programme) -> dict[str, Any]:
    # The state is read first, so that a change made while this page is put together counts as unseen.
    state = state_of(programme)
    rules, latest = regulations(programme), programme.publications.first()
    changes = changed_defaults(
        rules, current_advice(programme).defaults, publishing.draft_defaults(programme)
    )
    in_force, draft = latest.content if latest else publishing.NOTHING, publishing.draft_content(programme)
    context = {
        "state": state,
        "pending": draft != in_force,
        "withdrawable": in_force != publishing.NOTHING,
        "figures": changed_figures(in_force, draft),
        "run": latest_run(programme),
        "changes": changes[:CHANGES_SHOWN],
        "more_changes": len(changes[CHANGES_SHOWN:]),
        "tally": Counter(change.how for change in changes),
        "counts": draft_counts(programme),
        "latest": latest,
        "publications": programme.publications.defer("content").select_related("author")[:PUBLICATIONS_SHOWN],
    }
    comparison = Comparison.objects.filter(programme=programme).select_related("job").first()
    if comparison and comparison.result is None:
        context["comparing"] = comparison.job
    elif comparison and comparison.result and comparison.result["state"] == state:
        terms = side_by_side(rules, comparison.result)
        moved = sum(not course.stays for _before, after in terms for course in after)
        context |= {"plans": comparison.result, "terms": terms, "moved": moved}
    return context


@programme_view("POST")
def compare(request: HttpRequest, programme: Programme) -> HttpResponse:
    if programme.stands_alone:
        limits.spend_plan_request(request)
        services.queue_comparison(programme)
    return redirect("history:publish", programme.pk)


@programme_view("POST")
def roll_back(request: HttpRequest, programme: Programme, number: int) -> HttpResponse:
    if number and not programme.publications.filter(number=number).exists():
        raise Http404
    try:
        publishing.roll_back(programme, number, signed_in(request), seen=request.POST.get("seen", ""))
        restored = _("Version %(number)d is in force again.") % {"number": number}
        messages.success(request, restored if number else _("Plans now follow no advice."))
    except publishing.ConflictError as error:
        messages.warning(request, str(error))
    return redirect("history:publish", programme.pk)


@programme_view("GET", "HEAD")
def export_defaults(request: HttpRequest, programme: Programme, number: int | None = None) -> HttpResponse:
    """Downloads the publication with this number, or the draft if there is no number."""
    if number is None:
        content = publishing.draft_content(programme)
    else:
        content = get_object_or_404(programme.publications, number=number).content
    return json_response(content, file_name(programme, f"defaults-{number or 'draft'}.json"))
