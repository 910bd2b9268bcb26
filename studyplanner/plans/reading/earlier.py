"""The boards that the student saw before this one, and how graduation has moved since."""

from collections.abc import Iterator
from dataclasses import dataclass

from studyplanner.curriculum.audit.meetings import busy_minutes
from studyplanner.plans.reading.audited import AuditedVariant

MOST_STEPS_BACK = 10
"""Only this many earlier steps are looked at, since each takes an audit."""


@dataclass(frozen=True)
class GraduationShift:
    before: str
    after: str
    is_later: bool
    is_for_busy_hours: bool
    """Whether more hours are marked as busy than in the earlier plan."""


def earlier_boards(audited: AuditedVariant) -> Iterator[AuditedVariant]:
    """Yields the earlier steps that have a board, the latest first."""
    return (step for step in audited.earlier_steps(MOST_STEPS_BACK) if step.audit)


def graduation_shift(audited: AuditedVariant) -> GraduationShift | None:
    """Tells how a search moved graduation, compared with the last plan that met every rule."""
    if not (audited.found and audited.plan) or audited.last_term is None:
        return None
    earlier = next((each for each in earlier_boards(audited) if each.plan), None)
    if earlier is None or earlier.last_term is None or earlier.dates.seasons != audited.dates.seasons:
        return None
    delay = audited.dates.position(audited.last_term) - earlier.dates.position(earlier.last_term)
    is_busier = bool(busy_minutes(audited.student.busy) & ~busy_minutes(earlier.student.busy))
    return GraduationShift(earlier.graduation, audited.graduation, delay > 0, is_busier) if delay else None
