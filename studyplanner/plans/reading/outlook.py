"""The outlook: what earlier students' records suggest about a plan. Only its owner sees it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, islice

from studyplanner.history.published import outlook
from studyplanner.plans.reading.audited import AuditedVariant

HIDE_COOKIE = "outlook_hidden"
"""The name of the cookie that is set when a student hides the outlook."""


@dataclass(frozen=True)
class PlanOutlook:
    finish: dict[str, str]
    """The names of the terms in which the student would finish: "middle", from "early" to "late"."""
    terms: Sequence[outlook.TermChance]
    risk: outlook.Risk | None
    has_record: bool
    uses_record: bool
    simulated: bool


def outlook_of(audited: AuditedVariant) -> PlanOutlook | None:
    """Returns the outlook. None for a draft, for the copy without grades, or if no forecast is sound."""
    plan, request, advice = audited.plan, audited.request, audited.advice
    if plan is None or audited.gradeless or audited.broken_rules:
        return None
    left = outlook.terms_left(request, plan, advice.outlook)
    chances = outlook.term_chances(request, plan.terms, advice.chance)
    if left is None and not chances:
        return None
    stored = None if audited.has_newer_times else audited.variant.risk
    finish = {"middle": left.terms, "early": left.interval[0], "late": left.interval[1]} if left else {}
    return PlanOutlook(
        finish={key: _nth_term(audited, number) for key, number in finish.items()},
        terms=chances,
        risk=outlook.Risk(**stored) if stored else None,
        has_record=bool(request.student.record),
        uses_record=outlook.known_results(request.student) is not None,
        simulated=advice.simulated,
    )


def _nth_term(audited: AuditedVariant, number: int) -> str:
    """Names the student's nth regular term, not counting terms off."""
    calendar = audited.calendar
    attended = (term for term in count(1) if calendar.is_open(term) and not calendar.is_optional(term))
    return audited.dates.name(next(islice(attended, number - 1, None)))


def rough_percent(chance: float) -> int:
    """Rounds a chance to 5% steps, as it is no more exact than that, and keeps it within 5 to 95."""
    return min(95, max(5, 5 * round(20 * chance)))
