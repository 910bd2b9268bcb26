"""Wishes about one course or term. The form shows each as a ticked box, which unticking removes."""

from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product
from typing import Any, Self
from urllib.parse import quote, unquote

from django.utils.translation import gettext as _

from studyplanner.curriculum.describe import describe_value
from studyplanner.curriculum.keys import (
    CREDITS,
    PLANNED_TERM,
    Key,
    Many,
    MappingType,
    Type,
    keys_of,
    stated_keys,
)
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.timetable import DAY, BusyTime, SectionName
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.forms.fields import CreditsField

KINDS = {name: key for name, key in keys_of(Student).items() if key.wish}


@dataclass(frozen=True, order=True)
class FormWish:
    kind: str
    subject: str = ""
    position: int = 0
    """The position of the wish's term, so that the wish keeps its date when the plan's start moves."""
    credits: Decimal = Decimal(0)
    other: str = ""
    """A second course, an area, or a section's kind and name on two lines."""

    def __str__(self) -> str:
        kind = f"{self.kind}={quote(self.other)}" if self.other else self.kind
        return f"{kind}:{self.position}:{self.credits}:{self.subject}"

    @classmethod
    def parse(cls, text: str) -> Self:
        kind, position, credits, subject = text.split(":", 3)
        kind, _equals, other = kind.partition("=")
        if kind not in KINDS:
            raise ValueError(kind)
        wish = cls(kind, subject, int(position), CreditsField(required=True).clean(credits), unquote(other))
        wish._compound()
        return wish

    @classmethod
    def of(cls, key: Key, entry: tuple[Any, ...]) -> Self:
        """Builds a wish from an entry of a student's key. `position` is still a planned term's number."""
        item = entry[0]
        match key.item_type:
            case "busy":
                return cls(key.name, " ".join(map(str, item)))
            case "section":
                return cls(key.name, item.course, 1, other=f"{item.kind}\n{item.section}")
            case "pair":
                return cls(key.name, min(item), other=max(item))
        return cls(key.name, **dict(zip(_wish_field_types(key), entry, strict=True)))

    def text(self, rules: Programme, dates: Dates) -> str:
        words = [
            dates.name(value) if kind == PLANNED_TERM else describe_value(rules, kind, value)
            for kind, value in self.entry(dates)
        ]
        return _(KINDS[self.kind].wish).format(item=words[0], value=words[-1])

    def entry(self, dates: Dates) -> list[tuple[Type, Any]]:
        """Returns the wish's typed values, as the student's list or table holds them."""
        values = vars(self) | {
            "position": dates.term(self.position),
            "subject": self._compound() or self.subject,
        }
        return [(kind, values[name]) for name, kind in _wish_field_types(KINDS[self.kind]).items()]

    def _compound(self) -> tuple[Any, ...] | None:
        """Returns the busy time, section or pair that the wish names, or None. Raises ValueError."""
        match KINDS[self.kind].item_type:
            case "busy":
                day, start, end = map(int, self.subject.split())
                if not (0 <= day < 7 and 0 <= start < end <= DAY):
                    raise ValueError(self.subject)
                return BusyTime(day, start, end)
            case "section":
                kind, name = self.other.split("\n")
                return SectionName(self.subject, kind, name)
            case "pair":
                return tuple(sorted((self.subject, self.other)))
        return None


def _wish_field_types(key: Key) -> dict[str, Type]:
    """Returns the types of a key's values, by the attribute of `FormWish` that holds each."""
    kinds = (key.type.key, key.type.value) if isinstance(key.type, MappingType) else (key.type,)
    singles = (kind.item if isinstance(kind, Many) else kind for kind in kinds)
    numbers: dict[Type, str] = {PLANNED_TERM: "position", CREDITS: "credits"}
    return {numbers.get(kind, name): kind for name, kind in zip(("subject", "other"), singles, strict=False)}


def wishes_of(student: Student, dates: Dates) -> Iterator[FormWish]:
    for key, value in (each for each in stated_keys(student) if each[0].wish):
        for item in value:
            lists = (one if isinstance(kind, Many) else [one] for kind, one in key.typed(value, item))
            for entry in product(*lists):
                wish = FormWish.of(key, entry)
                yield replace(wish, position=wish.position and dates.position(wish.position))


def with_wishes(student: Student, wishes: Iterable[FormWish], dates: Dates) -> Student:
    """Sets the student's wishes, except those for past terms. Of two about one thing, the later wins."""
    values: dict[str, Any] = {name: copy(key.neutral) for name, key in KINDS.items()}
    for wish in (wish for wish in wishes if not wish.position or wish.position >= dates.first):
        if wish.kind == "sections" and wish.position != dates.first:
            continue  # `Student.sections` holds only the first term's sections.
        kind, own = KINDS[wish.kind].type, values[wish.kind]
        item, *rest = (value for _kind, value in wish.entry(dates))
        if isinstance(kind, MappingType):
            own[item] = (*own.get(item, ()), *rest) if isinstance(kind.value, Many) else rest[0]
        else:
            values[wish.kind] = tuple(sorted({*own, item}))
    return replace(student, **values)
