"""Decides who may see which official record, and logs who did. Access needs a confirmed email address."""

from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.db import transaction
from django.db.models import Count, Max, Q, QuerySet
from django.db.models.functions import TruncDate

from studyplanner.accounts.models import User
from studyplanner.advising.models import Appointment
from studyplanner.catalog.access import administered_programmes
from studyplanner.records.models import Look, Roster, RosterEntry
from studyplanner.records.updating import lock, locked_rosters


def confirmed_address(user: User | AnonymousUser) -> str:
    return (user.email or "") if isinstance(user, User) and user.email_confirmed else ""


def own_entries(user: User | AnonymousUser) -> QuerySet[RosterEntry]:
    address, entries = confirmed_address(user), RosterEntry.objects.select_related("roster")
    return entries.filter(email=address).order_by("roster__code") if address else entries.none()


def advised_rosters(advisor: User) -> QuerySet[Roster]:
    return Roster.objects.filter(code__in=advisor.appointments.values("code")).select_related("job")


def caseload(advisor: User) -> QuerySet[RosterEntry]:
    """Returns the advisor's own students, and those without one, in the degrees that they advise on."""
    if not (address := confirmed_address(advisor)):
        return RosterEntry.objects.none()
    rosters = list(advised_rosters(advisor).values_list("pk", flat=True))
    return RosterEntry.objects.filter(roster__in=rosters, advisor__in=(address, ""))


def revocable_entries(advisor: User) -> QuerySet[RosterEntry]:
    """Returns the students whose exceptions the advisor may revoke. Nobody decides on their own record."""
    return caseload(advisor).exclude(email=confirmed_address(advisor))


def entries_for_staff(user: User) -> QuerySet[RosterEntry]:
    """Returns the user's caseload, and all students of the degrees that the user is an admin of."""
    administered = RosterEntry.objects.filter(roster__code__in=administered_programmes(user).values("code"))
    return caseload(user) | administered


def appointed_addresses(code: str) -> set[str]:
    """Returns the addresses of the degree's advisors who can open their caseload."""
    able = Appointment.objects.filter(code=code, user__is_active=True, user__email_confirmed=True)
    return {address for address in able.values_list("user__email", flat=True) if address}


@transaction.atomic
def log_record_views(viewer: User, entries: Sequence[RosterEntry], kind: Look.Kind) -> None:
    """Logs a look at each student who is still listed. The lock keeps an import from deleting them midway."""
    list(locked_rosters().filter(pk__in={each.roster_id for each in entries}).order_by("pk"))
    listed = RosterEntry.objects.filter(pk__in=[each.pk for each in entries])
    Look.objects.bulk_create(
        Look(roster_id=roster, entry_id=entry, viewer=viewer, kind=kind)
        for entry, roster in listed.order_by().values_list("pk", "roster")
    )


@transaction.atomic
def log_download(viewer: User, roster: Roster) -> None:
    if lock(roster):
        roster.looks.create(viewer=viewer, kind=Look.Kind.DOWNLOAD)


def looks_at(entry: RosterEntry) -> QuerySet[Look]:
    downloads = Q(roster=entry.roster_id, entry=None, created__gte=entry.created)
    return Look.objects.filter(Q(entry=entry) | downloads)


def looks_by_day(entry: RosterEntry) -> QuerySet[Look, dict[str, Any]]:
    """Counts the views of a student's record by day, viewer and kind, the latest first."""
    viewer = ("viewer", "viewer__name", "viewer__email", "viewer__claimed_email")
    days = looks_at(entry).values(*viewer, "kind", day=TruncDate("created"))
    lines: QuerySet[Look, dict[str, Any]] = days.annotate(times=Count("pk"), last=Max("created"))
    return lines.order_by("-last")
