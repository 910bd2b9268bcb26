"""Views in which an admin accepts, rejects, weighs and adds defaults."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Case, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django_htmx.middleware import HtmxDetails

from studyplanner.accounts import limits
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum import formats
from studyplanner.diagnostics import InputError
from studyplanner.history.charts.evidence import evidence_chart
from studyplanner.history.charts.habits import usual_order_map
from studyplanner.history.forms.review import (
    DecisionForm,
    DefaultForm,
    DefaultsFileForm,
    FilterForm,
    HabitsForm,
)
from studyplanner.history.models import MAX_RHO, Default, MiningRun
from studyplanner.history.review import draft
from studyplanner.history.review.wording import outcome_summary, word_default
from studyplanner.history.views.pages import draft_counts, latest_run, programme_view, render_history_page

PER_PAGE = 25
_KIND_ORDER = Case(When(kind=Default.Kind.OUTCOME, then=0), When(kind=Default.Kind.MANUAL, then=1), default=2)


def _default_row_context(programme: Programme, default: Default) -> dict[str, Any]:
    words = word_default(regulations(programme), default.to_default())
    chart, gist = evidence_chart(default.evidence), outcome_summary(default.evidence)
    return {"default": default, "words": words, "gist": gist, "chart": chart, "max_rho": MAX_RHO}


@programme_view("GET", "HEAD")
def defaults(request: HttpRequest, programme: Programme) -> HttpResponse:
    """Shows advice from results and the map of habits or, with a filter, one list of all that matches."""
    filters, run = FilterForm(request.GET), latest_run(programme)
    matching = filters.matching(programme).order_by(_KIND_ORDER, "course", "register", "delta")
    order = {}
    if not filters.in_use:
        order = _usual_order_context(programme, run, request.GET.get("course", ""))
        matching = matching.exclude(kind=Default.Kind.HABIT)
    shown = Paginator(matching, PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "filters": filters,
        "page": shown,
        "rows": [_default_row_context(programme, default) for default in shown],
        "counts": draft_counts(programme),
        "run": run,
        "order": order,
    }
    return render_history_page(request, programme, "review", "history/defaults.html", context)


def _usual_order_context(programme: Programme, run: MiningRun | None, course: str) -> dict[str, Any]:
    habits = list(programme.defaults.filter(kind=Default.Kind.HABIT))
    board = usual_order_map(habits, run.findings["courses"] if run else {}, regulations(programme))
    if board is None:
        return {}
    waiting = [habit.course for habit in habits if habit.decision == Default.Decision.OPEN]
    codes = [box.card.code for box in board.boxes]
    at = codes.index(course) if course in codes else None
    onward = codes if at is None else codes[at + 1 :] + codes[:at]
    return {
        "board": board,
        "habits": len(habits),
        "waiting": len(waiting),
        "chosen": None if at is None else board.boxes[at],
        "rows": [_default_row_context(programme, habit) for habit in habits if habit.course == course],
        "next": next((code for code in onward if code in waiting), ""),
    }


@programme_view("POST")
def decide_habits(request: HttpRequest, programme: Programme) -> HttpResponse:
    form, query = HabitsForm(request.POST), None
    if form.is_valid():
        draft.decide_habits(programme, form.cleaned_data["action"], form.cleaned_data["course"])
        query = {"course": then} if (then := form.cleaned_data["then"]) else None
    return redirect(reverse("history:defaults", args=[programme.pk], query=query, fragment="usual-order"))


@programme_view("POST")
def decide(request: HttpRequest, programme: Programme, default_id: int) -> HttpResponse:
    default = get_object_or_404(programme.defaults, pk=default_id)
    form = DecisionForm(request.POST)
    error = "" if form.is_valid() else " ".join(str(e) for errors in form.errors.values() for e in errors)
    if not error:
        draft.decide(default, form.cleaned_data["action"], form.cleaned_data["rho"])
    if not HtmxDetails(request):
        if error:
            messages.error(request, error)
        address = reverse("history:defaults", args=[programme.pk])
        return redirect(f"{address}?{request.GET.urlencode()}#default-{default_id}")
    row = [_default_row_context(programme, kept) for kept in programme.defaults.filter(pk=default_id)]
    context = {"programme": programme, "rows": row, "error": error, "counts": draft_counts(programme)}
    return render(request, "history/_decided.html", context)


@programme_view("POST")
def decide_all(request: HttpRequest, programme: Programme) -> HttpResponse:
    if "lapsed" in request.POST:
        count = draft.remove_lapsed(programme)
        text = ngettext(
            "%(count)d piece of advice was removed.", "%(count)d pieces of advice were removed.", count
        )
    else:
        count = draft.accept_open(programme)
        text = ngettext(
            "%(count)d piece of advice was accepted.", "%(count)d pieces of advice were accepted.", count
        )
    messages.success(request, text % {"count": count})
    return redirect("history:defaults", programme.pk)


@programme_view("GET", "HEAD", "POST")
def add_default(request: HttpRequest, programme: Programme) -> HttpResponse:
    form = DefaultForm(regulations(programme), request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return _render_add_default_page(request, programme, form=form)
    draft.add_by_hand(programme, [form.default()])
    messages.success(request, _("The advice was added. Plans follow it once you publish."))
    return redirect("history:defaults", programme.pk)


@programme_view("POST")
def import_defaults(request: HttpRequest, programme: Programme) -> HttpResponse:
    limits.spend_upload(request)
    form = DefaultsFileForm(request.POST, request.FILES)
    if not form.is_valid():
        return _render_add_default_page(request, programme, file_form=form)
    file = form.cleaned_data["file"]
    try:
        added, warnings = formats.read_defaults(
            file.read(formats.MAX_BYTES + 1), file.name, regulations(programme)
        )
    except InputError as error:
        return _render_add_default_page(request, programme, problems=error.problems)
    draft.add_by_hand(programme, added)
    text = ngettext(
        "%(count)d piece of advice was added.", "%(count)d pieces of advice were added.", len(added)
    )
    messages.success(request, text % {"count": len(added)})
    if warnings:
        text = ngettext(
            "%(count)d was left out: %(first)s", "%(count)d were left out, such as: %(first)s", len(warnings)
        )
        messages.warning(request, text % {"count": len(warnings), "first": warnings[0]})
    return redirect("history:defaults", programme.pk)


def _render_add_default_page(request: HttpRequest, programme: Programme, **context: object) -> HttpResponse:
    rules = regulations(programme)
    blank = {"form": DefaultForm(rules), "file_form": DefaultsFileForm(), "rules": rules}
    return render_history_page(request, programme, "review", "history/add_default.html", blank | context)
