"""Who may change which programme."""

from typing import TYPE_CHECKING, TypeAlias

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from studyplanner.catalog.models import Programme

if TYPE_CHECKING:
    from django.contrib.auth.models import AnonymousUser

    from studyplanner.accounts.models import User

Visitor: TypeAlias = "User | AnonymousUser"


def administered_programmes(user: Visitor) -> QuerySet[Programme]:
    if not user.is_authenticated:
        return Programme.objects.none()
    return Programme.objects.all() if user.is_superuser else Programme.objects.filter(admins=user)


def administers(user: Visitor, programme: Programme) -> bool:
    return user.is_superuser or administered_programmes(user).filter(pk=programme.pk).exists()


def is_admin(user: Visitor) -> bool:
    """Whether there is anything for this user to manage."""
    return user.is_superuser or administered_programmes(user).exists()


def administered_programme(request: HttpRequest, programme_id: int) -> Programme:
    programme = get_object_or_404(Programme, pk=programme_id)
    if not administers(request.user, programme):
        raise PermissionDenied(_("You are not an admin of this programme."))
    return programme


def check_may_import(user: Visitor, code: str) -> None:
    """A file names its own code, so the code decides who may import it."""
    if user.is_superuser or administered_programmes(user).filter(code=code).exists():
        return
    if Programme.objects.filter(code=code).exists():
        message = _("The code “%(code)s” belongs to a programme that you are not an admin of.")
    else:
        message = _("“%(code)s” would be a new programme, which only a site admin can add.")
    raise PermissionDenied(message % {"code": code})
