"""Changing a plan: by hand, which is checked at once, or by a new search."""

from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from django_htmx.middleware import HtmxDetails

from studyplanner.accounts import limits
from studyplanner.plans import editing, replanning, versions
from studyplanner.plans.access import own_plan
from studyplanner.plans.checklist import ticked
from studyplanner.plans.editing import EditError
from studyplanner.plans.forms.actions import Action, ActionForm, perform
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.planning import plan_step
from studyplanner.plans.standing import Standing
from studyplanner.plans.views.reading import show_plan
from studyplanner.problems import InputError

EDITS = {
    "move": Action(editing.move, ("course", "term", "to")),
    "add": Action(editing.add, ("other", "to")),
    "remove": Action(editing.remove, ("course", "term")),
    "swap": Action(editing.swap, ("course", "term", "other")),
    "choose": Action(editing.choose, ("course", "term", "other")),
    "open_term": Action(editing.open_term, ("to",)),
    "pin": Action(editing.pin, ("course", "term")),
    "unpin": Action(editing.unpin, ("course", "term")),
    "waive": Action(editing.waive, ("course", "term")),
    "resize": Action(editing.resize, ("course", "credits")),
}
SEARCHES = {
    "around": Action(replanning.around_changes),
    "afresh": Action(replanning.afresh),
    "retry": Action(replanning.retry),
    "ban": Action(replanning.ban, ("course",)),
    "fix": Action(replanning.apply_fix, ("fix",)),
    "sooner": Action(replanning.sooner),
    "shortest": Action(replanning.shortest),
    "usual_pace": Action(replanning.usual_pace),
    "shortcut": Action(replanning.take_shortcut),
    "specialise": Action(replanning.specialise, ("name",)),
    "drop": Action(replanning.drop_programme, ("name",)),
    "update": Action(replanning.update),
}


@require_POST
def change(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    saved = own_plan(request, plan_id)
    try:
        with versions.changing(saved) as current:
            versions.add_step(saved, perform(EDITS, Standing(saved, current), request.POST))
    except EditError as error:
        return _answer(request, saved, refusal=str(error))
    return _answer(request, saved)


@require_POST
def undo(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    undone = versions.undo(own_plan(request, plan_id))
    return _answer(request, own_plan(request, plan_id), undone=undone)


@require_POST
def replan(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    saved = own_plan(request, plan_id)
    limits.spend_plan_request(request)
    try:
        with versions.changing(saved) as current:
            version = perform(SEARCHES, Standing(saved, current), request.POST)
            plan_step(saved, version, reuse=request.POST["action"] != "retry")
    except EditError as error:
        messages.error(request, str(error))
    except InputError:
        return to_outdated_details(request, saved)
    return redirect(saved)


def to_outdated_details(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    text = _("Some of your details name what today's regulations no longer have. Check them here.")
    messages.warning(request, text)
    return redirect("plans:edit", saved.pk)


@require_POST
def confirm(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    """Ticks on the checklist of assumptions. They change no plan, and so are no step to undo."""
    saved = own_plan(request, plan_id)
    with versions.changing(saved) as current:
        saved.confirmed = ticked(Standing(saved, current), request.POST.getlist("confirmed"))
        saved.save(update_fields=["confirmed"])
    return _answer(request, saved)


@require_safe
@never_cache
def moves(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    """The terms that a course can be dropped in without breaking a rule."""
    saved, asked = own_plan(request, plan_id), ActionForm(request.GET)
    standing = Standing(saved, saved.current)
    if not asked.is_valid():
        raise Http404
    course, term = asked.cleaned_data["course"], asked.cleaned_data["term"] or 0
    return JsonResponse(
        {"terms": standing.reason(course, term).movable_to if standing.holds(course, term) else []}
    )


def _answer(
    request: HttpRequest, saved: SavedPlan, refusal: str = "", undone: str | None = None
) -> HttpResponse:
    if HtmxDetails(request):
        return show_plan(request, saved, editable=True, refusal=refusal, undone=undone)
    if refusal:
        messages.error(request, refusal)
    return redirect(saved)
