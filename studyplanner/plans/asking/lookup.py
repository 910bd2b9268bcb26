"""Finding programmes and courses by what a student types."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from studyplanner.catalog.models import Programme
from studyplanner.catalog.search import MAX_LENGTH, MAX_WORDS, matching_courses, searchable

MATCHES_SHOWN = 8


def is_sought(typed: str, *texts: str) -> bool:
    """Whether the texts hold every typed word."""
    words = searchable(typed[:MAX_LENGTH]).split()[:MAX_WORDS]
    whole = searchable(" ".join(texts)) if words else ""
    return all(word in whole for word in words)


def matches(programmes: Sequence[Programme], search: str, text: str | None) -> dict[str, Any]:
    """The first few courses of any of the programmes. `search` names the field that asks."""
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
