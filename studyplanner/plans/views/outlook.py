"""Hiding the outlook on the plan page, and showing it again."""

from datetime import timedelta
from uuid import UUID

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from studyplanner.plans.access import own_plan
from studyplanner.plans.reading.outlook import HIDE_COOKIE


@require_POST
def toggle(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    """Hides or shows the outlook. A cookie keeps the choice for all plans, also after signing out."""
    response = redirect(own_plan(request, plan_id))
    if request.POST.get("action") == "hide":
        secure, year = settings.SESSION_COOKIE_SECURE, timedelta(days=365)
        response.set_cookie(HIDE_COOKIE, "yes", year, secure=secure, httponly=True, samesite="Lax")
    else:
        response.delete_cookie(HIDE_COOKIE, samesite="Lax")
    return response
