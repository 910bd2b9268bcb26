"""Finds other plans that really differ from a given one, and what each gains and loses."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from typing import Any

from studyplanner.curriculum.audit import Audit, Auditor
from studyplanner.curriculum.describe import courses_text, credits_text, join_words, terms_text
from studyplanner.curriculum.encoding.preparing import FEWEST_CHANGES
from studyplanner.curriculum.explain.area_names import area_names
from studyplanner.curriculum.explain.budget import Budget, Cancelled
from studyplanner.curriculum.explain.schedules import Change, differences, runs
from studyplanner.curriculum.formats import plan_to_data
from studyplanner.curriculum.plan import Plan, Request, Schedule
from studyplanner.curriculum.search.planning import best_plan
from studyplanner.translation import gettext as _
from studyplanner.translation import ngettext

MOST_ALTERNATIVES = 2
WORK_FOR_ONE = 3.0
PACKING_MARGIN = Decimal("1.1")


@dataclass(frozen=True)
class Alternative:
    title: str
    plan: Plan
    trades: tuple[str, ...]
    differences: tuple[Change, ...]


def alternatives(
    request: Request, plan: Plan, *, time_limit: float = 10.0, cancelled: Cancelled = None
) -> tuple[Alternative, ...]:
    """Returns up to two plans beside `plan`. Each obeys every wish of the request."""
    if not runs(plan.schedule):
        return ()
    budget, auditor = Budget(time_limit, cancelled), Auditor(request)
    base = auditor.audit(plan.schedule)
    found: list[Alternative] = []
    for title, variant, same_question in _varied_requests(request, base):
        if len(found) == MOST_ALTERNATIVES or budget.expired():
            break
        known = [plan.schedule, *(other.plan.schedule for other in found)]
        unlike = known if same_question else []
        other = best_plan(variant, budget.part(WORK_FOR_ONE), unlike=unlike)
        if other.score is None or not all(_really_differ(other.schedule, schedule) for schedule in known):
            continue
        # The plan was made for a narrower request, so its audit and its proofs are redone for this one.
        audit = auditor.audit(other.schedule)
        if audit.valid:
            shortest = "terms" in plan.proved and len(other.terms) == len(plan.terms)
            other = replace(other, status="feasible", proved=("terms",) if shortest else ())
            changes = differences(plan.schedule, other.schedule)
            found.append(Alternative(title, other, tuple(_trade_off_texts(base, audit, changes)), changes))
    return tuple(found)


def tracks(
    request: Request, plan: Plan, area: str, *, time_limit: float = 10.0, cancelled: Cancelled = None
) -> tuple[Alternative, ...]:
    """Returns a plan for each specialisation in `area` that has one, titled with its name."""
    budget, student = Budget(time_limit, cancelled), request.student
    parts = next((own.parts for own in request.programme.areas() if own.name == area), ())
    names = [part.name for part in parts if part.name not in student.specialisation]
    base = Auditor(request).audit(plan.schedule)
    found = []
    for name in names:
        if budget.expired():
            break
        variant = replace(request, student=replace(student, specialisation=(*student.specialisation, name)))
        other = best_plan(variant, budget.part(WORK_FOR_ONE))
        if other.score is not None:
            changes = differences(plan.schedule, other.schedule)
            trades = _trade_off_texts(base, Auditor(variant).audit(other.schedule), changes)
            found.append(Alternative(name, other, tuple(trades), changes))
    return tuple(found)


def alternatives_to_data(found: Iterable[Alternative]) -> list[dict[str, Any]]:
    return [
        {
            "title": alternative.title,
            "trades": list(alternative.trades),
            "differences": [asdict(change) for change in alternative.differences],
            "plan": plan_to_data(alternative.plan),
        }
        for alternative in found
    ]


def _varied_requests(request: Request, base: Audit) -> Iterator[tuple[str, Request, bool]]:
    """Yields changed requests first, as their plans differ for a reason; then asks for any other plan."""
    student = request.student
    for name in _untaken_specialisations(request, base)[:1]:
        chosen = replace(student, specialisation=(*student.specialisation, name))
        title = _("With {area}").format(area=area_names(request.programme)[name])
        yield title, replace(request, student=chosen), False
    if lighter := _lighter_load_request(request, base):
        yield _("Lighter terms"), lighter, False
    # A plan that is only meant to differ must not graduate later, which would gain nothing.
    as_short = replace(request, student=replace(student, max_terms=base.score.terms))
    yield _("Another way"), as_short, True
    yield _("Yet another way"), as_short, True


def _untaken_specialisations(request: Request, base: Audit) -> list[str]:
    """Returns the specialisations that the plan does not take, where the student left the choice open."""
    return [
        part.name
        for area in request.programme.areas()
        if area.choose
        and sum(part.name in request.student.specialisation for part in area.parts) < area.choose
        if any(inner.name in base.areas for inner in area.walk())
        for part in area.parts
        if not any(inner.name in base.areas for inner in part.walk())
    ]


def _lighter_load_request(request: Request, base: Audit) -> Request | None:
    """Returns a request that spreads the credits over one more term, with a tenth to spare for packing."""
    student, score = request.student, base.score
    working = sum(1 for term in base.terms if term.courses or term.continuing)
    largest = max(request.programme.by_code[code].credits for term in base.terms for code in term.courses)
    cap = max(largest, Decimal(math.ceil(score.credits / (working + 1) * PACKING_MARGIN)))
    if cap >= score.peak:
        return None
    caps = {term: min(own, cap) for term, own in student.term_credits.items()}
    return replace(request, student=replace(student, max_credits=cap, term_credits=caps))


def _really_differ(one: Schedule, other: Schedule) -> bool:
    return len(differences(one, other)) >= min(FEWEST_CHANGES, len(runs(other)))


def _trade_off_texts(base: Audit, other: Audit, changes: tuple[Change, ...]) -> Iterator[str]:
    old, new = base.score, other.score
    if new.terms == old.terms:
        yield _("The same graduation date")
    else:
        text = _("{terms} longer") if new.terms > old.terms else _("{terms} shorter")
        yield text.format(terms=terms_text(abs(new.terms - old.terms)))
    if new.credits != old.credits:
        text = _("{credits} more") if new.credits > old.credits else _("{credits} less")
        yield text.format(credits=credits_text(abs(new.credits - old.credits)))
    if new.peak != old.peak:
        text = _("The heaviest term has {new} instead of {old}")
        yield text.format(new=credits_text(new.peak), old=credits_text(old.peak))
    yield from _advice_trade_off_text(base, other)
    if joined := [name for name in other.areas if name not in base.areas]:
        yield _("Counts toward {areas}").format(areas=join_words(joined, "and"))
    if added := sum(change.before is None for change in changes):
        yield _("{courses} not in your plan").format(courses=courses_text(added))
    if moved := sum(change.before is not None and change.after is not None for change in changes):
        yield _("{courses} in another term").format(courses=courses_text(moved))


def _advice_trade_off_text(base: Audit, other: Audit) -> Iterator[str]:
    old, new = (sum(not advice.met for advice in audit.advice) for audit in (base, other))
    if new != old:
        text = ngettext(
            "Misses {new} piece of advice instead of {old}",
            "Misses {new} pieces of advice instead of {old}",
            new,
        )
        yield text.format(new=new, old=old)
    elif other.score.shortfall > base.score.shortfall:
        yield _("Further from the usual path")
    elif other.score.shortfall < base.score.shortfall:
        yield _("Closer to the usual path")
