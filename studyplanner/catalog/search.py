"""Finding courses and programmes by what people type."""

from collections.abc import Sequence
from functools import lru_cache
from typing import TypeVar
from uuid import UUID

from django.db.models import Q, QuerySet, Value
from django.db.models.functions import StrIndex

from studyplanner.catalog.models import Catalogue, Course, Programme, Snapshot
from studyplanner.curriculum.formats.traversal import listed_codes
from studyplanner.searching import typed_words

Thing = TypeVar("Thing")


def matches(things: Sequence[tuple[str, Thing]], text: str) -> list[Thing]:
    """Returns the things whose searchable text holds every typed word, the earliest match first."""
    words = typed_words(text)
    for word in words:
        things = [pair for pair in things if word in pair[0]]
    if words:
        things = sorted(things, key=lambda pair: pair[0].index(words[0]))
    return [thing for _text, thing in things]


def matching_courses(owner: Programme | Catalogue, text: str) -> QuerySet[Course]:
    """The courses whose code, name or description hold every word. Matches in the title come first."""
    words = typed_words(text)
    courses = _courses_of(owner).filter(*(Q(search_text__contains=word) for word in words))
    return courses.order_by(*(StrIndex("search_text", Value(word)) for word in words[:1]), "pk")


def _courses_of(owner: Programme | Catalogue) -> QuerySet[Course]:
    if isinstance(owner, Catalogue) or owner.catalogue_id is None:
        return owner.courses.all()
    inherited = Q(catalogue=owner.catalogue_id) & ~Q(code__in=owner.courses.values("code"))
    return Course.objects.filter(Q(programme=owner) | inherited)


def programmes_naming(catalogue: Catalogue, code: str) -> list[Programme]:
    """Returns the catalogue's current programmes whose requirements list the course by its code."""
    return [
        each
        for each in catalogue.programmes.filter(current=True)
        if code in _listed_course_codes(each.snapshot_id)
    ]


@lru_cache(maxsize=1024)
def _listed_course_codes(snapshot_id: UUID) -> frozenset[str]:
    """Returns the codes that a snapshot lists, from raw data, since reading many programmes is slow."""
    areas = Snapshot.objects.values_list("data__requirements", flat=True).get(pk=snapshot_id)
    return frozenset(listed_codes(areas))
