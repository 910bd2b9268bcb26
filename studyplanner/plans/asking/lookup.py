"""Finding courses by what a student types."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from studyplanner.catalog.models import Programme
from studyplanner.catalog.search import matching_courses

MATCHES_SHOWN = 8


def matches(programmes: Sequence[Programme], search: str, text: str | None) -> dict[str, Any]:
    """Returns the first few courses that match `text`. `search` is the name of the search field."""
    text = (text or "").strip()
    found: dict[str, Any] = {}
    for course in chain.from_iterable(
        matching_courses(each, text)[: MATCHES_SHOWN + 1] for each in programmes if text
    ):
        found.setdefault(course.code, course)
        if len(found) > MATCHES_SHOWN:
            break
    courses = list(found.values())
    return {
        "search": search,
        "text": text,
        "courses": courses[:MATCHES_SHOWN],
        "more": len(courses) > MATCHES_SHOWN,
    }
