"""Decorators for the views of a user's own plan. Such a view gets the plan in place of `plan_id`."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from studyplanner.plans.access import own_plan

View = Callable[..., HttpResponse]


def _on_own_plan(methods: list[str], view: View) -> View:
    @wraps(view)
    def with_plan(request: HttpRequest, plan_id: UUID, **route: Any) -> HttpResponse:
        return view(request, own_plan(request, plan_id), **route)

    return require_http_methods(methods)(never_cache(with_plan))


plan_page = partial(_on_own_plan, ["GET", "HEAD"])
plan_form = partial(_on_own_plan, ["GET", "HEAD", "POST"])
plan_button = partial(_on_own_plan, ["POST"])
