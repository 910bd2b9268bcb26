"""The objectives that make one plan better than another (the paper's f, Section 8)."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from planner_core.errors import ProblemError


@dataclass(frozen=True, kw_only=True)
class Objective:
    """A weighted sum to minimise. `length`, `cost`, `defaults` and `goal_defaults` are integer weights."""

    length: int = 0
    cost: int = 0
    weights: Mapping[str, float] = field(default_factory=dict)
    """An extra price for each occurrence of an action, by the action's name."""
    defaults: int = 0
    goal_defaults: int = 0
    registers: Collection[str] | None = None
    """The registers whose defaults count. `None` counts the defaults on all registers."""
    at_least: float | None = None
    """A lower bound that the caller has proved for plans that are best in the earlier objectives."""

    def __post_init__(self) -> None:
        if self.defaults < 0 or self.goal_defaults < 0:
            raise ProblemError("objective", "the factor of defaults cannot be negative")


LENGTH = Objective(length=1)
COST = Objective(cost=1)
"""The objective that minimises the total cost of the actions (the paper's Specification 3)."""
DEFAULTS = Objective(defaults=1, goal_defaults=1)
SPECIFICATION_4 = Objective(length=1, defaults=2, goal_defaults=2)
