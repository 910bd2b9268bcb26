"""Stores what published files were converted to, and how admins have answered the doubts since.

A review belongs to an edit, so it is undone, discarded and published with the rules.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property, lru_cache
from hashlib import sha256
from typing import Any, TypeVar
from uuid import UUID

from django.conf import settings
from django.utils import translation

from studyplanner.catalog.models import Conversion, Review
from studyplanner.curriculum.converting import ReviewItem
from studyplanner.curriculum.formats.values import Data

Subject = tuple[str | None, str | None]
"""A course's code, or else an area's name. Both are None for the programme as a whole."""
Value = TypeVar("Value")
Answers = Mapping[str, Data]
"""Maps a doubt's id to `{"reading": DATA}`, or to `{}` if the rule stays as it was converted."""
OWN_PART = ""
"""The key of the draft's own subject in a review. A programme bundled with a catalogue uses its code."""


@dataclass(frozen=True)
class StoredDoubt(ReviewItem):
    """A doubt of the converter, as it is stored with the catalogue or programme that holds its rule."""

    is_check: bool = False
    """Whether the published words stand in the rule as a check, which the student must confirm."""
    converted: Any = None
    """The key's value as converted. For a doubt without a check, editing that value counts as an answer."""
    is_edit: bool = False
    """Whether the doubt is about an admin's edit whose published words have since changed."""
    reasons: Mapping[str, str] = field(default_factory=dict)
    """The text of `why` in each language, since admins review in their own."""
    first_area: str | None = None
    """The area's name when the doubt arose, if the area has been renamed since."""

    @property
    def reason(self) -> str:
        return self.reasons.get(translation.get_language(), self.why)

    @property
    def subject(self) -> Subject:
        return self.course, None if self.course else self.area

    @cached_property
    def id(self) -> str:
        """A hash of the question. It is the same next year if the words are, and ignores key order."""
        course, area = self.subject
        asked = (course, self.first_area or area, self.key, self.text, self.is_edit and self.readings)
        return sha256(json.dumps(asked, sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class ConversionPart:
    """One catalogue or programme of a conversion."""

    data: Data = field(default_factory=dict)
    """The file's data as converted, before any answer or edit."""
    doubts: tuple[StoredDoubt, ...] = ()
    answers: Answers = field(default_factory=dict)
    undescribed: frozenset[str] = frozenset()
    """The folded codes of a catalogue's courses that are known only from a page's row, or from a rule."""


def in_every_language(make: Callable[[], Value]) -> dict[str, Value]:
    """Calls `make` once per language. The user's language goes first, so that an error is raised in it."""
    made = {}
    for language in sorted(dict(settings.LANGUAGES), key=lambda each: each != translation.get_language()):
        with translation.override(language):
            made[language] = make()
    return made


def store_conversion(parts: Mapping[str, ConversionPart]) -> Review:
    conversion = Conversion.objects.create(
        data={name: [part.data, sorted(part.undescribed)] for name, part in parts.items()},
        doubts={name: [asdict(doubt) for doubt in part.doubts] for name, part in parts.items()},
    )
    answers = {name: part.answers for name, part in parts.items()}
    return Review.objects.create(conversion=conversion, answers=answers)


def parts_of(review: Review | None) -> dict[str, ConversionPart]:
    if review is None:
        return {}
    stored = Conversion.objects.values_list("data", flat=True).get(pk=review.conversion_id)
    return {
        name: ConversionPart(data, doubts_of(review, name), review.answers[name], frozenset(undescribed))
        for name, (data, undescribed) in stored.items()
    }


def part_of(review: Review | None, part: str) -> ConversionPart:
    return parts_of(review).get(part, ConversionPart())


def doubts_of(review: Review | None, part: str) -> tuple[StoredDoubt, ...]:
    return _stored_doubts(review.conversion_id).get(part, ()) if review else ()


def with_answers(review: Review, part: str, answers: Answers) -> Review:
    merged = review.answers | {part: review.answers[part] | answers}
    return Review.objects.create(conversion_id=review.conversion_id, answers=merged)


def valid_answers(old: Sequence[StoredDoubt], answers: Answers, new: Sequence[StoredDoubt]) -> Answers:
    """Keeps the answers that apply to the `new` doubts. An accepted value that changed is asked again."""
    values = {doubt.id: doubt.converted for doubt in new}
    return {
        doubt.id: answers[doubt.id]
        for doubt in old
        if doubt.id in answers and doubt.id in values
        if answers[doubt.id] or doubt.is_check or doubt.converted == values[doubt.id]
    }


def with_earlier_answers(review: Review, newer: Review) -> Review:
    """Returns a programme's `newer` review, with the answers of the older review that still apply."""
    old, new = doubts_of(review, OWN_PART), doubts_of(newer, OWN_PART)
    return with_answers(newer, OWN_PART, valid_answers(old, review.answers[OWN_PART], new))


def split_by_part(review: Review) -> dict[str, Review]:
    """Makes a separate review for each part, since published programmes are reviewed on their own."""
    if len(review.answers) == 1:
        return {OWN_PART: review}
    return {name: store_conversion({OWN_PART: part}) for name, part in parts_of(review).items()}


@lru_cache(maxsize=16)
def _stored_doubts(conversion_id: UUID) -> dict[str, tuple[StoredDoubt, ...]]:
    stored = Conversion.objects.values_list("doubts", flat=True).get(pk=conversion_id)
    return {
        name: tuple(StoredDoubt(**each | {"readings": tuple(each["readings"])}) for each in doubts)
        for name, doubts in stored.items()
    }
