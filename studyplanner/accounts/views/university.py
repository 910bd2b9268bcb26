"""Signing in through the university's OpenID Connect provider."""

import logging
from collections.abc import Callable
from typing import Any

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


class _Callback(OIDCAuthenticationCallbackView):  # type: ignore[misc]
    def login_failure(self) -> HttpResponse:
        return _back(self.request, _("Your university did not sign you in."))


def start(request: HttpRequest) -> HttpResponse:
    return _explaining_failure(_Start.as_view(), request)


def callback(request: HttpRequest) -> HttpResponse:
    return _explaining_failure(_Callback.as_view(), request)


def _explaining_failure(view: Callable[[HttpRequest], Any], request: HttpRequest) -> HttpResponse:
    if not settings.OIDC_ISSUER:
        raise Http404
    try:
        response: HttpResponse = view(request)
    except RefusedError as error:
        return _back(request, str(error))
    except (requests.RequestException, jwt.PyJWTError, SuspiciousOperation) as error:
        logger.warning("Sign-in through the provider failed", exc_info=error)
        return _back(request, _("Signing in through your university did not work. Please try again."))
    return response


def _back(request: HttpRequest, reason: str) -> HttpResponse:
    messages.error(request, reason)
    return redirect("accounts:login")
