"""HiGHS is slow on integers with a wide range, such as counts in the hundreds. Two ways to spare it those."""

import math
from dataclasses import replace

import pulp

from planner_core.ilp.highs import Expression, Outcome, Request, Variable, range_of
from planner_core.ilp.program import Program

WIDE = 12
REACH = 3


def minimise_roughly(program: Program, objective: Expression, request: Request) -> Outcome:
    """Let wide variables be fractions, then look for integers near them. The solution may not be best."""
    wide = _wide(program)
    if not wide:
        return program.minimise(objective, request)
    rough = program.minimise(objective, replace(request, continuous=wide, on_solution=None))
    if rough.solution is None or rough.unbounded:
        return rough
    ranges = {}
    for variable in wide:
        value, (lower, upper) = round(rough.solution[variable.index]), range_of(variable)
        ranges[variable] = max(lower, value - REACH), min(upper, value + REACH)
    near = program.minimise(objective, replace(request, ranges=ranges, enough=rough.bound))
    return replace(near, bound=rough.bound, unbounded=False)


def minimise_narrowly(program: Program, objective: Expression, request: Request) -> Outcome:
    """First cut each range to what a solution below the cutoff can afford, by its reduced cost."""
    wide = _wide(program)
    if not wide or request.below == math.inf:
        return program.minimise(objective, request)
    linear = program.minimise(objective, replace(request, fractional=True, on_solution=None))
    if linear.bound >= request.below:
        return linear
    ranges = {}
    for variable in wide if linear.reduced_costs else ():
        slope, (lower, upper) = linear.reduced_costs[variable.index], range_of(variable)
        if slope > 1e-3:
            ranges[variable] = lower, min(upper, lower + (request.below - 0.5 - linear.value) // slope)
    return program.minimise(objective, replace(request, ranges=ranges))


def _wide(program: Program) -> list[Variable]:
    return [v for v in program.variables if v.cat == pulp.LpInteger and range_of(v)[1] > WIDE]
