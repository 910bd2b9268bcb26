"""Builds responses that the browser saves as a file."""

import json
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.http import HttpResponse
from django.utils.http import content_disposition_header

CSV = "text/csv; charset=utf-8"


def attachment(name: str) -> dict[str, str]:
    return {"Content-Disposition": content_disposition_header(True, name) or ""}


def file_response(content: bytes | str, content_type: str, name: str) -> HttpResponse:
    return HttpResponse(content, content_type, headers=attachment(name))


def json_response(data: dict[str, Any], name: str) -> HttpResponse:
    text = json.dumps(data, cls=DjangoJSONEncoder, indent=2, ensure_ascii=False)
    return file_response(f"{text}\n", "application/json", name)
