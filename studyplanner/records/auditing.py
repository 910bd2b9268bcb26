"""Audits a roster's students a piece at a time, so that any number of workers can share the work."""

import time
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from studyplanner.diagnostics import InputError
from studyplanner.jobs.execution import Execution
from studyplanner.records.models import Roster, RosterEntry
from studyplanner.records.official import Enrolments, OfficialRecord
from studyplanner.records.summary import AUDIT_FIELDS, set_standing, standing_of
from studyplanner.records.updating import audit_key, lock, queue_update, save_entries

PIECE_SECONDS = 2.0
"""After this many seconds, a piece of the audit takes up no further student."""


def pending_entries(roster: Roster) -> QuerySet[RosterEntry]:
    return roster.entries.filter(state=RosterEntry.State.PENDING).exclude(audit_key="")


def audit_piece(execution: Execution, roster: Roster) -> None:
    """Audits students for a short time, saving each result. It ends early if another app's job waits."""
    enrolments, end = Enrolments(roster), time.monotonic() + PIECE_SECONDS
    while entry := _claim_next_student(roster, may_take_over=roster.job_id == execution.job_id):
        try:
            record = OfficialRecord.of(entry, enrolments)
        except InputError:
            record = None
        if record is None or audit_key(record) != entry.audit_key:
            # The rules or the exceptions have changed since the audit began.
            queue_update(roster, again=_with_audit_key(roster, entry.audit_key))
            return
        _store_audit(execution, roster, entry.audit_key, _reuse_or_run_audit(execution, roster, record))
        if time.monotonic() > end or execution.other_apps_wait():
            return


@transaction.atomic
def _claim_next_student(roster: Roster, *, may_take_over: bool) -> RosterEntry | None:
    """Claims a student whom no worker has taken up, or else takes over one whose worker may have died."""
    lock(roster)
    waiting = pending_entries(roster).order_by("claimed")
    entry = waiting.filter(claimed=None).first() or (waiting.first() if may_take_over else None)
    if entry:
        _with_audit_key(roster, entry.audit_key).update(claimed=timezone.now())
    return entry


def _with_audit_key(roster: Roster, key: str) -> QuerySet[RosterEntry]:
    return roster.entries.filter(audit_key=key).order_by()


def _reuse_or_run_audit(execution: Execution, roster: Roster, record: OfficialRecord) -> dict[str, object]:
    """Returns the stored audit of an equivalent record if there is one, and otherwise audits this one."""
    alike = _with_audit_key(roster, record.entry.audit_key).filter(standing__isnull=False)
    known: list[Any] = list(alike.values_list("standing", flat=True)[:1])
    return dict(known[0]) if known else standing_of(record, execution.cancelled).model_dump(mode="json")


def _store_audit(execution: Execution, roster: Roster, key: str, standing: dict[str, object]) -> None:
    with execution.saving():
        lock(roster)
        entries = list(_with_audit_key(roster, key).filter(standing__isnull=True))
        for entry in entries:
            set_standing(entry, standing)
        save_entries(entries, AUDIT_FIELDS)
