"""Finding courses by what a student types."""

from collections.abc import Sequence
from typing import Any

from studyplanner.catalog.models import Programme
from studyplanner.catalog.search import matching_courses

MATCHES_SHOWN = 8


def course_matches(programmes: Sequence[Programme], search: str, text: str | None) -> dict[str, Any]:
    """Returns the first few courses that match `text`. `search` is the name of the search field."""
    text = (text or "").strip()
    found: dict[str, Any] = {}
    for programme in programmes if text else ():
        for course in matching_courses(programme, text)[: MATCHES_SHOWN + 1]:
            found.setdefault(course.code, course)
    courses = list(found.values())
    return {
        "search": search,
        "text": text,
        "courses": courses[:MATCHES_SHOWN],
        "more": len(courses) > MATCHES_SHOWN,
    }
