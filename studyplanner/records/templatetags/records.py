"""Template tags through which other apps' pages show official records."""

from uuid import UUID, uuid4

from django import template
from django.contrib.auth.models import AnonymousUser

from studyplanner.accounts.models import User
from studyplanner.accounts.roles import signed_in
from studyplanner.catalog.models import Programme
from studyplanner.curriculum.student import Attempt
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.records import access
from studyplanner.records.comparing import OtherEnrolment, PlanAgainstRecord, other_enrolment
from studyplanner.records.grants import entries_of_sender
from studyplanner.records.models import Look, Roster, RosterEntry

register = template.Library()


@register.simple_tag
def own_entry(user: User | AnonymousUser, programme: Programme | None = None) -> RosterEntry | None:
    """Returns one of the user's roster entries that a plan can be made from, if there is any."""
    entries = (
        access.own_entries(user).filter(roster__dated__isnull=False).defer("results", "standing", "facts")
    )
    return (entries.filter(roster__code=programme.code) if programme else entries).first()


@register.simple_tag
def form_token() -> UUID:
    return uuid4()


@register.filter
def has_official_record(user: User | AnonymousUser) -> bool:
    return access.own_entries(user).exists()


@register.filter
def has_grants_for_record(saved: SavedPlan) -> bool:
    sent = getattr(saved, "submission", None)
    return sent is not None and sent.grants.exists() and entries_of_sender(sent).exists()


@register.filter
def has_appointed_advisor(entry: RosterEntry) -> bool:
    """Tells whether the roster names an advisor who can see the student's record."""
    return entry.advisor in access.appointed_addresses(entry.roster.code)


@register.filter
def has_caseload(user: User) -> bool:
    return access.advised_rosters(user).exists()


@register.filter
def has_roster(programme: Programme) -> bool:
    return Roster.objects.filter(code=programme.code).exists()


@register.simple_tag(takes_context=True)
def against_record(context: template.RequestContext, audited: AuditedVariant) -> PlanAgainstRecord | None:
    """Compares plan and record, if the viewer may see the record and it rests on any log."""
    entry = _visible_entry(context, audited.saved)
    if entry is None or entry.roster.dated is None:
        return None
    _log_look(context, audited.saved, entry)
    return PlanAgainstRecord(audited, entry)


@register.simple_tag(takes_context=True)
def against_roster(
    context: template.RequestContext, audited: AuditedVariant, official: PlanAgainstRecord | None
) -> OtherEnrolment | None:
    """Compares the plan's rules with those that the roster names. `official` is from `against_record`."""
    entry = official.entry if official else _visible_entry(context, audited.saved)
    found = other_enrolment(audited, entry) if entry else None
    if entry and found and not official:  # Otherwise `against_record` has logged the look.
        _log_look(context, audited.saved, entry)
    return found


@register.filter
def mark_of(official: PlanAgainstRecord | None, attempt: Attempt) -> str:
    return official.mark_of(attempt) if official else ""


def _visible_entry(context: template.RequestContext, saved: SavedPlan) -> RosterEntry | None:
    """Returns the owner's entry for the owner or their advisor, but never for a shared link."""
    request = context.request
    if not (saved.owner_id and request.user.is_authenticated) or context.get("is_shared_link"):
        return None
    viewer = signed_in(request)
    is_owner = viewer.pk == saved.owner_id
    entries = access.own_entries(viewer if is_owner else saved.owner or AnonymousUser())
    entry = entries.filter(roster__code=saved.programme.code).first()
    return entry if entry and (is_owner or access.caseload(viewer).filter(pk=entry.pk).exists()) else None


def _log_look(context: template.RequestContext, saved: SavedPlan, entry: RosterEntry) -> None:
    if (viewer := signed_in(context.request)).pk != saved.owner_id:
        access.log_record_views(viewer, [entry], Look.Kind.PLAN)
