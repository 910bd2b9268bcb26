"""Answers 413 and 429 with a reason, as a page or as JSON."""

import math
from collections.abc import Callable
from http import HTTPStatus

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from studyplanner.accounts.limits import LimitError
from studyplanner.accounts.tokens import user_for_token


class LimitsMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        size = int(length) if length.isdecimal() else 0
        if size > settings.MAX_BODY_BYTES:
            most = settings.MAX_UPLOAD_BYTES if _from_admin(request) else settings.MAX_BODY_BYTES
            if size > most:
                reason = _("What you sent is larger than the limit of %d MB.") % (most // 2**20)
                return _refuse(request, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, reason)
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, LimitError):
            return None
        minutes = math.ceil(error.seconds / 60)
        wait = ngettext("Try again in %d minute.", "Try again in %d minutes.", minutes) % minutes
        response = _refuse(request, HTTPStatus.TOO_MANY_REQUESTS, f"{error} {wait}")
        response["Retry-After"] = error.seconds
        return response


def _from_admin(request: HttpRequest) -> bool:
    scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return user_for_token(secret) is not None
    return request.user.is_authenticated and request.user.is_admin


def _refuse(request: HttpRequest, status: HTTPStatus, reason: str) -> HttpResponse:
    if request.path_info.startswith("/api/"):
        return JsonResponse({"detail": reason}, status=status)
    return render(request, f"{status.value}.html", {"reason": reason}, status=status)
