"""Numeric planning with multi-valued partial order plans, after Helal and Lakemeyer (arXiv 2307.14660)."""

from planner_core.components import components_of
from planner_core.errors import PrecisionError, ProblemError, UnboundedError
from planner_core.objectives import COST, DEFAULTS, LENGTH, SPECIFICATION_4, Objective
from planner_core.problem import Action, Bounds, Default, Problem
from planner_core.result import Result, Status
from planner_core.solver import solve

__all__ = [
    "COST",
    "DEFAULTS",
    "LENGTH",
    "SPECIFICATION_4",
    "Action",
    "Bounds",
    "Default",
    "Objective",
    "PrecisionError",
    "Problem",
    "ProblemError",
    "Result",
    "Status",
    "UnboundedError",
    "components_of",
    "solve",
]
