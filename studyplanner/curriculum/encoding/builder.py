"""Writes an integer addition planning problem register by register.

A register is defined by a `Sum`: its initial value, and what each action adds to it.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from planner_core import Action, Bounds, Default, Problem


@dataclass(eq=False, slots=True)
class ActionDraft:
    """An action of the planning problem whose preconditions, effects and defaults are still being added."""

    name: str
    pre: dict[str, Bounds] = field(default_factory=dict)
    effect: dict[str, int] = field(default_factory=dict)
    defaults: dict[str, Default] = field(default_factory=dict)

    def times(self, amount: int) -> "Sum":
        return Sum([(self, amount)])


@dataclass(frozen=True, slots=True)
class Sum:
    effects: Sequence[tuple[ActionDraft, int]] = ()
    initial: int = 0

    @staticmethod
    def of(actions: Iterable[ActionDraft]) -> "Sum":
        return Sum([(action, 1) for action in actions])

    @staticmethod
    def total(sums: Iterable["Sum"]) -> "Sum":
        parts = list(sums)
        return Sum([effect for part in parts for effect in part.effects], sum(part.initial for part in parts))

    def __add__(self, other: "Sum") -> "Sum":
        return Sum([*self.effects, *other.effects], self.initial + other.initial)

    def __sub__(self, other: "Sum") -> "Sum":
        return self + other.times(-1)

    def times(self, factor: int) -> "Sum":
        return Sum([(action, amount * factor) for action, amount in self.effects], self.initial * factor)

    @property
    def step(self) -> int:
        """The largest number of which the sum's value is always a multiple."""
        return math.gcd(self.initial, *(amount for _, amount in self.effects)) or 1


ONE = Sum(initial=1)


class ProblemBuilder:
    def __init__(self) -> None:
        self._actions: list[ActionDraft] = []
        self._initial: dict[str, int] = {}
        self._goal: dict[str, Bounds] = {}
        self._goal_defaults: dict[str, Default] = {}

    def action(self, label: str) -> ActionDraft:
        """Adds an action. Its name is numbered, so that no course code can make two names collide."""
        self._actions.append(ActionDraft(f"{label} #{len(self._actions)}"))
        return self._actions[-1]

    def switch(self, label: str) -> ActionDraft:
        """Adds an action that occurs at most once."""
        action = self.action(label)
        self.bound(label, action.times(1), upper=1)
        return action

    def register(self, label: str, value: Sum) -> str:
        name = f"{label} #{len(self._initial)}"
        self._initial[name] = value.initial
        for action, amount in value.effects:
            action.effect[name] = action.effect.get(name, 0) + amount
        return name

    def bound(self, label: str, value: Sum, lower: int | None = None, upper: int | None = None) -> str:
        """Adds a register that the goal keeps within bounds, and returns its name."""
        name = self.register(label, value)
        if lower is not None and upper is not None and lower > upper:
            self.bound(label, value, lower=lower)
            lower = None
        self._goal[name] = Bounds(lower, upper)
        return name

    def prefer(self, label: str, value: Sum, default: Default) -> str:
        """Adds a register on which the goal has a default, and returns its name."""
        name = self.register(label, value)
        self._goal_defaults[name] = default
        return name

    def tally(self, label: str, value: Sum, most: int) -> Sum:
        """Returns the value as the count of one new action, to shorten a sum that many registers contain."""
        mirror = self.action(f"tally {label}").times(value.step)
        self.bound(f"untallied {label}", value - mirror, lower=0, upper=0)
        self.bound(label, mirror, upper=most)
        return mirror

    def problem(self) -> Problem:
        actions = [Action(draft.name, draft.pre, draft.effect, 0, draft.defaults) for draft in self._actions]
        return Problem(actions, self._goal, self._initial, self._goal_defaults)
