"""Django's error handlers, which answer with a page, or with JSON for the API."""

import sys
from collections.abc import Callable
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views import defaults

from studyplanner.full_disk import disk_full_text, is_disk_full


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Answers a bad request. Django also calls this handler when it cannot save a session."""
    return _error_response(request, HTTPStatus.BAD_REQUEST, lambda: defaults.bad_request(request, exception))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _error_response(request, HTTPStatus.NOT_FOUND, lambda: defaults.page_not_found(request, exception))


def server_error(request: HttpRequest) -> HttpResponse:
    return _error_response(request, HTTPStatus.INTERNAL_SERVER_ERROR, lambda: defaults.server_error(request))


def _error_response(
    request: HttpRequest, status: HTTPStatus, usual_page: Callable[[], HttpResponse]
) -> HttpResponse:
    is_api = request.path_info.startswith("/api/")
    if not is_disk_full(sys.exception()):
        return JsonResponse({"detail": status.phrase}, status=status) if is_api else usual_page()
    status, reason = HTTPStatus.SERVICE_UNAVAILABLE, disk_full_text()
    if is_api:
        return JsonResponse({"detail": reason}, status=status)
    # Without the request, the page needs nothing from the database.
    return HttpResponse(render_to_string("500.html", {"reason": reason}), status=status)
