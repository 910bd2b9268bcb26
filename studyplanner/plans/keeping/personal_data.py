"""Collects or deletes all that is stored about one student."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth import logout
from django.db import transaction
from django.db.models import F
from django.http import HttpRequest

from studyplanner.accounts.models import User
from studyplanner.catalog.hooks import Hook
from studyplanner.plans.access import own_plans
from studyplanner.plans.asking.rules import added_programmes
from studyplanner.plans.asking.sections import attended_from
from studyplanner.plans.asking.variants import delete_plans
from studyplanner.plans.models import SavedPlan, Variant
from studyplanner.plans.schedule_field import schedule_data

FORMAT = 1
VARIANT_FIELDS = ("role", "label", "goal", "student", "result", "edited", "slots", "open_choices")

further_parts: Hook[Callable[[User], dict[str, Any]]] = Hook()
"""Hooks by which higher apps add what they store about a user to the download."""


def collect(request: HttpRequest) -> dict[str, Any]:
    user, plans = request.user, own_plans(request).prefetch_related("variants")
    data: dict[str, Any] = {
        "format": FORMAT,
        "account": None,
        "plans": [_plan_data(saved) for saved in plans],
    }
    if user.is_authenticated:
        data["account"] = {
            "email": user.address,
            "email_confirmed": user.email_confirmed,
            "name": user.name,
            "joined": user.joined,
            "last_sign_in": user.last_login,
            "university_sign_in": user.subject,
            "university": user.issuer or None,
            "site_admin": user.is_superuser,
            "programme_admin": user.is_staff,
            "manages": list(user.programmes.values("code", "version")),
            "advises": list(user.appointments.values_list("code", flat=True)),
            "advice": _advisor_data(user),
            "manages_catalogues": list(user.catalogues.values_list("name", flat=True)),
            "api_tokens": list(user.tokens.values("name", "created", "last_used")),
        }
        for part in further_parts:
            data |= part(user)
    return data


def erase(request: HttpRequest) -> None:
    user = request.user
    with transaction.atomic():
        delete_plans(own_plans(request))
        if user.is_authenticated and not keeps_account(request):
            user.delete()
    if not keeps_account(request):
        logout(request)


def keeps_account(request: HttpRequest) -> bool:
    """Whether erasing keeps the account. A site admin's stays, or the site could be left without one."""
    return request.user.is_superuser


def _advisor_data(user: User) -> dict[str, Any]:
    """Returns the user's notes and grants as an advisor, without saying whose plans they were on."""
    notes = user.notes.exclude(submission__plan__owner=user)
    programme = F("submission__code")
    return {
        "notes": list(notes.values("kind", "course", "text", "created", programme=programme)),
        "granted": list(user.grants.values("kind", "course", "other", "created", programme=programme)),
    }


def _plan_data(saved: SavedPlan) -> dict[str, Any]:
    return {
        "name": saved.name,
        "programme": {"code": saved.programme.code, "version": saved.programme.version},
        "created": saved.created,
        "updated": saved.updated,
        "shared": saved.share_token is not None,
        "confirmed": saved.confirmed,
        "advising": saved.submission.to_data() if hasattr(saved, "submission") else None,
        "versions": [_variant_data(variant) for variant in saved.variants.all()],
    }


def _variant_data(variant: Variant) -> dict[str, Any]:
    added = [{"code": each.code, "version": each.version} for each in added_programmes(variant)]
    sections = [
        {"position": position, **name._asdict(), "chosen": is_chosen}
        for position, name, is_chosen in attended_from(variant.sections)
    ]
    stored = {name: getattr(variant, name) for name in VARIANT_FIELDS}
    return stored | {"edited": schedule_data(variant.edited), "with": added, "sections": sections}
