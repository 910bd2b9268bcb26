"""What the student's pages show of advising."""

from django import template

from studyplanner.advising.access import advisors_for
from studyplanner.advising.models import Note
from studyplanner.advising.status import LinkStatus, Status
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant

register = template.Library()


@register.simple_tag(takes_context=True)
def advising_status(context: template.RequestContext, audited: AuditedVariant) -> Status:
    """An approval is about the plan itself, also where a link shows it without grades."""
    match, saved = context.request.resolver_match, audited.saved
    if match and "token" in match.kwargs:
        return LinkStatus(AuditedVariant(saved, saved.current))
    return Status(audited)


@register.filter
def has_advisors(saved: SavedPlan) -> bool:
    return advisors_for(saved).exists()


@register.filter
def about(status: Status, note: Note) -> str:
    return status.about(note)


@register.filter
def comments_on(status: Status, course: str) -> list[Note]:
    return status.comments.get(course, [])
