"""Hiding the outlook on the plan page, and showing it again."""

from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.outlook import HIDE_COOKIE
from studyplanner.plans.views.decorators import plan_button


@plan_button
def toggle_outlook(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    """Hides or shows the outlook. A cookie keeps the choice for all plans, also after signing out."""
    response = redirect(saved)
    if request.POST.get("action") == "hide":
        secure, year = settings.SESSION_COOKIE_SECURE, timedelta(days=365)
        response.set_cookie(HIDE_COOKIE, "yes", year, secure=secure, httponly=True, samesite="Lax")
    else:
        response.delete_cookie(HIDE_COOKIE, samesite="Lax")
    return response
