"""Finds which courses each planned course waits for, from the engine's least-committing MvPOP."""

import math
from collections.abc import Collection
from dataclasses import replace

from planner_core.clock import Clock
from studyplanner.curriculum.encoding.instance import Instance, Run
from studyplanner.curriculum.encoding.problems import encode_order

NEVER_IMPROVED = 10**18


def waits_for(instance: Instance, runs: Collection[Run], terms: int) -> dict[str, tuple[str, ...]]:
    """Returns the courses that each course waits for. Only the plan's runs are encoded, so it is quick."""
    starts: dict[int, tuple[int, ...]] = {}
    for number, term in sorted(runs):
        starts[number] = (*starts.get(number, ()), term)
    options = {number: instance.options[number] for number in starts}
    encoding = encode_order(replace(instance, options=options, starts=starts, limits=instance.limits[:terms]))
    # The runs are fixed, so there is nothing to improve. The objective says which defaults must stay met.
    objective = encoding.objective("shortfall", at_least=NEVER_IMPROVED)
    result = encoding.solve([objective], Clock(math.inf), start=runs)
    waits: dict[str, dict[str, None]] = {}
    for (earlier, _), (later, _) in encoding.orders(result) if result and result.found else ():
        if options[earlier].code != options[later].code:
            waits.setdefault(options[later].code, {})[options[earlier].code] = None
    return {code: tuple(earlier) for code, earlier in waits.items()}
