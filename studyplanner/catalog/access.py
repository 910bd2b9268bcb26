"""Who may change which programme."""

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog.models import Programme


def administered_programmes(user: User | AnonymousUser) -> QuerySet[Programme]:
    if not (isinstance(user, User) and user.is_admin):
        return Programme.objects.none()
    return Programme.objects.all() if user.is_superuser else user.programmes.all()


def administers(user: User | AnonymousUser, programme: Programme) -> bool:
    return user.is_superuser or administered_programmes(user).filter(pk=programme.pk).exists()


def administered_programme(request: HttpRequest, programme_id: int) -> Programme:
    programme = get_object_or_404(Programme, pk=programme_id)
    if not administers(request.user, programme):
        raise PermissionDenied(_("You are not an admin of this programme."))
    return programme


def check_may_import(user: User, code: str) -> None:
    """Any admin may add a programme. A code that is taken belongs to that programme's admins."""
    if not user.is_admin:
        raise PermissionDenied(_("Only admins can import programmes."))
    if Programme.objects.filter(code=code).exclude(pk__in=administered_programmes(user)).exists():
        raise PermissionDenied(
            _("The code “%(code)s” belongs to a programme that you are not an admin of.") % {"code": code}
        )
