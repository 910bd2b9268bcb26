"""Answers a request in full: with a plan, or with the reason why there is none and the ways out."""

from collections.abc import Callable
from dataclasses import replace

from studyplanner.curriculum.explain.budget import Budget, Cancelled
from studyplanner.curriculum.plan import EarlierPlan, Plan, Request, Schedule
from studyplanner.curriculum.search.planning import best_plan

CONFLICT_WORK = 5.0
"""Finding the conflict may use at most this much work, so that a hard one leaves time for the fixes."""


def plan_degree(
    request: Request,
    *,
    time_limit: float = 10.0,
    on_plan: Callable[[Plan], None] | None = None,
    cancelled: Cancelled = None,
    near: Schedule | None = None,
    keep: bool = False,
    earlier: EarlierPlan | None = None,
) -> Plan:
    """Searches for the best plan. If none exists, the result has the conflict and its fixes."""
    budget = Budget(time_limit, cancelled)
    plan = best_plan(request, budget, on_plan, near, keep=keep, earlier=earlier)
    if plan.status != "impossible":
        return plan

    from studyplanner.curriculum.explain.needed_seasons import needed_seasons
    from studyplanner.curriculum.explain.why_not.conflict import smallest_conflict
    from studyplanner.curriculum.explain.why_not.fixes import find_fixes, fix_using_seasons
    from studyplanner.curriculum.explain.why_not.wording import conflict_lines

    needs = needed_seasons(request.programme, request.student)
    known = fix_using_seasons(request, [need.season for need in needs], budget)
    conflict = smallest_conflict(request, budget.part(CONFLICT_WORK), needs)
    fixes = find_fixes(request, conflict, budget, known)
    lines = conflict_lines(request, conflict, needs)
    return replace(plan, conflict=lines, fixes=fixes, timed_out=budget.timed_out, seconds=budget.elapsed)
