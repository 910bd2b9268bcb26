"""What publishing the draft would change: in the list of defaults, and in a new student's plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, Literal

from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.describe import course_title
from studyplanner.curriculum.programme import Programme
from studyplanner.history.review.wording import Worded, worded


@dataclass(frozen=True)
class Changed:
    how: Literal["added", "removed", "changed"]
    words: Worded
    old_rho: int | None = None


@dataclass(frozen=True)
class Placed:
    title: str
    other_terms: tuple[int, ...]
    """Where the other plan has this course."""
    stays: bool


def changed_defaults(rules: Programme, before: Sequence[Default], after: Sequence[Default]) -> list[Changed]:
    old, new = ({(d.course, d.register_name, d.delta): d for d in side} for side in (before, after))
    changes = [Changed("removed", worded(rules, default)) for key, default in old.items() if key not in new]
    for key, default in new.items():
        if key not in old:
            changes.append(Changed("added", worded(rules, default)))
        elif default != old[key]:
            changes.append(Changed("changed", worded(rules, default), old[key].rho))
    return sorted(changes, key=lambda change: -change.words.default.rho)


def side_by_side(rules: Programme, result: Mapping[str, Any]) -> list[tuple[list[Placed], list[Placed]]]:
    """For each term, its courses in the plan of today and in the plan after publishing."""
    before, after = result["before"]["schedule"], result["after"]["schedule"]

    def placed(schedule: list[list[str]], other: list[list[str]]) -> list[list[Placed]]:
        def course(code: str, term: int) -> Placed:
            terms = tuple(number for number, codes in enumerate(other, 1) if code in codes)
            return Placed(course_title(rules, code), terms, term in terms)

        return [[course(code, term) for code in codes] for term, codes in enumerate(schedule, 1)]

    return list(zip_longest(placed(before, after), placed(after, before), fillvalue=[]))
