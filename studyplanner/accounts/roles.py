"""Guards for views. A visitor is sent to sign in; someone signed in without the role gets 403."""

from django.contrib.auth.decorators import user_passes_test
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from studyplanner.accounts.models import User


def signed_in(request: HttpRequest) -> User:
    """Returns the signed-in user, and raises `PermissionDenied` for a visitor."""
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def _has_role(user: object, role: str) -> bool:
    if isinstance(user, User) and not getattr(user, role):
        raise PermissionDenied
    return isinstance(user, User)


admin_required = user_passes_test(lambda user: _has_role(user, "is_admin"))
site_admin_required = user_passes_test(lambda user: _has_role(user, "is_superuser"))
