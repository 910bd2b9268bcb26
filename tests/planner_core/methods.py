"""Runs one method of the portfolio by itself. Together they hide each other's faults."""

from itertools import islice

from planner_core import COST
from planner_core.clock import Clock
from planner_core.compiled import CompiledProblem
from planner_core.progress import SearchProgress
from planner_core.search.stage import Stage

AMPLE = 120


def stage_of(problem, start=None):
    stage = Stage(SearchProgress(CompiledProblem(problem, [COST]), Clock(AMPLE)), 0)
    if start is not None:
        stage.progress.offer((problem.position(name), 1) for name in start)
    return stage


def run(method, stage, turns=None, until=lambda: False):
    for _ in () if stage.over() else islice(method(stage), turns):
        if stage.over() or until():
            break
    return stage.progress.result()
