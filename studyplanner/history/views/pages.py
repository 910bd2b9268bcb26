"""Helpers that all of the history's views share."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.text import slugify
from django.views.decorators.http import require_http_methods

from studyplanner.accounts.roles import admin_required
from studyplanner.catalog.access import administered_programme
from studyplanner.catalog.models import Programme
from studyplanner.history.models import Default, MiningRun
from studyplanner.jobs.models import Job

View = Callable[..., HttpResponseBase]


def programme_view(*methods: str) -> Callable[[View], View]:
    """Limits a view to these methods and a programme's admins, and passes the programme instead of `pk`."""

    def decorate(view: View) -> View:
        @admin_required
        @require_http_methods(methods)
        @wraps(view)
        def checked(request: HttpRequest, pk: int, **arguments: object) -> HttpResponseBase:
            return view(request, administered_programme(request, pk), **arguments)

        return checked

    return decorate


def render_history_page(
    request: HttpRequest, programme: Programme, step: str, template: str, context: Mapping[str, Any]
) -> HttpResponse:
    job = Job.objects.filter(history__programme=programme).first()
    shared = {"programme": programme, "tab": "history", "step": step, "job": job}
    return render(request, template, {**shared, **context})


def latest_run(programme: Programme) -> MiningRun | None:
    return MiningRun.objects.filter(programme=programme).first()


def draft_counts(programme: Programme) -> dict[str, int]:
    """Counts the draft's defaults by decision, and those that the latest mining found by kind."""
    filters = {
        **{kind: Q(kind=kind, lapsed=False) for kind in Default.Kind.values},
        **{decision: Q(decision=decision) for decision in Default.Decision.values},
        "accepted_lapsed": Q(lapsed=True, decision=Default.Decision.ACCEPTED),
    }
    counts = {name: Count("pk", filter=condition) for name, condition in filters.items()}
    return programme.defaults.aggregate(total=Count("pk"), **counts)


def file_name(programme: Programme, ending: str) -> str:
    return f"{slugify(programme.code) or 'programme'}-{ending}"
