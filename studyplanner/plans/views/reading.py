"""The plan page and its print view, for the student and for whoever has its link."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from django_htmx.middleware import HtmxDetails

from studyplanner.plans.access import shared_plan
from studyplanner.plans.asking.lookup import course_matches
from studyplanner.plans.asking.rules import added_programmes
from studyplanner.plans.comparing.moved import what_moved
from studyplanner.plans.forms.actions import ActionForm
from studyplanner.plans.forms.fields import valid_values
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.board import PlanBoard
from studyplanner.plans.reading.due import results_due
from studyplanner.plans.reading.hiding_grades import without_grades
from studyplanner.plans.reading.outlook import HIDE_COOKIE, outlook_of
from studyplanner.plans.reading.pace import pace_of
from studyplanner.plans.reading.selection import selection
from studyplanner.plans.reading.slots import slot_panel
from studyplanner.plans.views.decorators import plan_page


@plan_page
def detail(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    job = saved.current.explain_job
    if "explained" in request.GET and job and job.active:
        return HttpResponse(status=204)
    return show_plan(request, saved)


@require_safe
@never_cache
def shared(request: HttpRequest, token: UUID) -> HttpResponse:
    audited = without_grades(AuditedVariant.current(shared_plan(token)).refreshed)
    return render_plan(request, plan_context(request, audited, editable=False) | {"is_shared_link": True})


@plan_page
def print_own(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    return print_view(request, AuditedVariant.current(saved).refreshed)


@require_safe
@never_cache
def print_shared(request: HttpRequest, token: UUID) -> HttpResponse:
    audited = without_grades(AuditedVariant.current(shared_plan(token)).refreshed)
    return print_view(request, audited, is_shared_link=True)


def show_plan(request: HttpRequest, saved: SavedPlan, **outcome: str | None) -> HttpResponse:
    """Renders the plan page for the plan's owner."""
    audited = AuditedVariant.current(saved).refreshed
    return render_plan(request, plan_context(request, audited, editable=True, **outcome))


def render_plan(request: HttpRequest, context: dict[str, Any], page: str = "plans/plan.html") -> HttpResponse:
    """Renders the whole page, or for htmx only the part that changes."""
    return render(request, "plans/plan/_workspace.html" if HtmxDetails(request) else page, context)


def plan_context(
    request: HttpRequest, audited: AuditedVariant, *, editable: bool, **outcome: str | None
) -> dict[str, Any]:
    """Returns the plan page's context. `?course=&term=` selects a course, and `?to=` adds one to a term."""
    saved = audited.saved
    choice = valid_values(ActionForm(request.GET))
    selected = (choice["course"], choice["term"]) if choice.get("course") else None
    board = PlanBoard(audited, audited.audit, selected) if audited.audit else None
    context: dict[str, Any] = {
        "saved": saved,
        "audited": audited,
        "variant": audited.variant,
        "board": board,
        "pace": board and pace_of(audited),
        "moved": what_moved(audited) if editable else None,
        "editable": editable,
        "here": saved.get_absolute_url() if editable else request.path,
        "can_undo": editable and saved.steps.count() > 1,
        "just_changed": editable and (audited.variant.edited is not None or any(outcome.values())),
        **outcome,
    }
    card = next((card for card in board.cards if card.selected), None) if board else None
    context["selected"] = card
    if editable:
        context |= {"outlook": outlook_of(audited), "outlook_hidden": bool(request.COOKIES.get(HIDE_COOKIE))}
        context["due"] = results_due(audited) if board and not audited.is_searching else None
    if editable and board and (term := choice.get("to")):
        members = [saved.programme, *added_programmes(audited.variant)]
        context["adding"] = {"term": term, "name": audited.dates.name(term)}
        context["found"] = course_matches(members, "q", request.GET.get("q"))
    elif card and card.slot:
        context["choice"] = slot_panel(audited, (card.course.code, card.term), request.GET.get("q", ""))
    elif board and card:
        context["selection"] = selection(board, card, is_own=editable)
    return context


def print_view(request: HttpRequest, audited: AuditedVariant, **given: Any) -> HttpResponse:
    saved, back = audited.saved, request.path.removesuffix("print/")
    if audited.audit is None:
        return redirect(back)
    board = PlanBoard.on_paper(audited, audited.audit)
    context = {"saved": saved, "audited": audited, "board": board, "back": back}
    return render(request, "plans/print.html", context | given)
