"""Searches people by name or address. Python does it, since databases differ on non-ASCII letter case."""

from typing import TypeVar

from django.core.paginator import Page, Paginator
from django.db.models import Model, QuerySet

from studyplanner.searching import matches_typed_words

Row = TypeVar("Row", bound=Model)


def page_of_people(rows: QuerySet[Row], typed: str, size: int, number: str | None, via: str = "") -> Page:  # type: ignore[type-arg]
    """Returns a page of the rows whose account matches. `via` is the lookup prefix, such as "owner__"."""
    if not typed:
        return Paginator(rows, size).get_page(number)
    shown = rows.values_list("pk", *(via + field for field in ("name", "email", "claimed_email")))
    found = [pk for pk, *texts in shown if matches_typed_words(typed, *filter(None, texts))]
    page = Paginator(found, size).get_page(number)
    return Page(rows.filter(pk__in=page.object_list), page.number, page.paginator)
