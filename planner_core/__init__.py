"""Numeric planning with multi-valued partial order plans, after Helal and Lakemeyer (arXiv 2307.14660)."""

from planner_core.clock import DEFAULT_TIME_LIMIT
from planner_core.components import components_of
from planner_core.errors import PddlError, PrecisionError, ProblemError, UnboundedError
from planner_core.mvpop import MvPOP
from planner_core.objectives import COST, DEFAULTS, LENGTH, SPECIFICATION_4, Objective
from planner_core.pddl_solver import solve_pddl
from planner_core.problem import Action, Bounds, Default, Problem
from planner_core.reference import Phi, solve_fixed
from planner_core.result import Result, Status
from planner_core.solver import solve
from planner_core.violation import (
    ProblemClass,
    classify,
    flaws,
    longest_cycle,
    satisfies_theorem_1,
    violates,
    violation_matrix,
)

__all__ = [
    "COST",
    "DEFAULTS",
    "DEFAULT_TIME_LIMIT",
    "LENGTH",
    "SPECIFICATION_4",
    "Action",
    "Bounds",
    "Default",
    "MvPOP",
    "Objective",
    "PddlError",
    "Phi",
    "PrecisionError",
    "Problem",
    "ProblemClass",
    "ProblemError",
    "Result",
    "Status",
    "UnboundedError",
    "classify",
    "components_of",
    "flaws",
    "longest_cycle",
    "satisfies_theorem_1",
    "solve",
    "solve_fixed",
    "solve_pddl",
    "violates",
    "violation_matrix",
]
