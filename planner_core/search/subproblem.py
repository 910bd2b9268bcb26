"""Builds a smaller problem from pieces of another, for the same search methods to work on."""

from collections.abc import Sequence

from planner_core.compiled import CompiledProblem, Runs
from planner_core.concatenation import MAX_RUNS, Concatenation
from planner_core.objectives import COST
from planner_core.problem import Action, Bounds, Problem
from planner_core.progress import SearchProgress
from planner_core.search.stage import Stage
from planner_core.search.walk import Needs


def subproblem(stage: Stage, pieces: Sequence[Concatenation], goal: Needs) -> Stage:
    """Returns a stage whose actions are the pieces, in order, and whose objective is this stage's weights."""
    actions = [
        Action(
            str(number),
            _register_bounds(piece.needs),
            {str(side // 2): -amount if side % 2 else amount for side, amount in piece.moves.items()},
            stage.criterion.weight_of(piece.runs),
        )
        for number, piece in enumerate(pieces)
    ]
    objectives = [COST] if stage.progress.compiled.criteria else []
    compiled = CompiledProblem(Problem(actions, _register_bounds(goal)), objectives)
    return Stage(SearchProgress(compiled, stage.progress.clock), 0)


def expand_plan(pieces: Sequence[Concatenation], runs: Runs) -> Runs | None:
    """Expands a subproblem's plan into the original actions. Returns `None` if it is too long to store."""
    plain: list[tuple[int, int]] = []
    for number, times in runs:
        body = pieces[number].runs
        if len(body) == 1:
            plain.append((body[0][0], body[0][1] * times))
        elif len(plain) + len(body) * times > MAX_RUNS:
            return None
        else:
            plain += [*body] * times
    return plain


def _register_bounds(needs: Needs) -> dict[str, Bounds]:
    bounds = {
        str(side // 2): Bounds(needs.get(side & ~1), -needs[side | 1] if side | 1 in needs else None)
        for side in needs
    }
    # The goal is made unreachable where a lower bound lies above its upper bound, which `Problem` refuses.
    return {"never": Bounds(1)} if any(both.empty for both in bounds.values()) else bounds
