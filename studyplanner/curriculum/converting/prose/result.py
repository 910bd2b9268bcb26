"""The rules that the prose reader makes of one course's texts."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any


@dataclass(frozen=True)
class CourseTexts:
    """One course's published words, as plain text. Each but the description may lack its lead-in."""

    code: str
    name: str = ""
    description: str = ""
    requires: str = ""
    together: str = ""
    excludes: str = ""
    equivalent: str = ""
    credits: Decimal | None = None
    """Its size, if that is fixed. It turns "12 credits from A, B and C" into a number of courses."""


@dataclass(frozen=True)
class Doubt:
    """Words that were not understood, or can be read in several ways.

    `requires` has the entry `{check: text}` for it. Settling it puts a reading in the place of that entry,
    and removes the entries of `provisional`.
    """

    text: str
    why: str
    readings: tuple[Any, ...]
    """Rules as data, best first. `[]` asks for nothing. Like phrasings have theirs in the same order."""
    phrasing: str
    """Equal for like wordings, codes and numbers set aside."""
    provisional: tuple[Any, ...] = ()
    """The entries of `requires` that hold the best reading until then, so that plans keep a likely order."""


@dataclass(frozen=True)
class Requisites:
    """A course's rules, under the keys that they have in a catalogue file."""

    requires: tuple[Any, ...] = ()
    """Rules as data, all of which must hold. A check without a doubt is a condition that names no course."""
    together: tuple[str, ...] = ()
    excludes: tuple[str, ...] = ()
    """The courses that exclude the course. Like `equivalent`, it has only those that the reader knows."""
    equivalent: tuple[str, ...] = ()
    source: str = ""
    doubts: tuple[Doubt, ...] = ()
