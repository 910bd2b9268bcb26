"""Chooses the language in which a request is answered."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.cache import patch_vary_headers

View = Callable[[HttpRequest], HttpResponse]


def in_readers_language(get_response: View) -> View:
    """Answers pages in the chosen language, or else the browser's. The API and its jobs stay English.

    Django's own middleware knows no such exception, and leaves the language active in its thread.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        is_api = request.path_info.startswith("/api/")
        language = settings.LANGUAGE_CODE if is_api else translation.get_language_from_request(request)
        with translation.override(language):
            response = get_response(request)
        response.headers.setdefault("Content-Language", language)
        if not is_api:
            patch_vary_headers(response, ["Accept-Language", "Cookie"])
        return response

    return middleware
