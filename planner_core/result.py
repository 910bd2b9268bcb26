"""The result of a search: how it ended, and with which plan."""

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import chain, repeat

from planner_core.commitment import commit_least
from planner_core.compiled import CompiledProblem, Runs, exact_fraction, to_int_or_float
from planner_core.errors import PddlError
from planner_core.mvpop import MvPOP

MAX_COPIES = 10_000


class Status(StrEnum):
    OPTIMAL = "optimal"
    """The plan is proved best in every objective."""
    FEASIBLE = "feasible"
    UNSOLVABLE = "unsolvable"
    """The problem is proved to have no plan."""
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Result:
    """A search's result. With no plan, `values`, `runs`, `plan` and `counts` are empty, `cost` is `None`."""

    status: Status
    values: tuple[float, ...]
    """The plan's value in each objective."""
    proved: int
    """How many of the objectives, from the first, are proved optimal."""
    lower_bound: float | None
    """A proved lower bound on the first objective."""
    seconds: float
    _compiled: CompiledProblem = field(repr=False, compare=False)
    _runs: Runs = field(repr=False)
    warnings: tuple[PddlError, ...] = field(default=(), compare=False, kw_only=True)
    """Warnings about likely mistakes in the PDDL texts. The texts were solved as they stand."""

    @property
    def found(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)

    @cached_property
    def runs(self) -> tuple[tuple[str, int], ...]:
        """The plan as pairs of an action's name and how often it occurs in a row."""
        actions = self._compiled.problem.actions
        return tuple((actions[action].name, count) for action, count in self._runs)

    @cached_property
    def plan(self) -> tuple[str, ...]:
        """The plan as a list of action names (one linearization), without the goal action."""
        return tuple(chain.from_iterable(repeat(name, count) for name, count in self.runs))

    @cached_property
    def counts(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for name, count in self.runs:
            counts[name] += count
        return counts

    @property
    def cost(self) -> float | None:
        action = self._compiled.problem.action
        return (
            to_int_or_float(sum(exact_fraction(action(a).cost) * n for a, n in self.counts.items()))
            if self.found
            else None
        )

    @cached_property
    def mvpop(self) -> MvPOP:
        """The plan with only the orderings that its validity and its defaults need. Each run is a copy."""
        if not self.found:
            raise ValueError(f"there is no plan: the status is {self.status}")
        if len(self._runs) > MAX_COPIES:
            raise ValueError(f"the matrix of {len(self._runs):,} copies is too large; use `runs`")
        return commit_least(self._compiled, self._runs)
