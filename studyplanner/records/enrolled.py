"""Tells the lower apps what they need to know of rosters. `catalog.hooks` finds this module by name."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from studyplanner.accounts.models import User
from studyplanner.advising.exceptions import RuleException
from studyplanner.advising.hooks import exceptions_on_record, sole_students
from studyplanner.advising.models import Appointment
from studyplanner.catalog import hooks
from studyplanner.catalog.models import Catalogue, Programme
from studyplanner.history.models import Log
from studyplanner.plans.keeping import personal_data
from studyplanner.plans.models import SavedPlan
from studyplanner.records.access import appointed_addresses, looks_at, own_entries
from studyplanner.records.models import Roster, RosterEntry
from studyplanner.records.official import granted_by_address
from studyplanner.records.summary import StudentSummary


@hooks.losses
def roster_students(owner: Programme | Catalogue) -> dict[str, int]:
    if not (isinstance(owner, Programme) and _takes_roster_along(owner)):
        return {}
    count = RosterEntry.objects.filter(roster__code=owner.code).count()
    return {_("students on the roster"): count} if count else {}


def _takes_roster_along(deleted: Programme) -> bool:
    """A roster goes with the degree's last version or last log."""
    others = deleted.versions().exclude(pk=deleted.pk)
    has_last_logs = deleted.logs.exists() and not Log.objects.filter(programme__in=others).exists()
    return has_last_logs or not others.exists()


@hooks.deletion_warnings
def harmed_records(deleted: Programme) -> Iterator[str]:
    """Warns of what the deletion does to the students of rosters that stay."""
    others = deleted.versions().exclude(pk=deleted.pk)
    staying = RosterEntry.objects.filter(roster__code=deleted.code)
    staying = staying.none() if _takes_roster_along(deleted) else staying
    named = staying.filter(version=deleted.version).exclude(version="").count()
    if count := named if others.exists() else _count_added(deleted):
        yield ngettext(
            "%(count)d student on a roster can no longer be audited, until that roster stops naming "
            "%(programme)s.",
            "%(count)d students on a roster can no longer be audited, until that roster stops naming "
            "%(programme)s.",
            count,
        ) % {"count": count, "programme": deleted}
    if deleted.current and (count := staying.filter(version="").count()):
        yield _moved_text(count, deleted)
    if deleted.current and others.exists():
        yield from moved_with_added_programme(deleted)
    copied = Log.objects.filter(programme__in=others).values("digest")
    if staying.exists() and (count := deleted.logs.exclude(digest__in=copied).count()):
        yield ngettext(
            "%(count)d log is in no other version, so its results leave everyone's official record.",
            "%(count)d logs are in no other version, so their results leave everyone's official record.",
            count,
        ) % {"count": count}


@hooks.replacement_warnings
def moved_without_version(current: Programme) -> Iterator[str]:
    if count := RosterEntry.objects.filter(roster__code=current.code, version="").count():
        if current.version:
            advice = _("To keep a student's present rules, enter “%s” in the roster's column Version.")
            advice %= current.version
        else:
            advice = _("The present version has no name, so the roster cannot keep a student under it.")
        yield f"{_moved_text(count, current)} {advice}"


def _moved_text(count: int, current: Programme) -> str:
    return ngettext(
        "%(count)d student on the roster has no version, so they leave %(programme)s "
        "and are audited under the version that takes its place.",
        "%(count)d students on the roster have no version, so they leave %(programme)s "
        "and are audited under the version that takes its place.",
        count,
    ) % {"count": count, "programme": current}


@hooks.replacement_warnings
def moved_with_added_programme(current: Programme) -> Iterator[str]:
    if count := _count_added(current):
        yield ngettext(
            "%(count)d student on a roster has added %(programme)s, and is audited under the version "
            "that takes its place. A roster cannot name the version of an added programme.",
            "%(count)d students on a roster have added %(programme)s, and are audited under the version "
            "that takes its place. A roster cannot name the version of an added programme.",
            count,
        ) % {"count": count, "programme": current}


def _count_added(programme: Programme) -> int:
    """Counts the students who have added the programme to a degree. SQLite cannot search a JSON list."""
    rosters = [pk for pk, added in Roster.objects.values_list("pk", "added") if programme.code in added]
    entries = RosterEntry.objects.filter(roster__in=rosters).order_by()
    return sum(programme.code in added for added in entries.values_list("added", flat=True))


@sole_students
def students_of(appointment: Appointment) -> int:
    """Counts the advisor's own students and, for the last advisor, those without one."""
    address, appointed = appointment.user.email, appointed_addresses(appointment.code)
    if address not in appointed:
        return 0
    cells = [address] if len(appointed) > 1 else [address, ""]
    return RosterEntry.objects.filter(roster__code=appointment.code, advisor__in=cells).count()


@exceptions_on_record
def owners_exceptions(saved: SavedPlan) -> Iterator[RuleException]:
    for entry in own_entries(saved.owner).filter(roster__code=saved.programme.code) if saved.owner else ():
        yield from (*entry.kept, *granted_by_address(entry.roster.code, [entry.email])[entry.email])


@personal_data.further_parts
def official_records(user: User) -> dict[str, Any]:
    records = [_record_data(entry) for entry in own_entries(user)]
    return {"official_records": records} if records else {}


def _record_data(entry: RosterEntry) -> dict[str, Any]:
    shortfall = StudentSummary(entry).shortfall
    looks = looks_at(entry).select_related("viewer")
    return {
        "programme": {"code": entry.roster.code, "version": entry.version, "with": entry.added},
        "student": entry.student_id,
        "name": entry.name,
        "advisor": entry.advisor,
        "dated": entry.roster.dated,
        "results": [each._asdict() for each in entry.logged],
        "kept_exceptions": [each._asdict() for each in entry.kept],
        "audit": shortfall and shortfall.model_dump(mode="json"),
        "finish": entry.standing and entry.standing["finish"],
        "facts": entry.facts,
        "looks": [
            {"by": look.viewer and str(look.viewer), "kind": look.kind, "time": look.created}
            for look in looks
        ],
    }
