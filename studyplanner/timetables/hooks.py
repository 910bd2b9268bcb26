"""Hooks through which timetable pages learn about saved plans. `studyplanner.enrolled` registers them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from uuid import UUID

from studyplanner.catalog.hooks import Hook
from studyplanner.catalog.models import Programme


@dataclass(frozen=True)
class PlannedTerm:
    """One term of one saved plan."""

    plan: UUID
    account: int | None
    """The id of the plan's owner, or None for a visitor's plan."""
    programmes: tuple[Programme, ...]
    """The plan's degree, followed by its added programmes."""
    season: str
    """The season's name in lower case."""
    year: int
    courses: frozenset[str]
    """The codes of the term's courses, without slots, since another course may fill a slot."""
    allowed_clashes: frozenset[frozenset[str]] = frozenset()


planned_terms: Hook[Callable[[Programme], Iterable[PlannedTerm]]] = Hook()
"""Gives the terms of the saved plans that have a programme as their degree or as an added one."""
plan_counts: Hook[Callable[[UUID], int]] = Hook()
"""Gives the number of saved plans that were made with a timetable."""
term_names: Hook[Callable[[tuple[str, ...], int], str]] = Hook()
"""Gives the name by which students know a term, from the seasons and the term's position."""
