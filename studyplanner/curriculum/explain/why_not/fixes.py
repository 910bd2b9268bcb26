"""Finds the smallest changes of wishes that make an impossible request possible, and tries each out."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from studyplanner.curriculum.describe import join_words
from studyplanner.curriculum.explain.budget import Budget
from studyplanner.curriculum.explain.why_not.concessions import (
    ApprovalLevel,
    Concession,
    Softenings,
    approved_clashes,
    concession_steps,
    nearby_pins,
    retake_concession,
    single_fuller_terms,
)
from studyplanner.curriculum.explain.why_not.conflict import Conflict
from studyplanner.curriculum.explain.why_not.demands import (
    CREDIT_CAP,
    Demand,
    Kind,
    load_limits,
    wish_demands,
)
from studyplanner.curriculum.plan import Fix, Request

MOST_FIXES = 6
MOST_PINS_TRIED = 8
MOST_TERMS_TRIED = 12


def fix_using_seasons(request: Request, seasons: Sequence[str], budget: Budget) -> Fix | None:
    """Returns the fix of using these optional seasons, if that gives a plan. It needs no conflict."""
    concessions: list[Concession] = []
    for season in seasons:
        concessions += concession_steps(
            _apply_concessions(request, concessions), Demand(Kind.OPTIONAL, item=season)
        )
    return _verified_fix(request, concessions, budget) if concessions else None


def find_fixes(
    request: Request, conflict: Conflict, budget: Budget, known: Fix | None = None
) -> tuple[Fix, ...]:
    """Returns the fixes, `known` among them. There are none only if all are ruled out or time is up."""
    fixes = _ranked_fixes(request, conflict, budget, known)
    if not fixes and budget.has_given_up:
        budget.probe_work = math.inf
        return _ranked_fixes(request, conflict, budget, known)
    return fixes


def _ranked_fixes(request: Request, conflict: Conflict, budget: Budget, known: Fix | None) -> tuple[Fix, ...]:
    """Returns single changes that help, the likeliest to be granted first, or else one minimal set.

    Any change that helps must touch this conflict, whatever other conflicts there are.
    """
    options = [(demand, steps) for demand in conflict.demands if (steps := concession_steps(request, demand))]
    options += [(Demand(Kind.TIMES), [one]) for one in approved_clashes(request, conflict.demands)]
    options.sort(key=lambda entry: entry[1][0].approval)
    found = {known.text: (ApprovalLevel.NOTHING, known)} if known else {}
    for demand, steps in options:
        if budget.expired() or len(found) >= MOST_FIXES:
            break
        if known and known.student == steps[0].applied_to(request.student):
            continue
        for concession, fix in _fixes_of(request, demand, steps, budget):
            found[fix.text] = concession.approval, fix
    if not found and options and (concessions := _several_concessions(request, budget)):
        combined = _verified_fix(request, concessions, budget)
        return (combined,) if combined else ()
    ranked = sorted(found.values(), key=lambda entry: entry[0])
    granted = (fix for level, fix in ranked if level < ApprovalLevel.TOO_MUCH or level == ranked[0][0])
    return tuple(granted)[:MOST_FIXES]


def _fixes_of(
    request: Request, demand: Demand, steps: Softenings, budget: Budget
) -> Iterator[tuple[Concession, Fix]]:
    if demand.kind is Kind.HORIZON:
        # One search for the fewest terms finds the smallest extension, so no bisection is needed.
        if loosest := _verified_fix(request, steps[-1:], budget):
            least = next(step for step in steps if step.changes["max_terms"] >= loosest.terms)
            yield least, _make_fix(request, [least], loosest.terms)
        return
    concession = steps[0] if len(steps) == 1 else _smallest_concession(request, steps, budget)
    if concession and (fix := _verified_fix(request, [concession], budget)):
        gentler = _smaller_change(request, demand, budget)
        if gentler and (gentler_fix := _verified_fix(request, [gentler], budget)):
            yield gentler, gentler_fix
        yield concession, fix


def _smaller_change(request: Request, demand: Demand, budget: Budget) -> Concession | None:
    """Returns a milder fix for a demand that is in the way: a moved pin, a retake or one fuller term."""
    found: Iterable[Concession | None] = ()
    if demand.name == "pinned":
        is_done = demand.course in request.student.passed.difference(request.student.retake)
        pins = [retake_concession(request, [demand.course])] if is_done else []
        pins += islice(nearby_pins(request, demand.course), MOST_PINS_TRIED)
        found = (
            concession
            for concession in pins
            if _has_valid_plan(_apply_concessions(request, [concession]), budget)
        )
    elif demand == CREDIT_CAP:
        terms = islice(single_fuller_terms(request), MOST_TERMS_TRIED)
        found = (_smallest_concession(request, steps, budget) for steps in terms)
    return next(filter(None, found), None)


def _smallest_concession(request: Request, steps: Softenings, budget: Budget) -> Concession | None:
    """Returns the smallest of the concessions that gives a plan, found by bisection."""

    def works(concession: Concession) -> bool:
        return _has_valid_plan(_apply_concessions(request, [concession]), budget)

    if not steps or not works(steps[-1]):
        return None
    return steps[bisect_left(steps, True, hi=len(steps) - 1, key=works)]


def _several_concessions(request: Request, budget: Budget) -> list[Concession]:
    """Gives up every wish, takes back each that can stay, then softens the rest no more than needed."""
    given_up = [Demand(Kind.HORIZON), *load_limits(request)[::-1], *wish_demands(request)[::-1]]
    if not _has_valid_plan(_request_without_demands(request, given_up), budget):
        return []
    for demand in tuple(given_up):
        others = [other for other in given_up if other != demand]
        if _has_valid_plan(_request_without_demands(request, others), budget):
            given_up = others
    concessions: list[Concession] = []
    for place, demand in enumerate(given_up):
        so_far = _apply_concessions(request, concessions)
        loose = _request_without_demands(so_far, given_up[place + 1 :])
        softest = _smallest_concession(loose, concession_steps(loose, demand), budget)
        # The step is looked up again in the actual request, so that it carries no other change along.
        steps = concession_steps(so_far, demand)
        concessions += [step for step in steps if softest and step.text == softest.text] or steps[-1:]
    return concessions


def _request_without_demands(request: Request, demands: Iterable[Demand]) -> Request:
    for demand in demands:
        request = _apply_concessions(request, concession_steps(request, demand)[-1:])
    return request


def _apply_concessions(request: Request, concessions: Iterable[Concession]) -> Request:
    student = request.student
    for concession in concessions:
        student = concession.applied_to(student)
    return replace(request, student=student, defaults=())


def _has_valid_plan(request: Request, budget: Budget) -> bool:
    return budget.probe(request).score is not None


def _verified_fix(request: Request, concessions: Sequence[Concession], budget: Budget) -> Fix | None:
    score = budget.probe(_apply_concessions(request, concessions), fewest_terms=True).score
    return None if score is None else _make_fix(request, concessions, score.terms)


def _make_fix(request: Request, concessions: Sequence[Concession], terms: int) -> Fix:
    text = join_words([concession.text for concession in concessions], "and")
    return Fix(text[0].upper() + text[1:], _apply_concessions(request, concessions).student, terms)
