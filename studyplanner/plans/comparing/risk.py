"""Finds the course whose fail would cost a plan most. Its delay is searched for as in a what-if."""

import math
from dataclasses import asdict
from typing import Any

from studyplanner.curriculum.explain.budget import Budget
from studyplanner.history.published import outlook
from studyplanner.plans.comparing import what_if
from studyplanner.plans.reading.audited import AuditedVariant


def greatest_risk(audited: AuditedVariant, budget: Budget) -> dict[str, Any]:
    """Returns the greatest risk in the form that `Variant.risk` stores."""
    request, terms = audited.request, audited.laid_out.terms
    budget.probe_work = math.inf

    def delay(course: str, term: int) -> int:
        """Returns the regular terms that failing the course adds, or 0 if that is not proved."""
        failed = AuditedVariant(audited.saved, what_if.fail_planned_course(audited, course, term))
        plan = budget.probe(failed.request, fewest_terms=True)
        if plan.score is None or plan.timed_out:
            return 0
        end = audited.dates.term(failed.dates.position(len(plan.terms)))
        return audited.regular_terms(len(terms), end)

    chances = outlook.term_chances(request, terms, audited.advice.chance)
    risk = outlook.most_at_risk(request, terms, chances, delay)
    return asdict(risk) if risk else {}
