"""How a key of a course, an area, a programme or a student is declared.

Files, spreadsheets, forms, pages and conflicts go by the declaration. It does not say what the key means:
the audit and the encoding each do that. The object that has the keys is called their *holder*.
A key's texts are translated where they are shown.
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
class NumberType:
    low: int = 0
    high: int = MAX_AMOUNT
    places: int = 0
    unit: Literal["", "credits", "courses", "hours", "planned term"] = ""


@dataclass(frozen=True)
class Text:
    length: int = 300
    shape: Literal["name", "line", "prose"] = "name"
    """A `name` is one line that is not blank, a `line` may be blank, and `prose` may have several lines."""


@dataclass(frozen=True)
class Many:
    item: "Type"


@dataclass(frozen=True)
class MappingType:
    key: "Type"
    value: "Type"


@dataclass(frozen=True)
class OneOf:
    labels: Mapping[str, str]
    """The label of each option, by the word that files use for the option."""


Name = Literal["course", "pattern", "area", "leaf", "season", "grade", "mean"]
"""Types that name a thing of the programme. A leaf is an area without parts; a mean is an average grade."""
Type = (
    NumberType
    | Text
    | Many
    | MappingType
    | OneOf
    | Name
    | Literal["flag", "rule", "busy", "section", "pair", "own"]
)
"""The type of a key's value. Type `own` has a special reader and form field; a `pair` is two courses."""

CREDITS = NumberType(places=3, unit="credits")
COURSES = NumberType(unit="courses")
HOURS = NumberType(unit="hours")
ONE_OR_MORE = NumberType(1, MAX_TERMS)
PLANNED_TERM = NumberType(1, unit="planned term")
PROSE = Text(MAX_DESCRIPTION_LENGTH, "prose")
CODES = Many("course")


@dataclass(frozen=True)
class Key:
    role: Literal["hint", "fact", "demand"]
    """A hint binds no plan. A fact says what there is to plan with. A demand is a rule that can conflict."""
    neutral: Any
    """The value with which the key asks for nothing, or `REQUIRED` if the key must be given."""
    type: Type
    label: str = ""
    help: str = ""
    headings: str = ""
    """The key's column headings in spreadsheets, separated by commas."""
    sentence: str = ""
    """The key as a sentence, which may name its `{course}`, an `{item}` of its list, and its `{value}`."""
    wish: str = ""
    """The text with which the student's form lists one item of this key."""
    fix: str = ""
    """The text that suggests giving up one item of this key, or changing its number, to solve a conflict."""
    only_limits: bool = False
    """Whether the key only restricts plans, so that taking a further course never helps to meet it."""
    mutual: bool = False
    """Whether the key also binds the courses that it names, as an exclusion does."""
    in_files: str = ""
    """The key's name in files, if that differs from the attribute's name."""
    name: str = ""

    @property
    def item_type(self) -> Type | None:
        if isinstance(self.type, MappingType):
            return self.type.key
        return self.type.item if isinstance(self.type, Many) else None

    def items(self, value: Any) -> Sequence[Any]:
        """Returns the parts that can be dropped singly: list items, table keys, a rule's parts, or all."""
        if value == self.neutral:
            return ()
        if self.type == "rule":
            return range(len(conjuncts(value)))
        return tuple(value) if self.item_type else (None,)

    def only(self, value: Any, items: Collection[Any]) -> Any:
        """Returns the value reduced to the given `items`."""
        if not items:
            return self.neutral
        if self.type == "rule":
            return AtLeast(len(items), tuple(map(conjuncts(value).__getitem__, items)))
        if isinstance(self.type, MappingType):
            return {item: value[item] for item in items}
        return tuple(items) if isinstance(self.type, Many) else value

    def typed(self, value: Any, item: Any) -> Iterator[tuple[Type, Any]]:
        """Yields a list's item, or a table's key and then its value, each together with its type."""
        if isinstance(self.type, Many):
            yield self.type.item, item
        elif isinstance(self.type, MappingType):
            yield from ((self.type.key, item), (self.type.value, value[item]))


def _key_declarer(role: Literal["hint", "fact", "demand"]) -> Callable[..., Any]:
    def declare(neutral: Any, *details: Any, **named: Any) -> Any:
        metadata = {Key: Key(role, neutral, *details, **named)}
        if neutral == {}:
            return field(default_factory=dict, hash=False, metadata=metadata)
        return field(default=neutral, metadata=metadata)

    return declare


hint, fact, demand = _key_declarer("hint"), _key_declarer("fact"), _key_declarer("demand")
REQUIRED = MISSING
"""Stands in place of the neutral value of a key that must be given."""


@cache
def keys_of(holder: type) -> Mapping[str, Key]:
    """Returns the keys that a class declares, by the name of their attribute."""
    declared = ((each.name, each.metadata[Key]) for each in fields(holder) if Key in each.metadata)
    return {name: replace(key, name=name, in_files=key.in_files or name) for name, key in declared}


def headings_of(holder: type, prefix: str = "") -> dict[str, Sequence[str]]:
    """Returns the spreadsheet headings of each key that has some, by the key's name in files."""
    keys = keys_of(holder).values()
    return {prefix + key.in_files: key.headings.split(", ") for key in keys if key.headings}


def stated_keys(holder: object) -> Iterator[tuple[Key, Any]]:
    """Yields the keys whose value is not the neutral one, each with its value."""
    for key in keys_of(cast(Any, type(holder))).values():
        if (value := getattr(holder, key.name)) != key.neutral:
            yield key, value


def needed_courses(holder: object) -> Iterator[str]:
    """Yields the codes of the courses that the holder's demands name, except those that they rule out."""
    for key, value in stated_keys(holder):
        if key.role == "demand" and not key.only_limits:
            yield from named_courses(value) if key.type == "rule" else value if key.type == CODES else ()


def courses_in(kind: Type | None, item: Any) -> Sequence[str]:
    """Returns the codes of the courses that a list's item or a table's key names."""
    if kind == "pair":
        return list(item)
    return [item] if kind == "course" else [item.course] if kind == "section" else []


def map_key_values(holder: Holder, change: Callable[[Type, Any], Any]) -> Holder:
    """Applies `change` to each name and number in the holder's lists and tables. None removes the item."""

    def new(kind: Type, value: Any) -> Any:
        if isinstance(kind, Many):
            return tuple(item for old in value if (item := new(kind.item, old)) is not None) or None
        if isinstance(kind, MappingType):
            pairs = ((new(kind.key, one), new(kind.value, other)) for one, other in value.items())
            return dict(pair for pair in pairs if None not in pair)
        if kind in ("section", "pair"):
            return value if all(change("course", code) for code in courses_in(kind, value)) else None
        return change(kind, value)

    changes = {
        key.name: new(key.type, value) or key.neutral for key, value in stated_keys(holder) if key.item_type
    }
    return replace(holder, **changes)  # type: ignore[type-var]


def without_courses(holder: Holder, codes: Collection[str]) -> Holder:
    return map_key_values(
        holder, lambda kind, name: None if kind in ("course", "pattern") and name in codes else name
    )
