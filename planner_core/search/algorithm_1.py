"""The paper's Algorithm 1 as printed, on the full matrix, with its mistakes corrected."""

from collections import Counter
from dataclasses import replace
from itertools import count

from planner_core.compiled import CompiledProblem
from planner_core.ilp.highs import Settings
from planner_core.ilp.matrix import MAX_COPIES, MatrixModel
from planner_core.ilp.program import MAX_BIG_M
from planner_core.objectives import LENGTH
from planner_core.reference import DEFAULT_CAP, Phi
from planner_core.search.bounding import RelaxationBounds
from planner_core.search.interleaving import EffortShare
from planner_core.search.stage import SearchMethod, Stage
from planner_core.violation import flaws

NODES = 1000


def algorithm_1(stage: Stage, phi: Phi) -> SearchMethod:
    """Runs the paper's Algorithm 1. It goes on after the first plan, as more copies may be cheaper."""
    copies = Counter(stage.progress.limits.usable)
    for round_number in count(1):
        if copies.total() > MAX_COPIES:
            return
        yield _solve_round(stage, copies, round_number)
        copies.update(_actions_to_copy(stage, phi, copies, round_number))


def reference_methods(stage: Stage, phi: Phi) -> dict[SearchMethod, EffortShare]:
    """Returns the paper's two methods: Algorithm 1 finds plans, and the relaxed problem bounds them."""
    methods = RelaxationBounds(stage, find_plans=False).run(), algorithm_1(stage, phi)
    return dict.fromkeys(methods, EffortShare(1, 1))


def _solve_round(stage: Stage, copies: Counter[int], round_number: int) -> float:
    progress, derived = stage.progress, stage.caps()
    caps = _guess_caps(stage, round_number)
    model = MatrixModel(progress.compiled, list(copies.elements()), caps, progress.clock)
    settings = stage.settings(NODES * round_number)
    settings = replace(settings, on_solution=lambda found: progress.offer(model.runs(found)))
    outcome = model.program.minimise(stage.objective(model), settings)
    if outcome.solution is not None:
        progress.offer(model.runs(outcome.solution))
    # By Lemma 1 the bound holds for all plans if no cap is guessed and each harmful occurrence has a copy.
    if all(caps[a] == derived[a] for a in copies) and all(
        copies[a] >= caps[a] for a in _violating_actions(stage)
    ):
        stage.prove(outcome.bound)
    return model.program.effort


def _guess_caps(stage: Stage, round_number: int) -> list[float]:
    guess = max([DEFAULT_CAP // 2, *stage.relaxed_counts.values()]) * (1 + round_number)
    return [min(cap, guess, MAX_BIG_M) for cap in stage.caps()]


def _actions_to_copy(stage: Stage, phi: Phi, copies: Counter[int], round_number: int) -> list[int]:
    """Picks the actions that get another copy (Φ). None gets more copies than it can have occurrences."""
    caps = stage.caps()
    if phi is Phi.THREATS and round_number % 3:
        threats = [a for a in _threatening_actions(stage, copies, round_number) if copies[a] < caps[a]]
        if threats:
            return threats
    candidates = copies if phi is Phi.BREADTH_FIRST else _violating_actions(stage)
    return sorted((a for a in candidates if copies[a] < caps[a]), key=copies.__getitem__)[:1]


def _violating_actions(stage: Stage) -> list[int]:
    """Returns the actions that can violate a need and share a component. A lone one needs no second copy."""
    compiled, components = stage.progress.compiled, stage.progress.components
    watched = {side for action in components.rank for side in compiled.watched[action]}
    shared = (action for action in stage.progress.limits.usable if not components.is_single(action))
    return [action for action in shared if any(side ^ 1 in watched for side in compiled.moves[action])]


def _threatening_actions(stage: Stage, copies: Counter[int], round_number: int) -> list[int]:
    progress, problem = stage.progress, stage.progress.compiled.problem
    compiled, caps = CompiledProblem(problem, [LENGTH]), _guess_caps(stage, round_number)
    model = MatrixModel(compiled, list(copies.elements()), caps, progress.clock, relaxed=True)
    length = model.objective(compiled.criteria[0])
    outcome = model.program.minimise(length, Settings(progress.clock, nodes=NODES))
    if outcome.solution is None:
        return []
    mvpop = model.mvpop(outcome.solution)
    return sorted({problem.position(mvpop.copies[a]) for flaw in flaws(problem, mvpop) for a in flaw.threats})
