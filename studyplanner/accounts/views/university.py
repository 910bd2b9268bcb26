"""Signing in through the university's OpenID Connect provider."""

import logging
from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import parse_qsl

import jwt
import requests
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from mozilla_django_oidc.views import OIDCAuthenticationCallbackView, OIDCAuthenticationRequestView

from studyplanner.accounts import oidc
from studyplanner.accounts.identities import RefusedError

logger = logging.getLogger(__name__)


class _Start(OIDCAuthenticationRequestView):  # type: ignore[misc]
    get_settings = staticmethod(oidc.setting)

    def __init__(self, **options: Any) -> None:
        """Splits off the endpoint's query, after which the library would put a second question mark."""
        super().__init__(**options)
        endpoint = oidc.setting("OIDC_OP_AUTHORIZATION_ENDPOINT")
        self.OIDC_OP_AUTH_ENDPOINT, _mark, self.query = endpoint.partition("?")

    def get_extra_params(self, request: HttpRequest) -> dict[str, str]:
        return dict(parse_qsl(self.query, keep_blank_values=True))


class _Callback(OIDCAuthenticationCallbackView):  # type: ignore[misc]
    def get(self, request: HttpRequest) -> Any:
        """Handles errors itself: the library would sign the user out, which any link could trigger."""
        states, state = request.session.get("oidc_states", {}), request.GET.get("state")
        if state not in states and request.user.is_authenticated:  # The user pressed the Back button.
            return redirect(settings.LOGIN_REDIRECT_URL)
        if not request.GET.get("error"):
            return super().get(request)
        request.session.modified = bool(states.pop(state, None))
        return self.login_failure()

    def login_failure(self) -> HttpResponse:
        return _refuse_sign_in(self.request, _("Your university did not sign you in."))


def _explaining_failure(view: Callable[[HttpRequest], Any], request: HttpRequest) -> HttpResponse:
    if not settings.OIDC_ISSUER:
        raise Http404
    try:
        response: HttpResponse = view(request)
    except RefusedError as error:
        return _refuse_sign_in(request, str(error))
    except (requests.RequestException, jwt.PyJWTError, SuspiciousOperation) as error:
        logger.warning("Sign-in through the provider failed", exc_info=error)
        return _refuse_sign_in(
            request, _("Signing in through your university did not work. Please try again.")
        )
    return response


def _refuse_sign_in(request: HttpRequest, reason: str) -> HttpResponse:
    messages.error(request, reason)
    return redirect("accounts:login")


start = partial(_explaining_failure, _Start.as_view())
callback = partial(_explaining_failure, _Callback.as_view())
