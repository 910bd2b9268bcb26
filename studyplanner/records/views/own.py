"""The pages on which a student sees their official record, plans from it, and sees who looked at it."""

from functools import partial
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from studyplanner.accounts import limits
from studyplanner.curriculum.fitting import fit_to_seasons
from studyplanner.curriculum.formats import Transcript
from studyplanner.diagnostics import InputError
from studyplanner.plans.access import own_plans, plan_once
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.asking.variants import fresh_variant
from studyplanner.plans.forms.student import USUAL_GOAL
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.views.asking import FormPage
from studyplanner.plans.views.decorators import plan_form
from studyplanner.records.access import looks_by_day, own_entries
from studyplanner.records.comparing import RecordMatch
from studyplanner.records.models import Look
from studyplanner.records.official import OfficialRecord, results_under
from studyplanner.records.showing import RecordPage
from studyplanner.records.standing import with_needed_seasons
from studyplanner.records.students import terms_studied

LOOKS_ON_A_PAGE = 50


@login_required
@require_safe
@never_cache
def record(request: HttpRequest, entry_id: UUID | None = None) -> HttpResponse:
    entries = own_entries(request.user)
    entry = get_object_or_404(entries, pk=entry_id) if entry_id else entries.first()
    if entry is None:
        return render(request, "records/none.html")
    context = {
        "page": RecordPage(entry),
        "entries": entries,
        "plan": own_plans(request).filter(programme__code=entry.roster.code).first(),
    }
    return render(request, "records/own.html", context)


@login_required
@require_POST
def plan(request: HttpRequest, entry_id: UUID) -> HttpResponse:
    """Makes a plan from the official record. A second click on the same page makes no second plan."""
    entry = get_object_or_404(own_entries(request.user), pk=entry_id)
    if entry.roster.dated is None:
        return redirect("records:own_degree", entry_id)
    try:
        official = OfficialRecord.of(entry)
    except InputError:  # The record's page says what is wrong, in a student's words.
        return redirect("records:own_degree", entry_id)
    limits.spend_plan_request(request)
    enrolment = official.enrolment
    dates = max(enrolment.dates, Dates.upcoming(official.rules), key=lambda each: each.first)
    student = with_needed_seasons(official.rules, official.student_from(dates))
    variant = fresh_variant(enrolment.programme, student, USUAL_GOAL, added=enrolment.added)
    return redirect(plan_once(request, enrolment.programme, variant, _posted_form_token(request)))


def _posted_form_token(request: HttpRequest) -> UUID | None:
    try:
        return UUID(request.POST.get("token", ""))
    except ValueError:
        return None


@login_required
@plan_form
def update_plan(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    """Shows the plan's form with the official results merged in, for the student to check."""
    if not saved.programme.stands_alone:
        return redirect(saved)
    page = FormPage(request, saved.programme, saved)
    if request.method == "POST":
        return page.answer()
    entry = own_entries(request.user).filter(roster__code=saved.programme.code).first()
    if entry is None:
        return redirect(saved)
    audited = AuditedVariant.current(saved)
    student = fit_to_seasons(audited.student, audited.programme, page.rules)
    results = results_under(entry, page.rules)
    match = RecordMatch(student, page.rules, results, entry.roster.terms)
    withdrawn = [pair.course.title for pair in match.pairs if pair.updated is None]
    if not (match.attempts or withdrawn):
        return redirect(saved)
    for title in withdrawn:
        messages.info(request, _("%s was withdrawn, which counts neither as passed nor as failed") % title)
    return page.with_results(
        Transcript(match.attempts, ()), _("Official record"), match.updated, partial(terms_studied, results)
    )


@login_required
@require_safe
@never_cache
def record_views(request: HttpRequest, entry_id: UUID) -> HttpResponse:
    entry = get_object_or_404(own_entries(request.user), pk=entry_id)
    page = Paginator(looks_by_day(entry), LOOKS_ON_A_PAGE).get_page(request.GET.get("page"))
    lines = [line | {"what": Look.Kind(line["kind"]).label} for line in page]
    return render(request, "records/looks.html", {"entry": entry, "page": page, "lines": lines})
