"""What rules were converted from, and what has been decided about them since.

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

Data = dict[str, Any]
Subject = tuple[str | None, str | None]
"""A course's code, or else an area's name. Both are None for the programme as a whole."""
Value = TypeVar("Value")
Answers = Mapping[str, Data]
"""By a doubt's id: `{"reading": DATA}`, or `{}` where the rule stays as it was converted."""
OWN = ""
"""The part of the desk itself. A programme that is published with a catalogue goes by its code."""


@dataclass(frozen=True)
class Doubt(ReviewItem):
    """An item to review, in the catalogue or programme that holds its rule."""

    is_check: bool = False
    """Whether its words stand in the rule as a check."""
    converted: Any = None
    """The key's value at first. Where there is no check, an edit of it counts as an answer."""
    is_edit: bool = False
    """Whether it is about an edit whose published words have changed."""
    reasons: Mapping[str, str] = field(default_factory=dict)
    """`why` by language, since any admin may review it."""
    first_area: str | None = None
    """The name under which it was asked, if its area has been renamed since."""

    @property
    def reason(self) -> str:
        return self.reasons.get(translation.get_language(), self.why)

    @property
    def subject(self) -> Subject:
        return self.course, None if self.course else self.area

    @cached_property
    def id(self) -> str:
        """The same next year, if the words are, and in a database that sorts keys."""
        course, area = self.subject
        asked = (course, self.first_area or area, self.key, self.text, self.is_edit and self.readings)
        return sha256(json.dumps(asked, sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Part:
    """One catalogue or programme of a conversion."""

    data: Data = field(default_factory=dict)
    """As converted, before any decision or edit."""
    doubts: tuple[Doubt, ...] = ()
    answers: Answers = field(default_factory=dict)
    undescribed: frozenset[str] = frozenset()
    """The folded codes of a catalogue's courses that are known only from a page's row, or from a rule."""


def in_every_language(make: Callable[[], Value]) -> dict[str, Value]:
    """The reader's comes first, so that an error is in that one."""
    made = {}
    for language in sorted(dict(settings.LANGUAGES), key=lambda each: each != translation.get_language()):
        with translation.override(language):
            made[language] = make()
    return made


def record(parts: Mapping[str, Part]) -> Review:
    conversion = Conversion.objects.create(
        data={name: [part.data, sorted(part.undescribed)] for name, part in parts.items()},
        doubts={name: [asdict(doubt) for doubt in part.doubts] for name, part in parts.items()},
    )
    answers = {name: part.answers for name, part in parts.items()}
    return Review.objects.create(conversion=conversion, answers=answers)


def parts_of(review: Review | None) -> dict[str, Part]:
    if review is None:
        return {}
    stored = Conversion.objects.values_list("data", flat=True).get(pk=review.conversion_id)
    return {
        name: Part(data, doubts_of(review, name), review.answers[name], frozenset(undescribed))
        for name, (data, undescribed) in stored.items()
    }


def part_of(review: Review | None, part: str) -> Part:
    return parts_of(review).get(part, Part())


def doubts_of(review: Review | None, part: str) -> tuple[Doubt, ...]:
    return _doubts(review.conversion_id).get(part, ()) if review else ()


def answered(review: Review, part: str, answers: Answers) -> Review:
    merged = review.answers | {part: review.answers[part] | answers}
    return Review.objects.create(conversion_id=review.conversion_id, answers=merged)


def holding(old: Sequence[Doubt], answers: Answers, new: Sequence[Doubt]) -> dict[str, Data]:
    """The answers that hold for the `new` doubts too. To accept one value was not to accept the next."""
    values = {doubt.id: doubt.converted for doubt in new}
    return {
        doubt.id: answers[doubt.id]
        for doubt in old
        if doubt.id in answers and doubt.id in values
        if answers[doubt.id] or doubt.is_check or doubt.converted == values[doubt.id]
    }


def moved_on(review: Review, newer: Review) -> Review:
    """A programme's `newer` review, with the answers of the older one that hold for it."""
    return answered(newer, OWN, holding(doubts_of(review, OWN), review.answers[OWN], doubts_of(newer, OWN)))


def separated(review: Review) -> dict[str, Review]:
    """A review for each part, since programmes are on their own once they are published."""
    if len(review.answers) == 1:
        return {OWN: review}
    return {name: record({OWN: part}) for name, part in parts_of(review).items()}


@lru_cache(maxsize=16)
def _doubts(conversion_id: UUID) -> dict[str, tuple[Doubt, ...]]:
    stored = Conversion.objects.values_list("doubts", flat=True).get(pk=conversion_id)
    return {
        name: tuple(Doubt(**each | {"readings": tuple(each["readings"])}) for each in doubts)
        for name, doubts in stored.items()
    }
