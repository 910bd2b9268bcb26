"""Signs a request in by an admin's token, and checks what that admin may change."""

from typing import TypeVar

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from ninja.security import HttpBearer

from studyplanner.accounts.models import User
from studyplanner.accounts.roles import signed_in
from studyplanner.accounts.tokens import user_for_token
from studyplanner.api.schemas import Refusal
from studyplanner.catalog.access import administers
from studyplanner.catalog.models import Catalogue, Programme

Owned = TypeVar("Owned", bound=Programme | Catalogue)
UPLOAD_REFUSALS = {400: Refusal, 401: Refusal, 403: Refusal, 413: Refusal, 429: Refusal}


class AdminToken(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if user := user_for_token(token):
            request.user = user
        return user


def require_administered(request: HttpRequest, owned: Owned) -> Owned:
    if not administers(signed_in(request), owned):
        raise PermissionDenied(f"This {owned._meta.model_name} is not yours.")
    return owned
