"""Counts how many students' saved plans have each course in the coming terms."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Max
from django.utils import timezone

from mining import privacy
from studyplanner.catalog.models import Programme
from studyplanner.plans.models import SavedPlan, Variant
from studyplanner.plans.reading.audited import AuditedVariant

RECENT_DAYS = 183
"""Plans unchanged for longer are not counted, since their first terms are probably over."""


@dataclass(frozen=True)
class PlannedSeats:
    """Numbers of students, rounded to tens for privacy, and None below ten."""

    students: int | None
    courses: dict[str, int | None]


def planned_by_season(programme: Programme) -> dict[str, PlannedSeats]:
    """Counts the students by season and course, from the first term of that season in each plan."""
    students, courses = Counter[str](), defaultdict[str, Counter[str]](Counter)
    for audited in _latest_plans(programme):
        for term, codes in enumerate(audited.without_slots[: len(audited.programme.seasons)], 1):
            season = audited.calendar.season(term)
            students[season] += 1
            courses[season].update(set(codes))
    return {
        season: PlannedSeats(
            privacy.count(students[season]), {code: privacy.count(n) for code, n in courses[season].items()}
        )
        for season in students
    }


def _latest_plans(programme: Programme) -> list[AuditedVariant]:
    """Returns each account's latest plan. Visitors are left out: extra plans could defeat the rounding."""
    since = timezone.now() - timedelta(days=RECENT_DAYS)
    recent = SavedPlan.objects.filter(programme=programme, updated__gte=since).exclude(owner=None)
    steps = recent.filter(variants__role=Variant.Role.STEP).annotate(step=Max("variants"))
    latest = dict(steps.order_by("updated").values_list("owner", "step"))
    variants = Variant.objects.filter(pk__in=latest.values()).select_related("plan").defer("reasons", "near")
    return [AuditedVariant(variant.plan, variant) for variant in variants]
