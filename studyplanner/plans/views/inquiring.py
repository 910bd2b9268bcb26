"""Questions that take a job to answer: which specialisation, what else to add, how far a course moves."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django_htmx.middleware import HtmxDetails

from studyplanner.accounts import limits
from studyplanner.plans.asking import searches
from studyplanner.plans.asking.variants import locked_step
from studyplanner.plans.comparing.prospects import ranked_programme_rows
from studyplanner.plans.comparing.tracks import compare_specialisations
from studyplanner.plans.forms.actions import ActionForm
from studyplanner.plans.forms.fields import valid_values
from studyplanner.plans.models import Inquiry, SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.views.decorators import plan_button, plan_form
from studyplanner.plans.views.reading import show_plan
from studyplanner.searching import matches_typed_words

OFFERS_ON_A_PAGE = 15


@plan_form
def tracks(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    audited = AuditedVariant.current(saved)
    area = next((each for each in audited.open_choices if each.name == request.GET.get("area")), None)
    if area is None or audited.plan is None:
        return redirect(saved)
    if request.method == "POST":
        return _start_inquiry(request, saved, Inquiry.Kind.TRACKS, area.name)
    inquiry = saved.current.inquiries.filter(kind=Inquiry.Kind.TRACKS, area=area.name).first()
    context = _inquiry_context(audited, inquiry) | {"area": area}
    if inquiry and inquiry.answer is not None:
        context["tracks"] = compare_specialisations(audited, area, inquiry)
    return render(request, "plans/tracks.html", context)


@plan_form
def prospects(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    audited = AuditedVariant.current(saved)
    if audited.plan is None:
        return redirect(saved)
    if request.method == "POST":
        return _start_inquiry(request, saved, Inquiry.Kind.PROSPECTS)
    inquiry = saved.current.inquiries.filter(kind=Inquiry.Kind.PROSPECTS).first()
    search = request.GET.get("q", "").strip()
    context = _inquiry_context(audited, inquiry) | {"search": search}
    if inquiry and inquiry.answer is not None:
        found = [each for each in inquiry.answer if matches_typed_words(search, each["code"], each["name"])]
        page = Paginator(found, OFFERS_ON_A_PAGE).get_page(request.GET.get("page"))
        context |= {"page": page, "offers": ranked_programme_rows(audited, list(page)), "ranked": True}
    return render(request, "plans/prospects.html", context)


@plan_button
def explain(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    """Starts explaining the course that the query selects or, without one, the whole board."""
    choice = valid_values(ActionForm(request.GET))
    course, term = choice.get("course") or "", choice.get("term") or 0
    with locked_step(saved) as current:
        audited = AuditedVariant(saved, current)
        if audited.is_unexplained(course, term):
            searches.queue_explanation(current, (course, term))
        elif not course and audited.plan and not audited.is_searching and searches.may_look_for_risk(current):
            searches.queue_explanation(current)
    if HtmxDetails(request):
        return show_plan(request, saved)
    return redirect(f"{saved.get_absolute_url()}?{request.GET.urlencode()}#panel")


def _inquiry_context(audited: AuditedVariant, inquiry: Inquiry | None) -> dict[str, Any]:
    return {"saved": audited.saved, "audited": audited, "job": inquiry and inquiry.job}


def _start_inquiry(
    request: HttpRequest, saved: SavedPlan, kind: Inquiry.Kind, area: str = ""
) -> HttpResponse:
    limits.spend_plan_request(request)
    searches.queue_inquiry(saved, kind, area)
    return redirect(request.get_full_path())
