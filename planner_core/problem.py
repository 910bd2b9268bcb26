"""Integer addition planning problems (Definitions 1 to 3), with defaults (Section 8.2)."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from planner_core.errors import ProblemError, place_of

Situation = Mapping[str, int]
"""A state of the problem (S): the value of each register. A register that is left out is 0."""


@dataclass(frozen=True, slots=True)
class Bounds:
    """A precondition on one register: its lower and upper bound (π≥ and π≤). `None` means no bound."""

    lower: int | None = None
    upper: int | None = None

    def __contains__(self, value: int) -> bool:
        return (self.lower is None or value >= self.lower) and (self.upper is None or value <= self.upper)

    def __and__(self, other: "Bounds") -> "Bounds":
        """Returns the intersection of two preconditions: the tighter bound on each side."""
        lowers = [bound for bound in (self.lower, other.lower) if bound is not None]
        uppers = [bound for bound in (self.upper, other.upper) if bound is not None]
        return Bounds(max(lowers, default=None), min(uppers, default=None))

    @property
    def empty(self) -> bool:
        return self.lower is not None and self.upper is not None and self.lower > self.upper


@dataclass(frozen=True, slots=True)
class Default:
    """A soft precondition: the register should be high (`direction`, δ, is +1) or low (-1).

    An action that is used pays once, at its worst occurrence. With a `target` it pays `relevance` (ρ) for
    each unit that it falls short. Without one it pays the paper's term, -ρ·δ·(value - initial value).
    """

    direction: int
    relevance: int = 1
    target: int | None = None


@dataclass(frozen=True, slots=True)
class Action:
    """An action is applicable when each register is within `pre` (π), and adds `effect` (σ) to them."""

    name: str
    pre: Mapping[str, Bounds] = field(default_factory=dict)
    effect: Mapping[str, int] = field(default_factory=dict)
    cost: float = 1
    defaults: Mapping[str, Default] = field(default_factory=dict)

    def applicable(self, situation: Situation) -> bool:
        """Whether the situation meets all of the action's preconditions (S ⊨ a)."""
        return all(situation.get(register, 0) in bounds for register, bounds in self.pre.items())

    def apply(self, situation: Situation) -> Situation:
        """Returns the situation after the action's effect is added (S + a)."""
        return {**situation, **{x: situation.get(x, 0) + amount for x, amount in self.effect.items()}}


@dataclass(frozen=True)
class Problem:
    """A planning problem, {S₀ → g}. `goal` and `goal_defaults` form the goal action g, which plans omit."""

    actions: Sequence[Action]
    goal: Mapping[str, Bounds]
    initial: Situation = field(default_factory=dict)
    goal_defaults: Mapping[str, Default] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "actions", tuple(self.actions))
        names = set()
        for action in self.actions:
            _check_action(action)
            if action.name in names:
                raise ProblemError(place_of(action.name), "is defined twice")
            names.add(action.name)
        _check_bounds(None, self.goal)
        _check_defaults(None, self.goal_defaults)
        for register, value in self.initial.items():
            if type(value) is not int:
                raise ProblemError(f"register {register!r}", f"must start at an integer, not {value!r}")

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {action.name: position for position, action in enumerate(self.actions)}

    @cached_property
    def goal_action(self) -> Action:
        return Action("goal", self.goal, cost=0, defaults=self.goal_defaults)

    def position(self, name: str) -> int:
        if name not in self._positions:
            raise ProblemError(place_of(name), "is not an action of this problem")
        return self._positions[name]

    def action(self, name: str) -> Action:
        return self.actions[self.position(name)]

    def flaw(self, plan: Iterable[str]) -> str | None:
        """Returns the first reason why the list is not a valid plan, or `None` if it is valid."""
        situation = self.initial
        for step, name in enumerate(plan, start=1):
            action = self.action(name)
            if not action.applicable(situation):
                return f"step {step}, {_unmet_bound_text(name, action.pre, situation)}"
            situation = action.apply(situation)
        return (
            None if self.goal_action.applicable(situation) else _unmet_bound_text(None, self.goal, situation)
        )

    def is_plan(self, plan: Iterable[str]) -> bool:
        return self.flaw(plan) is None


def _unmet_bound_text(owner: str | None, pre: Mapping[str, Bounds], situation: Situation) -> str:
    register = next(x for x, bounds in pre.items() if situation.get(x, 0) not in bounds)
    value, bounds = situation.get(register, 0), pre[register]
    too_low = bounds.lower is not None and value < bounds.lower
    needed = f"at least {bounds.lower}" if too_low else f"at most {bounds.upper}"
    return f"{place_of(owner, register)}: is {value}, but must be {needed}"


def _check_action(action: Action) -> None:
    name = action.name
    if not isinstance(name, str) or not name:
        raise ProblemError(place_of(name), "needs a name")
    if type(action.cost) is not int and not (isinstance(action.cost, float) and math.isfinite(action.cost)):
        raise ProblemError(place_of(name), f"the cost must be a finite number, not {action.cost!r}")
    for register, amount in action.effect.items():
        if type(amount) is not int:
            raise ProblemError(place_of(name, register), f"the effect must be an integer, not {amount!r}")
    _check_bounds(name, action.pre)
    _check_defaults(name, action.defaults)


def _check_bounds(owner: str | None, pre: Mapping[str, Bounds]) -> None:
    for register, bounds in pre.items():
        if not isinstance(bounds, Bounds):
            raise ProblemError(place_of(owner, register), f"expected Bounds, not {bounds!r}")
        for bound in (bounds.lower, bounds.upper):
            if bound is not None and type(bound) is not int:
                raise ProblemError(place_of(owner, register), f"a bound must be an integer, not {bound!r}")
        if bounds.empty:
            cause = f"the lower bound {bounds.lower} is above the upper bound {bounds.upper}"
            raise ProblemError(place_of(owner, register), cause)


def _check_defaults(owner: str | None, defaults: Mapping[str, Default]) -> None:
    for register, default in defaults.items():
        if not isinstance(default, Default):
            cause = f"expected a Default, not {default!r}"
        elif type(default.direction) is not int or abs(default.direction) != 1:
            cause = f"a default's direction (delta) must be 1 or -1, not {default.direction!r}"
        elif type(default.relevance) is not int or default.relevance < 0:
            cause = f"a default's relevance (rho) must be an integer from 0 up, not {default.relevance!r}"
        elif default.target is not None and type(default.target) is not int:
            cause = f"a default's target must be an integer, not {default.target!r}"
        else:
            continue
        raise ProblemError(place_of(owner, register), cause)
