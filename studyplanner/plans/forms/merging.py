"""The answers of a form that was open while the plan's details changed elsewhere."""

from collections.abc import Sequence
from typing import Any, TypeVar

from studyplanner.plans.forms.answers import Answers

Item = TypeVar("Item")


def merged(opened: Answers, mine: Answers, theirs: Answers) -> Answers:
    """`theirs`, with all that `mine` has changed since it was `opened`."""
    return mine | {
        name: _merged_value(opened.get(name), mine[name], theirs.get(name))
        for name in (opened.keys() | theirs.keys()) & mine.keys()
    }


def merged_list(opened: Sequence[Item], mine: Sequence[Item], theirs: Sequence[Item]) -> list[Item]:
    """What both have added counts once."""
    kept = _without(theirs, _without(opened, mine))
    return kept + _without(_without(mine, opened), _without(theirs, opened))


def _merged_value(opened: Any, mine: Any, theirs: Any) -> Any:
    if isinstance(mine, list):
        return merged_list(opened or (), mine, theirs or ())
    return theirs if (mine or None) == (opened or None) else mine


def _without(items: Sequence[Item], others: Sequence[Item]) -> list[Item]:
    left = list(items)
    for each in others:
        if each in left:
            left.remove(each)
    return left
