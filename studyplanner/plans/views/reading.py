"""The plan page and its print view, for the student and for an advisor with the link."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from django_htmx.middleware import HtmxDetails

from studyplanner.plans.access import own_plan, shared_plan
from studyplanner.plans.board import Board
from studyplanner.plans.comparison import what_moved
from studyplanner.plans.forms.actions import ActionForm
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.selection import selection
from studyplanner.plans.standing import Standing
from studyplanner.plans.versions import is_outdated
from studyplanner.plans.views.asking import matches


@require_safe
@never_cache
def detail(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    saved = own_plan(request, plan_id)
    job = saved.current.explain_job
    if "explained" in request.GET and job and job.active:
        return HttpResponse(status=204)
    return show_plan(request, saved, editable=True)


@require_safe
@never_cache
def shared(request: HttpRequest, token: UUID) -> HttpResponse:
    return show_plan(request, shared_plan(token), editable=False)


@require_safe
@never_cache
def print_own(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    return _print_view(request, own_plan(request, plan_id))


@require_safe
@never_cache
def print_shared(request: HttpRequest, token: UUID) -> HttpResponse:
    return _print_view(request, shared_plan(token))


def show_plan(
    request: HttpRequest, saved: SavedPlan, *, editable: bool, **outcome: str | None
) -> HttpResponse:
    """The page, or for htmx its changing part. `?course=&term=` selects, and `?to=` adds to a term."""
    asked = ActionForm(request.GET)
    choice = asked.cleaned_data if asked.is_valid() else {}
    standing = Standing(saved, saved.current)
    selected = (choice["course"], choice["term"]) if choice.get("course") else None
    board = Board(standing, standing.audit, selected) if standing.audit else None
    context: dict[str, Any] = {
        "saved": saved,
        "standing": standing,
        "version": standing.version,
        "board": board,
        "selection": board and selection(board),
        "moved": what_moved(standing),
        "editable": editable,
        "here": saved.get_absolute_url() if editable else request.path,
        "outdated": is_outdated(saved),
        "can_undo": editable and saved.steps.count() > 1,
        "just_changed": editable and (standing.version.edited is not None or any(outcome.values())),
        **outcome,
    }
    if editable and board and (term := choice.get("to")):
        context["adding"] = {"term": term, "name": standing.calendar.name(term)}
        context["found"] = matches(saved.programme, "q", request.GET.get("q"))
    template = "plans/plan/_workspace.html" if HtmxDetails(request) else "plans/plan.html"
    return render(request, template, context)


def _print_view(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    standing, back = Standing(saved, saved.current), request.path.removesuffix("print/")
    if standing.audit is None:
        return redirect(back)
    context = {"saved": saved, "standing": standing, "board": Board(standing, standing.audit), "back": back}
    return render(request, "plans/print.html", context | {"outdated": is_outdated(saved)})
