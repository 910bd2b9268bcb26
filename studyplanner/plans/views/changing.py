"""Changing a plan: by hand, which is checked at once, or by a new search."""

from collections.abc import Callable

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django_htmx.middleware import HtmxDetails

from studyplanner.accounts import limits
from studyplanner.diagnostics import InputError
from studyplanner.plans.asking import variants
from studyplanner.plans.asking.rules import no_degree_text
from studyplanner.plans.asking.searches import plan_step
from studyplanner.plans.changing import by_hand, replanning
from studyplanner.plans.changing.by_hand import EditError
from studyplanner.plans.changing.guard import lock_if_unchanged
from studyplanner.plans.forms.actions import ActionForm, Actions, perform_action
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.checklist import ticked_assumptions
from studyplanner.plans.reading.week_fit import moves_fitting_timetable
from studyplanner.plans.views.decorators import plan_button, plan_page
from studyplanner.plans.views.reading import show_plan

EDITS: Actions = {
    "move": by_hand.move,
    "add": by_hand.add,
    "remove": by_hand.remove,
    "swap": by_hand.swap,
    "choose": by_hand.choose,
    "open_term": by_hand.open_term,
    "pin": by_hand.pin,
    "unpin": by_hand.unpin,
    "waive": by_hand.waive,
    "resize": by_hand.resize,
}
SEARCHES: Actions = {
    "around": replanning.replan_around_changes,
    "afresh": replanning.replan_from_scratch,
    "retry": replanning.retry,
    "ban": replanning.ban,
    "fix": replanning.apply_fix,
    "sooner": replanning.finish_sooner,
    "shortest": replanning.plan_shortest,
    "usual_pace": replanning.return_to_usual_pace,
    "shortcut": replanning.take_shortcut,
    "specialise": replanning.specialise,
    "drop": replanning.drop_programme,
    "update": replanning.update,
}


@plan_button
def change(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    return _apply_edit_and_show(
        request, saved, lambda seen: variants.add_step(saved, perform_action(EDITS, seen, request.POST))
    )


@plan_button
def undo(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    return _apply_edit_and_show(request, saved, lambda _seen: variants.undo(saved))


@plan_button
def replan(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    limits.spend_plan_request(request)
    try:
        with lock_if_unchanged(saved, request.POST.get("step")) as audited:
            variant = perform_action(SEARCHES, audited, request.POST)
            plan_step(saved, variant, reuse=request.POST["action"] != "retry")
    except EditError as error:
        messages.error(request, str(error))
    except InputError:
        return to_outdated_details(request, saved)
    return redirect(saved)


def to_outdated_details(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    if not saved.programme.stands_alone:
        messages.error(request, no_degree_text(saved.programme))
        return redirect(saved)
    text = _("Some of your details name what today's regulations no longer have. Check them here.")
    messages.warning(request, text)
    return redirect("plans:edit", saved.pk)


@plan_button
def confirm(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    """Saves the ticks on the checklist of assumptions. They change no plan, so they add no undo step."""

    def save_ticks(seen: AuditedVariant) -> None:
        saved.confirmed = ticked_assumptions(seen, request.POST.getlist("confirmed"))
        saved.save(update_fields=["confirmed"])

    return _apply_edit_and_show(request, saved, save_ticks)


@plan_page
def moves(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    """Returns as JSON the terms that a course can be moved to without breaking a rule."""
    asked = ActionForm(request.GET)
    audited = AuditedVariant.current(saved).refreshed
    if not asked.is_valid():
        raise Http404
    course, term = asked.cleaned_data["course"], asked.cleaned_data["term"] or 0
    terms = (
        moves_fitting_timetable(audited, (course, term))[0].movable_to if audited.holds(course, term) else ()
    )
    return JsonResponse({"terms": terms})


def _apply_edit_and_show(
    request: HttpRequest, saved: SavedPlan, edit: Callable[[AuditedVariant], str | None]
) -> HttpResponse:
    """Edits the step that the page showed, and shows the plan. An undo returns the undone step's label."""
    refusal, undone = "", None
    try:
        with lock_if_unchanged(saved, request.POST.get("step")) as audited:
            undone = edit(audited)
    except EditError as error:
        refusal = str(error)
    if HtmxDetails(request):
        return show_plan(request, saved, refusal=refusal, undone=undone)
    if refusal:
        messages.error(request, refusal)
    return redirect(saved)
