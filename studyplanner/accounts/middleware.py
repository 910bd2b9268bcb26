"""Enforces the limits on the size and rate of requests. A refusal gives its reason as a page or as JSON."""

import math
from collections.abc import Callable
from http import HTTPStatus
from tempfile import SpooledTemporaryFile
from typing import IO

from django.conf import settings
from django.core.handlers.wsgi import LimitedStream
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from studyplanner.accounts.limits import LimitError
from studyplanner.accounts.models import User
from studyplanner.accounts.tokens import user_for_token
from studyplanner.full_disk import is_disk_full

_PIECE_BYTES = 2**16


class LimitsMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if not _length_unknown(request):
            return self._within_size(request)
        if not request.META.get("wsgi.input_terminated"):  # The server does not say where the body ends.
            return _refusal_response(
                request, HTTPStatus.LENGTH_REQUIRED, _("Send the body with a Content-Length.")
            )
        most = _body_size_limit(request)
        with SpooledTemporaryFile(settings.MAX_BODY_BYTES) as body:
            try:
                _read_limited_body(request, body, most)
            except Exception as error:  # WSGI leaves open what a server raises for a broken body.
                if is_disk_full(error):
                    raise
                return _refusal_response(
                    request, HTTPStatus.BAD_REQUEST, _("What you sent did not arrive whole.")
                )
            return self._within_size(request)

    def _within_size(self, request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        size = int(length) if length.isdecimal() else 0
        if size > settings.MAX_BODY_BYTES and size > (most := _body_size_limit(request)):
            reason = _("What you sent is larger than the limit of %d MB.") % (most // 2**20)
            return _refusal_response(request, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, reason)
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, LimitError):
            return None
        minutes = math.ceil(error.seconds / 60)
        wait = ngettext("Try again in %d minute.", "Try again in %d minutes.", minutes) % minutes
        response = _refusal_response(request, HTTPStatus.TOO_MANY_REQUESTS, f"{error} {wait}")
        response["Retry-After"] = error.seconds
        return response


def _length_unknown(request: HttpRequest) -> bool:
    """Tells whether the body has no stated length (chunked or HTTP/2). Django would read it as empty."""
    if request.META.get("CONTENT_LENGTH"):
        return False
    streamed = request.META.get("wsgi.input_terminated") and request.method not in ("GET", "HEAD")
    return bool(streamed) or "Transfer-Encoding" in request.headers


def _read_limited_body(request: HttpRequest, body: IO[bytes], most: int) -> None:
    """Read the body to its end or just past the limit, and put it where Django looks for it."""
    while body.tell() <= most and (piece := request.META["wsgi.input"].read(_PIECE_BYTES)):
        body.write(piece)
    request.META["CONTENT_LENGTH"] = str(body.tell())
    request._stream = LimitedStream(body, body.tell())  # type: ignore[arg-type, assignment]
    body.seek(0)


def _body_size_limit(request: HttpRequest) -> int:
    """Returns the limit on the body, which is higher for an admin's session or token."""
    scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
    user = user_for_token(secret) if scheme.lower() == "bearer" else request.user
    return settings.MAX_UPLOAD_BYTES if isinstance(user, User) and user.is_admin else settings.MAX_BODY_BYTES


def _refusal_response(request: HttpRequest, status: HTTPStatus, reason: str) -> HttpResponse:
    if request.path_info.startswith("/api/"):
        return JsonResponse({"detail": reason}, status=status)
    return render(request, [f"{status.value}.html", "400.html"], {"reason": reason}, status=status)
