"""The model that anyone would write first: a binary for each course and term, in PuLP, solved by CBC.

It knows what a Curricular Analytics file can say, and defaults of the form "take this after that".
"""

import math
import time
import warnings
from itertools import product

import pulp

from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.requisites import necessary_requisites
from studyplanner.curriculum.rules import Concurrent


def plain_score(request: Request, time_limit: float) -> tuple[float, ...] | None:
    """Terms, shortfall and peak. Horizons are tried upward from the bound that the credits give."""
    cap, deadline = request.student.max_credits, time.perf_counter() + time_limit
    assert cap is not None
    fewest = math.ceil(sum(course.credits for course in request.programme.courses) / cap)
    for horizon in range(fewest, request.student.max_terms + 1):
        model, shortfall, peak = _model(request, horizon, float(cap))
        if _minimise(model, shortfall, deadline):
            score = (horizon, round(shortfall.value()), round(peak.value(), 3))
            model += shortfall <= score[1]
            return (*score[:2], round(peak.value(), 3)) if _minimise(model, 1 * peak, deadline) else score
    return None


def _minimise(model: pulp.LpProblem, objective: pulp.LpAffineExpression, deadline: float) -> bool:
    if (seconds := deadline - time.perf_counter()) <= 0:
        return False
    model.setObjective(objective)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        model.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=seconds))
    return model.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)


def _model(
    request: Request, horizon: int, cap: float
) -> tuple[pulp.LpProblem, pulp.LpAffineExpression, pulp.LpVariable]:
    courses, terms = request.programme.courses, range(1, horizon + 1)
    model = pulp.LpProblem()
    take = {
        (course.code, term): model.add_variable(f"take_{number}_{term}", cat=pulp.LpBinary)
        for number, course in enumerate(courses)
        for term in terms
    }

    def by(code: str, last: int) -> pulp.LpAffineExpression:
        return pulp.lpSum(take[code, term] for term in range(1, last + 1))

    peak = model.add_variable("peak", 0, cap)
    for term in terms:
        model += pulp.lpSum(float(course.credits) * take[course.code, term] for course in courses) <= peak
    for course in courses:
        model += by(course.code, horizon) == 1
        for rule, term in product(necessary_requisites(course.requires), terms):
            model += take[course.code, term] <= by(
                rule.course, term if isinstance(rule, Concurrent) else term - 1
            )
        for other, term in product(course.together, terms):
            model += take[course.code, term] == take[other, term]
    prices = [
        abs(term - course.usual_term) * take[course.code, term]
        for course in courses
        for term in terms
        if course.usual_term is not None
    ]
    for number, default in enumerate(request.defaults):
        assert default.other is not None
        missed = model.add_variable(f"missed_{number}", cat=pulp.LpBinary)
        for term in terms:
            model += take[default.course, term] <= by(default.other, term - 1) + missed
        prices.append(default.rho * missed)
    return model, pulp.lpSum(prices), peak
