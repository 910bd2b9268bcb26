"""Template tags that show a plan's advising status and comments."""

from django import template

from studyplanner.advising.access import advisors_for
from studyplanner.advising.models import Note
from studyplanner.advising.status import AdvisingStatus, LinkStatus
from studyplanner.curriculum.describe import course_title
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant

register = template.Library()


@register.simple_tag(takes_context=True)
def advising_status(context: template.Context, audited: AuditedVariant) -> AdvisingStatus:
    """Returns the plan's status. On a shared link it is worked out from the real plan, with grades."""
    if context.get("is_shared_link"):
        return LinkStatus(AuditedVariant.current(audited.saved))
    return AdvisingStatus(audited)


@register.filter
def has_advisors(saved: SavedPlan) -> bool:
    return advisors_for(saved).exists()


@register.filter
def about(status: AdvisingStatus, note: Note) -> str:
    return course_title(status.audited.programme, note.course)


@register.filter
def comments_on(status: AdvisingStatus, course: str) -> list[Note]:
    return status.comments.get(course, [])
