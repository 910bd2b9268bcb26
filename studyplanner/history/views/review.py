"""Reviewing the draft: accept, reject, weigh, add."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Case, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.middleware import HtmxDetails

from studyplanner.accounts import limits
from studyplanner.accounts.roles import admin_required
from studyplanner.catalog.access import administered_programme
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum import formats
from studyplanner.history import draft
from studyplanner.history.charts.evidence import evidence_chart
from studyplanner.history.forms.review import DecisionForm, DefaultForm, DefaultsFileForm, FilterForm
from studyplanner.history.models import MAX_RHO, Default, MiningRun
from studyplanner.history.views.pages import draft_counts, page
from studyplanner.history.wording import worded
from studyplanner.problems import InputError

PER_PAGE = 25
_KIND_ORDER = Case(When(kind=Default.Kind.MANUAL, then=0), When(kind=Default.Kind.OUTCOME, then=1), default=2)


def _row(programme: Programme, default: Default) -> dict[str, Any]:
    words = worded(regulations(programme), default.to_default())
    return {"default": default, "words": words, "chart": evidence_chart(default.evidence), "max_rho": MAX_RHO}


@admin_required
@require_safe
def defaults(request: HttpRequest, pk: int) -> HttpResponse:
    programme = administered_programme(request, pk)
    filters = FilterForm(request.GET)
    matching = filters.matching(programme).order_by(_KIND_ORDER, "course", "register", "delta")
    shown = Paginator(matching, PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "filters": filters,
        "page": shown,
        "rows": [_row(programme, default) for default in shown],
        "counts": draft_counts(programme),
        "run": MiningRun.objects.filter(programme=programme).first(),
    }
    return page(request, programme, "review", "history/defaults.html", context)


@admin_required
@require_POST
def decide(request: HttpRequest, pk: int, default_id: int) -> HttpResponse:
    programme = administered_programme(request, pk)
    default = get_object_or_404(programme.defaults, pk=default_id)
    form = DecisionForm(request.POST)
    error = "" if form.is_valid() else " ".join(str(e) for errors in form.errors.values() for e in errors)
    if not error:
        _apply(default, form.cleaned_data["action"], form.cleaned_data["rho"])
    if not HtmxDetails(request):
        if error:
            messages.error(request, error)
        return redirect(
            f"{reverse('history:defaults', args=[pk])}?{request.GET.urlencode()}#default-{default_id}"
        )
    row = [_row(programme, kept) for kept in programme.defaults.filter(pk=default_id)]
    context = {"programme": programme, "rows": row, "error": error, "counts": draft_counts(programme)}
    return render(request, "history/_decided.html", context)


def _apply(default: Default, action: str, rho: int | None) -> None:
    if action == "remove":
        draft.remove(default)
    elif action == Default.Decision.ACCEPTED:
        draft.accept(default, rho)
    else:
        draft.decide(default, action)


@admin_required
@require_POST
def decide_all(request: HttpRequest, pk: int) -> HttpResponse:
    programme = administered_programme(request, pk)
    if "lapsed" in request.POST:
        count = draft.remove_lapsed(programme)
        text = ngettext("%(count)d default was removed.", "%(count)d defaults were removed.", count)
    else:
        count = draft.accept_open(programme)
        text = ngettext("%(count)d default was accepted.", "%(count)d defaults were accepted.", count)
    messages.success(request, text % {"count": count})
    return redirect("history:defaults", pk)


@admin_required
@require_http_methods(["GET", "HEAD", "POST"])
def add_default(request: HttpRequest, pk: int) -> HttpResponse:
    programme = administered_programme(request, pk)
    form = DefaultForm(regulations(programme), request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return _add_page(request, programme, form=form)
    draft.add_by_hand(programme, [form.default()])
    messages.success(request, _("The default was added. Plans follow it once you publish."))
    return redirect("history:defaults", pk)


@admin_required
@require_POST
def import_defaults(request: HttpRequest, pk: int) -> HttpResponse:
    programme = administered_programme(request, pk)
    limits.spend_upload(request)
    form = DefaultsFileForm(request.POST, request.FILES)
    if not form.is_valid():
        return _add_page(request, programme, file_form=form)
    file = form.cleaned_data["file"]
    try:
        added, warnings = formats.read_defaults(
            file.read(formats.MAX_BYTES + 1), file.name, regulations(programme)
        )
    except InputError as error:
        return _add_page(request, programme, problems=error.problems)
    draft.add_by_hand(programme, added)
    text = ngettext("%(count)d default was added.", "%(count)d defaults were added.", len(added))
    messages.success(request, text % {"count": len(added)})
    if warnings:
        text = ngettext(
            "%(count)d was left out: %(first)s", "%(count)d were left out, such as: %(first)s", len(warnings)
        )
        messages.warning(request, text % {"count": len(warnings), "first": warnings[0]})
    return redirect("history:defaults", pk)


def _add_page(request: HttpRequest, programme: Programme, **context: object) -> HttpResponse:
    rules = regulations(programme)
    blank = {"form": DefaultForm(rules), "file_form": DefaultsFileForm(), "rules": rules}
    return page(request, programme, "review", "history/add_default.html", blank | context)
