"""Refuses a change to a plan if the plan has changed since the student's page was shown."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext as _

from studyplanner.plans.asking.variants import locked_step
from studyplanner.plans.changing.by_hand import EditError
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant


class ChangedMeanwhileError(EditError):
    def __init__(self) -> None:
        super().__init__(
            _("The plan has changed meanwhile, perhaps in another tab. This is how it stands now.")
        )


@contextmanager
def lock_if_unchanged(saved: SavedPlan, step: str | int | None) -> Iterator[AuditedVariant]:
    """Locks the plan and yields its current step. Raises if `step` is given and is not the current one."""
    with locked_step(saved) as current:
        if step and str(step) != str(current.pk):
            raise ChangedMeanwhileError
        yield AuditedVariant(saved, current).refreshed
