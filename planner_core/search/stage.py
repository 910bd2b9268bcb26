"""The state that the search methods share while they work on one criterion."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from planner_core.compiled import Criterion
from planner_core.ilp.counts import CountModel
from planner_core.ilp.highs import Expression, Settings
from planner_core.ilp.matrix import MatrixModel
from planner_core.ilp.program import Program
from planner_core.progress import SearchProgress
from planner_core.search.subgoals import SubgoalGraph

EFFORT_PER_ROW = 2e-4
SMALL_PROGRAM = 150
# A lower bound that has reached this share of the best plan's value may well prove that plan.
PROMISING_SHARE = 0.6

SearchMethod: TypeAlias = Iterator[float]
"""A search that runs in slices and yields each slice's effort: roughly seconds, but counted, not timed."""


@dataclass
class Stage:
    progress: SearchProgress
    number: int
    relaxed_counts: dict[int, int] = field(default_factory=dict)
    """The action counts of the latest relaxed solution, which suggest the actions that need copies."""
    outline: list[int] = field(default_factory=list)
    """The copies of actions in the order that the latest relaxed solution gives them."""

    @cached_property
    def network(self) -> SubgoalGraph:
        return SubgoalGraph(self.progress)

    @property
    def criteria(self) -> list[Criterion]:
        """The proved criteria, then this stage's. If any plan will do, its length guides the search."""
        compiled = self.progress.compiled
        return compiled.criteria[: self.number + 1] or [Criterion([1] * compiled.goal, (), 1, 0)]

    @property
    def criterion(self) -> Criterion:
        return self.criteria[-1]

    @property
    def to_beat(self) -> float:
        return self.progress.to_beat(self.number)

    @property
    def bound(self) -> float:
        return self.progress.bounds[self.number] if self.progress.bounds else 0

    def over(self) -> bool:
        return self.progress.stage > self.number or self.progress.over()

    def prove(self, bound: float) -> None:
        self.progress.prove(self.number, bound)

    def caps(self, budget: float = math.inf) -> list[float]:
        """Returns each action's cap, lowered to what a plan that is no worse than the best one can afford.

        `budget` is a further limit on this stage's value.
        """
        caps = list(self.progress.limits.caps)
        budgets = [*self.progress.values[: self.number], min(budget, self.to_beat)]
        for criterion, most in zip(self.criteria, budgets, strict=True):
            for action, weight in enumerate(criterion.weights):
                if weight and most < math.inf and criterion.never_falls:
                    caps[action] = min(caps[action], most // weight)
        return caps

    def objective(self, model: CountModel | MatrixModel) -> Expression:
        """Returns this stage's objective in the model, and holds the model to the earlier stages' values."""
        for criterion, value in zip(self.criteria[:-1], self.progress.values, strict=False):
            model.program.keep_within(model.objective(criterion), value)
        return model.objective(self.criterion)

    def advance(self, program: Program) -> float:
        """Returns the effort to charge before a run of HiGHS, which cannot pause for the other methods.

        They get more while no proof is in sight, since a long run would then only cost plans.
        """
        factor = 1 if self.bound >= PROMISING_SHARE * self.to_beat else 5
        return EFFORT_PER_ROW * max(0, program.size - SMALL_PROGRAM) * factor

    def settings(self, nodes: int | None) -> Settings:
        return Settings(self.progress.clock, below=self.to_beat, enough=self.bound, nodes=nodes)
