"""All that can be said about one planned course."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter

from studyplanner.curriculum.explain.why.advice import Tip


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
    """The terms that it can move to with nothing else moving."""
    reachable_terms: tuple[int, ...]
    """The other terms known to keep the graduation date, where other courses may move too."""
    critical: bool | None
    """Whether taking it later must delay graduation. True needs a proof; None is not settled."""
    replacements: tuple[str, ...]
    free_choice: bool
    """Whether some replacement is exactly as good."""
    source: str = ""
    """What says when it is usually taken: official, log, level, numbering, name, prerequisites or none."""
    placed: str = ""
    """The same in words."""


_REASON = TypeAdapter(Reason)


def reasons_to_data(reasons: Iterable[Reason]) -> list[dict[str, Any]]:
    return [_REASON.dump_python(reason, mode="json") for reason in reasons]


def reasons_from_data(data: Iterable[Mapping[str, Any]]) -> tuple[Reason, ...]:
    return tuple(map(_REASON.validate_python, data))
