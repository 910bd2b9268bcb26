"""How a key of a course, an area, a programme or a student is declared.

Files, spreadsheets, forms, pages and conflicts go by the declaration. It does not say what the key means:
the audit and the encoding each do that. Its texts are translated where they are shown.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cache
from typing import Any, Literal, TypeVar, cast

from studyplanner.curriculum.limits import MAX_AMOUNT, MAX_DESCRIPTION_LENGTH, MAX_TERMS
from studyplanner.curriculum.requisites import conjuncts, named_courses
from studyplanner.curriculum.rules import AtLeast

Holder = TypeVar("Holder")


@dataclass(frozen=True)
class Number:
    low: int = 0
    high: int = MAX_AMOUNT
    places: int = 0
    unit: Literal["", "credits", "courses", "hours", "planned term"] = ""


@dataclass(frozen=True)
class Text:
    length: int = 300
    shape: Literal["name", "line", "prose"] = "name"
    """A name is a line that is not blank."""


@dataclass(frozen=True)
class Many:
    item: "Type"


@dataclass(frozen=True)
class Table:
    key: "Type"
    value: "Type"


@dataclass(frozen=True)
class OneOf:
    labels: Mapping[str, str]
    """By the word in files."""


Name = Literal["course", "pattern", "area", "leaf", "season", "grade", "mean"]
"""Of something that the programme has. A leaf is an area that lists courses. A mean is a grade or points."""
Type = Number | Text | Many | Table | OneOf | Name | Literal["flag", "rule", "busy", "section", "pair", "own"]
"""A key of its `own` type has a reader and a form field to itself. A pair is one of courses."""

CREDITS = Number(places=3, unit="credits")
COURSES = Number(unit="courses")
HOURS = Number(unit="hours")
ONE_OR_MORE = Number(1, MAX_TERMS)
PLANNED_TERM = Number(1, unit="planned term")
PROSE = Text(MAX_DESCRIPTION_LENGTH, "prose")
CODES = Many("course")


@dataclass(frozen=True)
class Key:
    role: Literal["hint", "fact", "demand"]
    """A hint binds nobody. A fact says what there is to plan with. A conflict can name a demand."""
    neutral: Any
    """The value that says nothing."""
    type: Type
    label: str = ""
    help: str = ""
    headings: str = ""
    """What a spreadsheet calls it, with commas between."""
    sentence: str = ""
    """May name the `{course}` that has the key, an `{item}` of its list, and its `{value}`."""
    wish: str = ""
    """A student's item as their form lists it."""
    fix: str = ""
    """How a student gives the item up, or changes the number."""
    only_limits: bool = False
    """Whether no further course ever helps to meet it."""
    mutual: bool = False
    """Whether it holds for the courses that it names too."""
    in_files: str = ""
    """Its name there, if that is not the attribute's."""
    name: str = ""

    @property
    def item_type(self) -> Type | None:
        return (
            self.type.item
            if isinstance(self.type, Many)
            else self.type.key
            if isinstance(self.type, Table)
            else None
        )

    def items(self, value: Any) -> Sequence[Any]:
        """What can be left out singly: members of a list, keys of a table, places in a rule, or the whole."""
        if value == self.neutral:
            return ()
        if self.type == "rule":
            return range(len(conjuncts(value)))
        return tuple(value) if self.item_type else (None,)

    def only(self, value: Any, items: Collection[Any]) -> Any:
        """The value with no other `items` than these."""
        if not items:
            return self.neutral
        if self.type == "rule":
            return AtLeast(len(items), tuple(map(conjuncts(value).__getitem__, items)))
        if isinstance(self.type, Table):
            return {item: value[item] for item in items}
        return tuple(items) if isinstance(self.type, Many) else value

    def typed(self, value: Any, item: Any) -> Iterator[tuple[Type, Any]]:
        """An item of a list, or a table's key and its value, each with its type."""
        if isinstance(self.type, Many):
            yield self.type.item, item
        elif isinstance(self.type, Table):
            yield from ((self.type.key, item), (self.type.value, value[item]))


def _declaring(role: Literal["hint", "fact", "demand"]) -> Callable[..., Any]:
    def declare(neutral: Any, *details: Any, **named: Any) -> Any:
        metadata = {Key: Key(role, neutral, *details, **named)}
        if neutral == {}:
            return field(default_factory=dict, hash=False, metadata=metadata)
        return field(default=neutral, metadata=metadata)

    return declare


hint, fact, demand = _declaring("hint"), _declaring("fact"), _declaring("demand")
REQUIRED = MISSING
"""In place of a neutral value."""


@cache
def keys_of(holder: type) -> Mapping[str, Key]:
    """By the name of the attribute."""
    declared = ((each.name, each.metadata[Key]) for each in fields(holder) if Key in each.metadata)
    return {name: replace(key, name=name, in_files=key.in_files or name) for name, key in declared}


def headings_of(holder: type, prefix: str = "") -> dict[str, Sequence[str]]:
    """By the key's name in files, for those that a spreadsheet can have."""
    keys = keys_of(holder).values()
    return {prefix + key.in_files: key.headings.split(", ") for key in keys if key.headings}


def stated(holder: object) -> Iterator[tuple[Key, Any]]:
    """The keys that say something, with their values."""
    for key in keys_of(cast(Any, type(holder))).values():
        if (value := getattr(holder, key.name)) != key.neutral:
            yield key, value


def needed_courses(holder: object) -> Iterator[str]:
    """Those that its demands name, other than to rule them out."""
    for key, value in stated(holder):
        if key.role == "demand" and not key.only_limits:
            yield from named_courses(value) if key.type == "rule" else value if key.type == CODES else ()


def courses_in(kind: Type | None, item: Any) -> Sequence[str]:
    """Those that an item of a list or a key of a table is about."""
    if kind == "pair":
        return list(item)
    return [item] if kind == "course" else [item.course] if kind == "section" else []


def rewritten(holder: Holder, change: Callable[[Type, Any], Any]) -> Holder:
    """With each name and number in its lists and tables changed. An item goes where one becomes None."""

    def new(kind: Type, value: Any) -> Any:
        if isinstance(kind, Many):
            return tuple(item for old in value if (item := new(kind.item, old)) is not None) or None
        if isinstance(kind, Table):
            pairs = ((new(kind.key, one), new(kind.value, other)) for one, other in value.items())
            return dict(pair for pair in pairs if None not in pair)
        if kind in ("section", "pair"):
            return value if all(change("course", code) for code in courses_in(kind, value)) else None
        return change(kind, value)

    changes = {
        key.name: new(key.type, value) or key.neutral for key, value in stated(holder) if key.item_type
    }
    return replace(holder, **changes)  # type: ignore[type-var]


def without_courses(holder: Holder, codes: Collection[str]) -> Holder:
    return rewritten(
        holder, lambda kind, name: None if kind in ("course", "pattern") and name in codes else name
    )
