"""Defines the explanation of one planned course, and its form as JSON."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from studyplanner.curriculum.explain.why.advice import Tip
from studyplanner.curriculum.formats.stored import json_reader


@dataclass(frozen=True)
class Note:
    text: str
    courses: tuple[str, ...] = ()


@dataclass(frozen=True)
class Reason:
    course: str
    term: int
    why: tuple[Note, ...]
    waits_for: tuple[Note, ...]
    advice: tuple[Tip, ...]
    movable_to: tuple[int, ...]
    """The terms that the course can move to while all other courses stay."""
    reachable_terms: tuple[int, ...]
    """The other terms for the course that are known to keep the graduation date, if others move too."""
    critical: bool | None
    """Whether taking the course later must delay graduation. True is proved; None is not settled."""
    replacements: tuple[str, ...]
    free_choice: bool
    """Whether some replacement is exactly as good as the course."""
    source: str = ""
    """The source of the course's usual term: official, log, level, numbering, name, prerequisites, none."""
    placed: str = ""
    """Says in words where the course's usual term comes from."""


def reasons_to_data(reasons: Iterable[Reason]) -> list[dict[str, Any]]:
    return [json.loads(json.dumps(asdict(reason))) for reason in reasons]


def reasons_from_data(data: Iterable[Mapping[str, Any]]) -> tuple[Reason, ...]:
    return tuple(map(json_reader(Reason), data))
