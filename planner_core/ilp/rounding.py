"""Two ways to spare HiGHS integers with a wide range, such as counts in the hundreds, on which it is slow."""

import math
from dataclasses import replace

from planner_core.ilp.highs import Expression, IlpOutcome, Settings, variable_range
from planner_core.ilp.program import Program

WIDE_RANGE = 12
ROUNDING_RADIUS = 3


def minimise_roughly(program: Program, objective: Expression, settings: Settings) -> IlpOutcome:
    """Solves with wide integers as fractions, then seeks integers nearby. The result may not be optimal."""
    wide = program.integers_above(WIDE_RANGE)
    if not wide:
        return program.minimise(objective, settings)
    rough = program.minimise(objective, replace(settings, continuous=wide, on_solution=lambda _: None))
    if rough.solution is None or rough.unbounded:
        return rough
    ranges = {}
    for variable in wide:
        value, (lower, upper) = round(rough.solution[variable.index]), variable_range(variable)
        ranges[variable] = max(lower, value - ROUNDING_RADIUS), min(upper, value + ROUNDING_RADIUS)
    near = program.minimise(objective, replace(settings, ranges=ranges, enough=rough.bound))
    return replace(near, bound=rough.bound, unbounded=False)


def minimise_narrowly(program: Program, objective: Expression, settings: Settings) -> IlpOutcome:
    """Solves exactly, after using reduced costs to cut each wide range to what the cutoff allows."""
    wide = program.integers_above(WIDE_RANGE)
    if not wide or settings.below == math.inf:
        return program.minimise(objective, settings)
    linear = program.minimise(objective, replace(settings, fractional=True, on_solution=lambda _: None))
    if linear.bound >= settings.below:
        return linear
    ranges = {}
    for variable in wide if linear.reduced_costs else ():
        slope, (lower, upper) = linear.reduced_costs[variable.index], variable_range(variable)
        if slope > 1e-3:
            ranges[variable] = lower, min(upper, lower + (settings.below - 0.5 - linear.value) // slope)
    return program.minimise(objective, replace(settings, ranges=ranges))
