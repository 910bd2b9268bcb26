"""Guards for views. A visitor is sent to sign in; someone signed in without the role gets 403."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase

from studyplanner.accounts.models import User

View = TypeVar("View", bound=Callable[..., HttpResponseBase])


def signed_in(request: HttpRequest) -> User:
    """The user of a view that only accounts reach."""
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def admin_required(view: View) -> View:
    return _guard(view, lambda user: user.is_admin)


def site_admin_required(view: View) -> View:
    return _guard(view, lambda user: user.is_superuser)


def _guard(view: View, allowed: Callable[[User], bool]) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        if not allowed(signed_in(request)):
            raise PermissionDenied
        return view(request, *args, **kwargs)

    return cast(View, guarded)
