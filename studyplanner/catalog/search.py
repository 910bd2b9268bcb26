"""Finding courses by what people type."""

import unicodedata

from django.db.models import QuerySet

from studyplanner.catalog.models import Course, Programme

MAX_WORDS = 12


def searchable(text: str) -> str:
    """The text without case, accents or control characters, so that every database compares it alike."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(
        " " if letter.isspace() else letter
        for letter in letters
        if letter.isspace() or unicodedata.category(letter) not in ("Mn", "Cc")
    )


def words_of(text: str) -> list[str]:
    return searchable(text).split()[:MAX_WORDS]


def matching_courses(programme: Programme, text: str) -> QuerySet[Course]:
    """The courses whose code, name or description hold every word of the text."""
    courses = programme.courses.order_by("pk")
    for word in words_of(text):
        courses = courses.filter(search_text__contains=word)
    return courses
