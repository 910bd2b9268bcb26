"""Holds an area while it is being made, and writes its data under a unique name."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import count

from studyplanner.curriculum.converting.pages.lookup import CourseLookup
from studyplanner.curriculum.converting.result import Data, ReviewItem
from studyplanner.curriculum.formats import json_number
from studyplanner.curriculum.limits import MAX_DESCRIPTION_LENGTH

_MAX_NAME = 90
_MAX_CHECK = 600
AS_READ: Data = {"check": None}
"""The review's answer that confirms the converter's reading, by removing the check."""


@dataclass(eq=False)
class AreaDraft:
    name: str
    source: str
    courses: list[str] = field(default_factory=list)
    ranged: list[str] = field(default_factory=list)
    """The courses that the page includes through a range of numbers, without naming them."""
    only_one: list[list[str]] = field(default_factory=list)
    """Groups among the area's courses, of each of which only one course counts."""
    parts: list["AreaDraft"] = field(default_factory=list)
    all: bool = False
    choose: int = 0
    min_courses: int = 0
    min_credits: Decimal = Decimal(0)
    is_alternatives: bool = False
    is_untitled: bool = False
    """Whether the area only groups its parts, so that they could stand in its place."""
    keys: Data = field(default_factory=dict)
    """The area's other keys, as they are written in a programme file."""
    check: str = ""
    why: str = ""
    readings: tuple[Data, ...] = ()

    @property
    def only_checks(self) -> bool:
        if self.parts:
            return all(part.only_checks for part in self.parts)
        return bool(self.check) and not self.courses and not self.ranged

    def limit_lists(self) -> None:
        """Limits each list to the number of courses that it asks for, unless the area is shared."""
        if not self.keys.get("shared"):
            self.keys["max_courses"] = self.min_courses
            for part in self.parts:
                part.limit_lists()

    def add_check(self, text: str, why: str, *readings: Data) -> "AreaDraft":
        """Adds the words to the area's check. With two doubts no answer is offered, as none fits both."""
        self.readings = () if self.check else readings
        self.check = self.check if text in self.check else f"{self.check} {text}".strip()
        self.why = self.why if why in self.why else f"{self.why} {why}".strip()
        return self


def all_areas(areas: Sequence[AreaDraft]) -> Iterator[AreaDraft]:
    for area in areas:
        yield area
        yield from all_areas(area.parts)


class AreaWriter:
    def __init__(self, lookup: CourseLookup, file: str) -> None:
        self._lookup, self._file = lookup, file
        self.names: set[str] = set()
        self.review: list[ReviewItem] = []

    def write(self, area: AreaDraft, parent: str = "") -> Data:
        if area.only_one:
            area = _with_groups(area)
        name, check = self._name(area, parent), shortened(area.check.rstrip(":"), _MAX_CHECK)
        if check:
            phrasing = re.sub(r"[A-Z]{2,}[ -]?\d\w*|\d+", "#", f"{area.why} {check}")
            item = ReviewItem(None, name, "check", check, area.why, self._file, area.readings, phrasing)
            self.review.append(item)
        listed = dict.fromkeys([*area.courses, *self._lookup.patterns(area.ranged)])
        data = {"name": name} | ({} if area.parts or area.only_checks else {"courses": list(listed)})
        keys = {
            "all": area.all,
            "choose": area.choose,
            "min_courses": area.min_courses,
            "min_credits": json_number(area.min_credits),
            **area.keys,
            "check": check,
            "source": shortened(area.source, MAX_DESCRIPTION_LENGTH),
            "parts": [self.write(part, name) for part in area.parts],
        }
        return data | {key: value for key, value in keys.items() if value}

    def _name(self, area: AreaDraft, parent: str) -> str:
        name = shortened(area.name.strip(" :") or "Requirement", _MAX_NAME)
        if name == parent and area.all:
            name = f"{name}: compulsory"
        if name in self.names and parent and parent != name:
            name = f"{shortened(parent.partition(': ')[0], _MAX_NAME // 2)}: {name}"
        numbered = (f"{name} ({number})" if number > 1 else name for number in count(1))
        own = next(each for each in numbered if each not in self.names)
        self.names.add(own)
        return own


def _with_groups(area: AreaDraft) -> AreaDraft:
    grouped = {code for group in area.only_one for code in group}
    others = AreaDraft(f"{area.name}: list", "", [c for c in area.courses if c not in grouped], area.ranged)
    groups = [AreaDraft(" or ".join(group), "", group, keys={"max_courses": 1}) for group in area.only_one]
    return replace(area, parts=[part for part in (others, *groups) if part.courses or part.ranged])


def shortened(text: str, limit: int) -> str:
    """Cuts a text to the limit between words, but not between a subject and its number."""
    if len(text) <= limit:
        return text
    kept = text[: limit - 2].rsplit(" ", 1)[0]
    return re.sub(r"(?: [A-Z&]{2,}){1,2}$", "", kept) + " …"
