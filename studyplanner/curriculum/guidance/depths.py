"""Works out the fewest terms that each course's chain of prerequisites takes."""

import math
from decimal import Decimal

from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.rules import (
    AtLeast,
    Concurrent,
    CoursesPassed,
    CreditsPassed,
    FromTerm,
    Passed,
    Permission,
    Rule,
)

LONGEST_CHAIN = 30
"""A chain of prerequisites is followed for at most this many steps."""


def prerequisite_depths(programme: Programme, unit: Decimal) -> dict[str, float]:
    """Returns the terms by course. A cycle is cut where it is entered, so codes go in sorted order."""
    depths: dict[str, float] = {}

    def depth(code: str, steps: int) -> float:
        if code not in depths:
            depths[code] = 0
            if (rule := programme.by_code[code].requires) and steps < LONGEST_CHAIN:
                depths[code] = min(LONGEST_CHAIN, wait(rule, steps + 1))
        return depths[code]

    def wait(rule: Rule, steps: int) -> float:
        match rule:
            case Passed(code):
                return depth(code, steps) + programme.by_code[code].duration
            case Concurrent(code):
                return depth(code, steps)
            case AtLeast(count, rules):
                inner = [one for one in rules if rule.is_all or not isinstance(one, Permission)]
                waits = sorted(wait(one, steps + 1) for one in inner)
                return waits[min(count, len(waits)) - 1] if count and waits else 0
            case CreditsPassed(credits):
                return math.ceil(credits / (programme.max_credits or credits or 1))
            case CoursesPassed(count):
                return math.ceil(count * unit / (programme.max_credits or unit))
            case FromTerm(term):
                return term - 1
        return 0

    for code in sorted(programme.by_code):
        depth(code, 0)
    return depths
