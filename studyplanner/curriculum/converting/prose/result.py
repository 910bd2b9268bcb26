"""The rules that the prose reader makes of one course's texts."""

from dataclasses import dataclass
from typing import Any

from studyplanner.curriculum.converting.result import ReviewItem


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
    doubts: tuple[ReviewItem, ...] = ()
