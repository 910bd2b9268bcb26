"""Reads the file that `solve` takes: an integer addition planning problem in YAML or JSON."""

from collections.abc import Callable
from typing import TypeVar

from planner_core import Action, Bounds, Default, Problem
from studyplanner.files import Field, read_document

Value = TypeVar("Value")

FORMAT = 1
_LARGEST = 10**18


def read_problem(content: bytes, name: str) -> Problem:
    document = read_document(content, name)
    keys = ("actions", "goal", "initial", "goal_defaults", "format", "description")
    if not document.mapping(keys, required=("actions", "goal")):
        document.finish()
    if _read_integer(document["format"]) not in (None, FORMAT):
        document["format"].error(f"must be {FORMAT}, the only format that this version reads")
    actions: dict[str, Action] = {}
    for field in document["actions"].items():
        if (action := _read_action(field)) and actions.setdefault(action.name, action) is not action:
            field["name"].error(f"another action is already called {action.name!r}")
    goal = _read_register_map(document["goal"], _read_bounds)
    initial = _read_register_map(document["initial"], _read_integer)
    goal_defaults = _read_register_map(document["goal_defaults"], _read_default)
    document.finish()
    return Problem(list(actions.values()), goal, initial, goal_defaults)


def _read_action(field: Field) -> Action | None:
    if not field.mapping(("name", "pre", "effect", "cost", "defaults"), required=("name",)):
        return None
    name, cost = _read_name(field["name"]), field["cost"].decimal(-(10**9), 10**9, places=6)
    pre, effect = (
        _read_register_map(field["pre"], _read_bounds),
        _read_register_map(field["effect"], _read_integer),
    )
    defaults = _read_register_map(field["defaults"], _read_default)
    return Action(name, pre, effect, 1 if cost is None else float(cost), defaults) if name else None


def _read_register_map(field: Field, read: Callable[[Field], Value | None]) -> dict[str, Value]:
    values: dict[str, Value] = {}
    for key, entry in field.entries():
        register, value = _read_name(key), read(entry)
        if register in values:
            key.error("is given twice")
        elif register and value is not None:
            values[register] = value
    return values


def _read_name(field: Field) -> str | None:
    if (name := field.text()) == "":
        field.error("needs a name")
    return name


def _read_integer(field: Field) -> int | None:
    return field.integer(-_LARGEST, _LARGEST)


def _read_bounds(field: Field) -> Bounds | None:
    if not isinstance(field.value, list) or len(field.value) != 2:
        field.error("must be [lower, upper], with null for no bound")
        return None
    lower, upper = (_read_integer(field.holding(bound)) for bound in field.value)
    if lower is not None and upper is not None and lower > upper:
        field.error(f"the lower bound {lower} is above the upper bound {upper}")
    return Bounds(lower, upper)


def _read_default(field: Field) -> Default | None:
    if not field.mapping(("delta", "rho", "target"), required=("delta",)):
        return None
    direction, relevance = _read_integer(field["delta"]), field["rho"].integer(0, _LARGEST)
    if direction not in (None, 1, -1):
        field["delta"].error(f"must be 1 or -1, not {direction}")
    return Default(direction or 1, 1 if relevance is None else relevance, _read_integer(field["target"]))
