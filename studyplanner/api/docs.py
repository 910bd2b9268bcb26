"""The OpenAPI page, from our own files."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from ninja import NinjaAPI
from ninja.openapi.docs import DocsBase


class OwnFiles(DocsBase):
    """Ninja's page loads from another host unless ninja is an installed app, which slows every command."""

    def render_page(self, request: HttpRequest, api: NinjaAPI, **kwargs: Any) -> HttpResponse:
        # Left on, the validator would send the description's address to another host.
        settings = {"url": self.get_openapi_url(api, kwargs), "layout": "BaseLayout", "validatorUrl": None}
        return render(request, "api/docs.html", {"title": api.title, "settings": settings})
