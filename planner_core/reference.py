"""The paper's fixed and relaxed problem as printed, with its mistakes corrected, and its choices for Φ."""

from collections import Counter
from collections.abc import Mapping
from enum import StrEnum

from planner_core.clock import DEFAULT_TIME_LIMIT, Clock
from planner_core.compiled import CompiledProblem
from planner_core.ilp.highs import Settings
from planner_core.ilp.matrix import MatrixModel
from planner_core.mvpop import MvPOP
from planner_core.objectives import LENGTH, Objective
from planner_core.problem import Problem

DEFAULT_CAP = 20


class Phi(StrEnum):
    """The rule (Φ) by which Algorithm 1 picks the actions that get another ordered copy."""

    BREADTH_FIRST = "breadth-first"
    """Picks one of the actions with the fewest copies (Specification 1)."""
    VIOLATING = "violating"
    """Picks an action with the fewest copies among those that can violate a precondition or a default."""
    THREATS = "threats"
    """Picks the actions that cause a threat in a minimal relaxed solution (Specification 2).

    That solution may be a dead end, so every third round is VIOLATING, as is a round without threats.
    """


def solve_fixed(
    problem: Problem,
    copies: Mapping[str, int] | None = None,
    *,
    objective: Objective = LENGTH,
    relaxed: bool = False,
    cap: int = DEFAULT_CAP,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> MvPOP | None:
    """Returns a best MvPOP over `copies` (μ, 1 where not given) that satisfies Theorem 1 (Definition 10).

    With `relaxed`, incomparable occurrences are ignored (Definition 12). `None` says that there is no such
    MvPOP *in which each copy occurs at most `cap` times*. Raises `TimeoutError` if time runs out first.
    """
    compiled, clock = CompiledProblem(problem, [objective]), Clock(time_limit)
    numbers = Counter(range(compiled.goal))
    for name, number in (copies or {}).items():
        numbers[problem.position(name)] = number
    model = MatrixModel(compiled, list(numbers.elements()), [cap] * compiled.goal, clock, relaxed=relaxed)
    outcome = model.program.minimise(model.objective(compiled.criteria[0]), Settings(clock))
    if outcome.bound < outcome.value - 0.5:
        clock.check()
    return None if outcome.solution is None else model.mvpop(outcome.solution)
