"""Finding courses by what people type."""

import unicodedata

from django.db.models import Q, QuerySet, Value
from django.db.models.functions import StrIndex

from studyplanner.catalog.models import Catalogue, Course, Programme

MAX_WORDS = 12
MAX_LENGTH = 300


def searchable(text: str) -> str:
    """The text without case, accents or control characters, so that every database compares it alike."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(
        " " if letter.isspace() else letter
        for letter in letters
        if letter.isspace() or unicodedata.category(letter) not in ("Mn", "Cc")
    )


def matching_courses(owner: Programme | Catalogue, text: str) -> QuerySet[Course]:
    """The courses whose code, name or description hold every word. Matches in the title come first."""
    words = searchable(text[:MAX_LENGTH]).split()[:MAX_WORDS]
    courses = _courses_of(owner).filter(*(Q(search_text__contains=word) for word in words))
    return courses.order_by(*(StrIndex("search_text", Value(word)) for word in words[:1]), "pk")


def _courses_of(owner: Programme | Catalogue) -> QuerySet[Course]:
    if isinstance(owner, Catalogue) or owner.catalogue_id is None:
        return owner.courses.all()
    inherited = Q(catalogue=owner.catalogue_id) & ~Q(code__in=owner.courses.values("code"))
    return Course.objects.filter(Q(programme=owner) | inherited)
