"""Applies the answer to a doubt to the data of a catalogue or programme file, and walks rules as data."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from studyplanner.curriculum.converting.result import Data, ReviewItem

_CHOICES = ("all", "any", "of")


def with_answer(holder: Data, item: ReviewItem, answer: Any) -> Data:
    """Returns the course, area or programme that the review item is about, with the answer applied."""
    if item.course and item.key == "requires":
        rules = required_parts(holder.get("requires"))
        for entry in item.provisional:
            if entry in rules:
                rules.remove(entry)
        answered = map_simple_rules(rules, lambda rule: answer if rule == {"check": item.text} else rule)
        # A prerequisite guessed from course names has no published words, and so no check to replace.
        rules = required_parts([rules, answer] if item.provisional and answered == rules else answered)
        changes = {"requires": rules or None}
    elif item.area and not item.course:
        changes = answer
    else:
        changes = {item.key: answer} | ({"credits_up_to": None} if item.key == "credits" else {})
    return {key: value for key, value in (holder | changes).items() if value is not None}


def required_parts(rule: Any) -> list[Any]:
    """Returns the parts of a rule, given as data, that must all hold."""
    if isinstance(rule, dict) and rule.keys() == {"all"}:
        return required_parts(rule["all"])
    if isinstance(rule, list | tuple):
        return [entry for inner in rule for entry in required_parts(inner)]
    return [] if rule is None else [rule]


def is_assumed(entry: Any) -> bool:
    return isinstance(entry, dict) and ("check" in entry or "permission" in entry)


def without_duplicates(values: Iterable[Any]) -> tuple[Any, ...]:
    return tuple({repr(value): value for value in values}.values())


def map_simple_rules(rule: Any, change: Callable[[Any], Any]) -> Any:
    """Returns the rule with `change` applied to each innermost rule."""
    if isinstance(rule, list | tuple):
        return [map_simple_rules(inner, change) for inner in rule]
    if isinstance(rule, dict) and not rule.keys().isdisjoint(_CHOICES):
        return {
            key: map_simple_rules(value, change) if key in _CHOICES else value for key, value in rule.items()
        }
    return change(rule)


def codes_in(rule: Any) -> Iterator[str]:
    """Yields the codes of the courses that a rule, given as data, names."""
    if isinstance(rule, str):
        yield rule
    elif isinstance(rule, list | tuple):
        for inner in rule:
            yield from codes_in(inner)
    elif isinstance(rule, dict):
        for key in rule.keys() & {"course", "concurrent", "not", *_CHOICES}:
            yield from codes_in(rule[key])
