"""The fail that would cost a plan most. Its delay is searched for, as that of its what-if is."""

import math
from dataclasses import asdict
from typing import Any

from studyplanner.curriculum.explain.budget import Budget
from studyplanner.history.published import outlook
from studyplanner.plans.comparing import what_if
from studyplanner.plans.reading.audited import AuditedVariant


def greatest_risk(audited: AuditedVariant, budget: Budget) -> dict[str, Any]:
    """As `Variant.risk` holds it."""
    request, terms = audited.request, audited.laid_out.terms
    budget.probe_work = math.inf

    def delay(course: str, term: int) -> int:
        """0 unless it is proved."""
        failed = AuditedVariant(audited.saved, what_if.fail(audited, course, term))
        plan = budget.probe(failed.request, fewest_terms=True)
        if plan.score is None or plan.timed_out:
            return 0
        end = audited.dates.term(failed.dates.position(len(plan.terms)))
        return audited.regular_terms(len(terms), end)

    chances = outlook.term_chances(request, terms, audited.advice.chance)
    risk = outlook.most_at_risk(request, terms, chances, delay)
    return asdict(risk) if risk else {}
