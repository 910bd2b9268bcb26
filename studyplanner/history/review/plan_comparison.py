"""Finds how publishing the draft would change the plan of a student who starts now."""

from collections.abc import Callable
from typing import Any

from django.conf import settings

from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.search import propose
from studyplanner.history.locking import state_of
from studyplanner.history.published.advice import current_advice
from studyplanner.history.review.publishing import draft_defaults


def compare(programme: Programme, cancelled: Callable[[], bool]) -> dict[str, Any]:
    rules = regulations(programme)
    student = student_from_data({}, rules)

    def planned(defaults: tuple[Default, ...]) -> dict[str, Any]:
        request = Request(rules, student, defaults)
        plan = propose(request, time_limit=settings.SEARCH_SECONDS, cancelled=cancelled)
        return {"status": plan.status, "schedule": plan.schedule}

    state = state_of(programme)
    published = current_advice(programme).defaults
    draft = draft_defaults(programme)
    before = planned(published)
    return {"state": state, "before": before, "after": before if draft == published else planned(draft)}
