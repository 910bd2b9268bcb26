"""Serves the OpenAPI page from this site's own static files."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from ninja import NinjaAPI
from ninja.openapi.docs import DocsBase


class LocalDocsPage(DocsBase):
    """Replaces Ninja's documentation page, which loads its files from another host.

    Installing ninja as a Django app would serve them locally too, but would slow every command.
    """

    def render_page(self, request: HttpRequest, api: NinjaAPI, **kwargs: Any) -> HttpResponse:
        # Swagger's validator is off, because it would send the description's address to another host.
        settings = {"url": self.get_openapi_url(api, kwargs), "layout": "BaseLayout", "validatorUrl": None}
        return render(request, "api/docs.html", {"title": api.title, "settings": settings})
