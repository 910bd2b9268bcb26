"""Tells the lower apps what they need to know of rosters. `catalog.hooks` finds this module by name."""

from typing import Any

from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog import hooks
from studyplanner.catalog.models import Catalogue, Programme
from studyplanner.history.models import Log
from studyplanner.plans.keeping import personal_data
from studyplanner.records.access import looks_at, own_entries
from studyplanner.records.models import RosterEntry
from studyplanner.records.summary import StudentSummary


@hooks.losses
def roster_students(owner: Programme | Catalogue) -> dict[str, int]:
    """Counts the students lost with `owner`: a roster goes with the degree's last version or last log."""
    if not isinstance(owner, Programme):
        return {}
    others = owner.versions().exclude(pk=owner.pk)
    has_last_logs = owner.logs.exists() and not Log.objects.filter(programme__in=others).exists()
    count = RosterEntry.objects.filter(roster__code=owner.code).count()
    return {_("students on the roster"): count} if count and (has_last_logs or not others.exists()) else {}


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
        "exceptions_from_deleted_plans": [each._asdict() for each in entry.kept],
        "audit": shortfall and shortfall.model_dump(mode="json"),
        "finish": entry.standing and entry.standing["finish"],
        "facts": entry.facts,
        "looks": [
            {"by": look.viewer and str(look.viewer), "kind": look.kind, "time": look.created}
            for look in looks
        ],
    }
