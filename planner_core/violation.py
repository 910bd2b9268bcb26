"""Finds which actions can break each other's preconditions (Definitions 8 and 9), and checks Theorem 1."""

from collections import defaultdict
from enum import StrEnum
from typing import Literal, NamedTuple

import numpy as np

from planner_core.components import strongly_connected
from planner_core.mvpop import Matrix, MvPOP
from planner_core.problem import Action, Problem

Side = Literal["lower", "upper"]
_SIGNS: dict[Side, int] = {"lower": 1, "upper": -1}


class ProblemClass(StrEnum):
    """A problem's class, by the longest cycle of violations among its actions (Definitions 11 and 15)."""

    NIAP = "nIAP"
    """No action violates a precondition of any action."""
    ACYCLIC = "0-IAP"
    SELF_ONLY = "1-IAP"
    CYCLIC = "k-IAP"
    """Some cycle of violations has several actions. `longest_cycle` gives its length, k."""


class Flaw(NamedTuple):
    """A bound of a copy, or of the goal, that fails in the worst case of Theorem 1."""

    copy: int
    register: str
    side: Side
    threats: tuple[int, ...]
    """The copies whose unordered occurrences can violate the bound."""


def violates(a: Action, b: Action) -> bool:
    """Whether an effect of action a moves a register against a bound of action b (a ∼ b)."""
    return any(
        _precondition_bound(b, x, side) is not None and _harms(a, x, side) for x in b.pre for side in _SIGNS
    )


def classify(problem: Problem) -> ProblemClass:
    edges = _violating_pairs(problem)
    if not edges:
        return ProblemClass.NIAP
    if any(len(group) > 1 for group in strongly_connected(range(len(problem.actions)), edges)):
        return ProblemClass.CYCLIC
    return ProblemClass.SELF_ONLY if any(a == b for a, b in edges) else ProblemClass.ACYCLIC


def longest_cycle(problem: Problem) -> int:
    """Returns the length of the longest cycle of violations (k). NP-hard, so slow for dozens of violators."""
    import networkx  # Slow to load, and a plan does not need it.

    graph, longest = networkx.DiGraph(_violating_pairs(problem)), 0
    for group in networkx.strongly_connected_components(graph):
        for cycle in networkx.simple_cycles(graph.subgraph(group)):
            longest = max(longest, len(cycle))
            if longest >= len(group):
                break
    return longest


def violation_matrix(problem: Problem, mvpop: MvPOP, register: str, side: Side) -> Matrix:
    """Returns I∘x: how many unordered occurrences of each copy a can violate this bound of each copy b."""
    actions = _actions_with_goal(problem, mvpop)
    bounded = np.array([_precondition_bound(b, register, side) is not None for b in actions])
    harmful = np.array([_harms(a, register, side) for a in actions])
    violations: Matrix = mvpop.incomparable * np.outer(bounded, harmful)
    return violations


def flaws(problem: Problem, mvpop: MvPOP) -> list[Flaw]:
    """Returns the bounds that fail in the worst case of Theorem 1, S₀ + (P + I∘x)Σ ∘ Π∘."""
    actions = _actions_with_goal(problem, mvpop)
    found = []
    for register in dict.fromkeys(x for action in actions for x in action.pre):
        movers = [copy for copy, action in enumerate(actions) if action.effect.get(register)]
        effects = np.array([actions[copy].effect[register] for copy in movers], dtype=object)
        for side, sign in _SIGNS.items():
            violations = violation_matrix(problem, mvpop, register, side)
            for copy, action in enumerate(actions):
                if (bound := _precondition_bound(action, register, side)) is None:
                    continue
                moved = (mvpop.matrix[copy, movers] + violations[copy, movers]) @ effects
                if sign * (problem.initial.get(register, 0) + moved - bound) < 0:
                    found.append(Flaw(copy, register, side, tuple(np.flatnonzero(violations[copy]).tolist())))
    return found


def satisfies_theorem_1(problem: Problem, mvpop: MvPOP) -> bool:
    """Whether Theorem 1 holds, in which case every linearization is a plan. The converse is false."""
    return not flaws(problem, mvpop)


def _actions_with_goal(problem: Problem, mvpop: MvPOP) -> list[Action]:
    return [*map(problem.action, mvpop.copies), problem.goal_action]


def _precondition_bound(action: Action, register: str, side: Side) -> int | None:
    return getattr(action.pre.get(register), side, None)


def _harms(action: Action, register: str, side: Side) -> bool:
    return _SIGNS[side] * action.effect.get(register, 0) < 0


def _violating_pairs(problem: Problem) -> list[tuple[int, int]]:
    """Returns the positions of each pair of actions of which the first violates the second."""
    actions, readers = problem.actions, defaultdict(list)
    for b, action in enumerate(actions):
        for register in action.pre:
            readers[register].append(b)
    related = {(a, b) for a, action in enumerate(actions) for x in action.effect for b in readers[x]}
    return [(a, b) for a, b in sorted(related) if violates(actions[a], actions[b])]
