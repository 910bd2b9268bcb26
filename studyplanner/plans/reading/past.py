"""Groups a record by term, as the board and the form show it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from studyplanner.plans.asking.dates import Dates

Item = TypeVar("Item")


@dataclass(frozen=True)
class PastTerm(Generic[Item]):
    name: str
    """The term's name, or "" for the attempts that have no term."""
    items: list[Item]


def by_term(
    items: Iterable[Item], label_of: Callable[[Item], str | None], dates: Dates
) -> list[PastTerm[Item]]:
    """Groups items by term, oldest first. Terms that cannot be dated keep their labels and come first."""
    terms: dict[tuple[int, str], list[Item]] = {}
    for item in items:
        label = label_of(item) or ""
        position = dates.position_of(label)
        key = (
            (0 if label else -1, label) if position is None else (position, dates.name(dates.term(position)))
        )
        terms.setdefault(key, []).append(item)
    return [PastTerm(name, terms[at, name]) for at, name in sorted(terms, key=lambda key: key[0])]
