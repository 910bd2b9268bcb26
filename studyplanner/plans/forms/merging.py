"""Merges a form's answers with changes that were made elsewhere while the form was open."""

from collections.abc import Sequence
from typing import Any, TypeVar

from studyplanner.plans.forms.answers import Answers

Item = TypeVar("Item")


def merge_answers(opened: Answers, mine: Answers, theirs: Answers) -> Answers:
    """Returns `theirs` with every change that `mine` has made to `opened`."""
    mine, theirs = _resolve_attempts(opened, mine, theirs)
    return mine | {
        name: _merged_value(opened.get(name), mine[name], theirs.get(name))
        for name in (opened.keys() | theirs.keys()) & mine.keys()
    }


def merged_list(opened: Sequence[Item], mine: Sequence[Item], theirs: Sequence[Item]) -> list[Item]:
    """Merges two edits of the list `opened`. An item that both have added appears once."""
    kept = _subtract_items(theirs, _subtract_items(opened, mine))
    return kept + _subtract_items(_subtract_items(mine, opened), _subtract_items(theirs, opened))


def _resolve_attempts(opened: Answers, mine: Answers, theirs: Answers) -> tuple[Answers, Answers]:
    """Where both sides changed a course's attempts, keeps `mine`, unless it has the course as running."""

    def of(answers: Answers, course: str) -> tuple[bool, list[Answers]]:
        return course in answers.get("passed", ()), [
            r for r in answers.get("record", ()) if r["course"] == course
        ]

    def as_opened(answers: Answers, course: str) -> Answers:
        ticked, rows = of(opened, course)
        return answers | {
            "passed": [code for code in answers["passed"] if code != course] + [course] * ticked,
            "record": [row for row in answers["record"] if row["course"] != course] + rows,
        }

    for course in sorted({*mine["passed"], *(row["course"] for row in mine["record"])}):
        if of(opened, course) not in (of(mine, course), of(theirs, course)):
            if any(row["status"] == "in_progress" for row in of(mine, course)[1]):
                mine = as_opened(mine, course)
            else:
                theirs = as_opened(theirs, course)
    return mine, theirs


def _merged_value(opened: Any, mine: Any, theirs: Any) -> Any:
    if isinstance(mine, list):
        return merged_list(opened or (), mine, theirs or ())
    return theirs if (mine or None) == (opened or None) else mine


def _subtract_items(items: Sequence[Item], others: Sequence[Item]) -> list[Item]:
    left = list(items)
    for each in others:
        if each in left:
            left.remove(each)
    return left
