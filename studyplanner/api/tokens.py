"""Signing in with an admin's token."""

from django.http import HttpRequest
from ninja.security import HttpBearer

from studyplanner.accounts.models import User
from studyplanner.accounts.tokens import user_for_token
from studyplanner.api.schemas import Refusal

UPLOAD_REFUSALS = {400: Refusal, 401: Refusal, 403: Refusal, 413: Refusal, 429: Refusal}


class AdminToken(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if user := user_for_token(token):
            request.user = user
        return user
