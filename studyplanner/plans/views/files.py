"""Export and import of a plan, and all of a student's data."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from studyplanner.accounts import limits
from studyplanner.diagnostics import InputError
from studyplanner.downloads import CSV, file_response, json_response
from studyplanner.plans.access import new_plan, own_plans
from studyplanner.plans.asking.variants import add_step
from studyplanner.plans.forms.actions import PlanImportForm
from studyplanner.plans.keeping import exchange, personal_data
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.board import PlanBoard
from studyplanner.plans.views.decorators import plan_page


@plan_page
def export(request: HttpRequest, saved: SavedPlan, kind: str) -> HttpResponse:
    audited = AuditedVariant.current(saved).refreshed
    stem = (slugify(saved.name) or "plan") + ("" if audited.is_valid else "-draft")
    if kind == "json":
        return json_response(exchange.to_data(audited), f"{stem}.json")
    if kind == "csv" and audited.audit:
        return file_response(exchange.to_csv(PlanBoard.on_paper(audited, audited.audit)), CSV, f"{stem}.csv")
    # Curricular Analytics files cannot mark a draft, so only valid plans are exported.
    if kind == "curricular-analytics" and audited.is_valid:
        return file_response(exchange.to_curricular_analytics(audited), CSV, f"{stem}-{kind}.csv")
    raise Http404


@require_http_methods(["GET", "HEAD", "POST"])
def import_plan(request: HttpRequest) -> HttpResponse:
    form = PlanImportForm(request.POST, request.FILES) if request.method == "POST" else PlanImportForm()
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        limits.spend_upload(request)
        upload = form.cleaned_data["file"]
        try:
            imported, variant = exchange.read_plan(upload.read(), upload.name)
        except InputError as error:
            context["problems"] = error.problems
        else:
            saved = new_plan(request, imported.programme, imported.name)
            saved.confirmed = imported.confirmed
            add_step(saved, variant)
            return redirect(saved)
    return render(request, "plans/import.html", context)


@require_safe
@never_cache
def download_data(request: HttpRequest) -> HttpResponse:
    return json_response(personal_data.collect(request), "study-planner-data.json")


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def personal_data_page(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        personal_data.erase(request)
        messages.success(request, _("Your data is deleted."))
        return redirect("plans:home")
    context = {"count": own_plans(request).count(), "keeps_account": personal_data.keeps_account(request)}
    return render(request, "plans/data.html", context)
