"""Who may open which plan. A student without an account is known by a secret in their session."""

import secrets
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db import IntegrityError
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog.models import Programme
from studyplanner.plans.asking.searches import fingerprint, plan_step
from studyplanner.plans.models import NAME_LENGTH, SavedPlan, Variant

VISITOR = "plans.visitor"
DOUBLE_SUBMIT_WINDOW = timedelta(minutes=5)


def own_plans(request: HttpRequest) -> QuerySet[SavedPlan]:
    plans = SavedPlan.objects.select_related("programme")
    if request.user.is_authenticated:
        return plans.filter(owner=request.user)
    return plans.filter(visitor=request.session[VISITOR]) if VISITOR in request.session else plans.none()


def own_plan(request: HttpRequest, plan_id: UUID) -> SavedPlan:
    """Returns the user's plan. Anyone else's plan gives a 404, also for admins."""
    if request.method == "POST" and VISITOR in request.session:
        request.session.modified = True  # A change extends the plan's life, so extend the session too.
    return get_object_or_404(own_plans(request), pk=plan_id)


def shared_plan(token: UUID) -> SavedPlan:
    return get_object_or_404(SavedPlan.objects.select_related("programme"), share_token=token)


def new_plan(request: HttpRequest, programme: Programme, name: str) -> SavedPlan:
    """Returns an unsaved plan for the user. Its name gets a number if they already use that name."""
    taken = set(own_plans(request).values_list("name", flat=True))
    numbered = (f"{name[: NAME_LENGTH - 8]} ({n})" for n in range(2, len(taken) + 3))
    free = next(each for each in (name[:NAME_LENGTH], *numbered) if each not in taken)
    if request.user.is_authenticated:
        return SavedPlan(programme=programme, name=free, owner=request.user)
    visitor = request.session.setdefault(VISITOR, secrets.token_urlsafe())
    request.session.set_expiry(int(timedelta(days=settings.ANONYMOUS_PLAN_DAYS).total_seconds()))
    return SavedPlan(programme=programme, name=free, visitor=visitor)


def plan_once(request: HttpRequest, programme: Programme, variant: Variant, token: UUID | None) -> SavedPlan:
    """Creates a plan for `variant`, or returns the one that the same form and request already created."""
    is_known = request.user.is_authenticated or VISITOR in request.session
    saved = new_plan(request, programme, _("My plan"))
    if token is None:
        plan_step(saved, variant)
        return saved
    saved.id = UUID(bytes=salted_hmac(__name__, f"{token} {fingerprint(variant)}").digest()[:16], version=4)
    try:
        plan_step(saved, variant)
    except IntegrityError:
        first = SavedPlan.objects.filter(pk=saved.pk).first()
        if first and first.visitor and not is_known and timezone.now() - first.created < DOUBLE_SUBMIT_WINDOW:
            request.session[VISITOR] = first.visitor  # The first response's cookie never reached the browser.
        return own_plans(request).filter(pk=saved.pk).first() or plan_once(request, programme, variant, None)
    return saved


def move_plans_to_account(request: HttpRequest, user: User, **kwargs: Any) -> None:
    """Move a visitor's plans into the account they sign in to."""
    if visitor := request.session.pop(VISITOR, None):
        SavedPlan.objects.filter(visitor=visitor).update(owner=user, visitor="")
        request.session.set_expiry(None)
