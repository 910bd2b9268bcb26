"""Keeps a roster's students up to date with the logs, the rules and the advisors' decisions."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from django.db import transaction
from django.db.models import Count, Exists, Max, OuterRef, Q, QuerySet
from django.utils import timezone

from studyplanner.advising.models import Note, Submission
from studyplanner.catalog.models import Programme
from studyplanner.curriculum.updating import same_grade
from studyplanner.diagnostics import InputError
from studyplanner.history.models import Log
from studyplanner.history.results import attempts_of
from studyplanner.jobs.execution import Execution, Superseded
from studyplanner.jobs.queueing import cancel, enqueue
from studyplanner.records.following import PlanAdherence, approved_by_address, plan_adherence
from studyplanner.records.models import Roster, RosterEntry
from studyplanner.records.official import Enrolments, OfficialRecord, granted_by_address, last_logged_term
from studyplanner.records.replacing import ROWS_SHOWN
from studyplanner.records.summary import (
    AUDIT_FIELDS,
    FACT_FIELDS,
    StudentFacts,
    facts_of,
    relevant_student,
    set_facts,
    set_standing,
)
from studyplanner.timetables.store import timetable_ids_in_force

if TYPE_CHECKING:
    from studyplanner.records.linking import LinkedResults

BATCH = 500
_DECISIONS = (Note.Kind.APPROVED, Note.Kind.GRANTED, Note.Kind.REVOKED, Note.Kind.SENT, Note.Kind.TAKEN_BACK)


def stamp_of(roster: Roster) -> str:
    """Returns the current month, which stands in for the running term, and a digest of the other inputs."""
    programmes = list(Programme.objects.filter(Q(code=roster.code) | Q(code__in=roster.added, current=True)))
    is_listed = Exists(RosterEntry.objects.filter(email=OuterRef("submission__plan__owner__email")))
    confirmed = Note.objects.filter(is_listed, submission__plan__owner__email_confirmed=True)
    notes = confirmed.filter(submission__code=roster.code, kind__in=_DECISIONS)
    unmoved = Count("pk", filter=Q(submission__plan__programme__code=roster.code))
    inputs = digest(
        roster.uploaded,
        log_ids(roster.code),
        [(each.snapshot_id, each.current) for each in programmes],
        timetable_ids_in_force(programmes[0], programmes[1:]) if programmes else None,
        notes.aggregate(Count("pk"), Max("pk"), unmoved=unmoved),
    )
    return f"{_month()}{inputs}"[: len(inputs)]


def _month() -> str:
    return f"{timezone.localdate():%Y-%m} "


def log_ids(code: str) -> list[int]:
    return list(Log.objects.filter(programme__code=code).order_by("pk").values_list("pk", flat=True))


def refresh(roster: Roster) -> None:
    """Queues an update of the roster if one is due. One that was cancelled or has failed is not repeated."""
    if roster.stamp != stamp_of(roster):
        queue_update(roster)


@transaction.atomic
def queue_update(roster: Roster, again: QuerySet[RosterEntry] | None = None) -> None:
    """Queues the roster's update. The students in `again` are audited anew even if nothing has changed."""
    if (stored := lock(roster)) is None:
        return
    cancel_job(stored)
    if again is not None:
        again.update(inputs="", audit_key="")
    if stored.dated and stored.stamp and not stored.stamp.startswith(_month()):
        # A term may have begun, and its registrations with it, so the results are taken anew.
        Roster.objects.filter(pk=roster.pk).update(linked_logs=None)
    roster.job, roster.stamp = enqueue("records.update", job_payload(roster.code)), stamp_of(roster)
    Roster.objects.filter(pk=roster.pk).update(job=roster.job, stamp=roster.stamp)


def cancel_job(roster: Roster) -> None:
    """Cancels the roster's job after the commit. Sooner could deadlock, as workers lock the job first."""
    if job := roster.job:
        transaction.on_commit(lambda: cancel(job))


def job_payload(code: str) -> dict[str, object]:
    """Returns a roster job's payload. Its `programme` lets only the degree's admins watch and cancel it."""
    return {"code": code, "programme": Programme.objects.filter(code=code).earliest("-current", "pk").pk}


def store_results(roster: Roster, entries: Sequence[RosterEntry], linked: "LinkedResults") -> None:
    """Sets the entries' results without saving them, and saves on the roster which logs they come from."""
    for place, entry in enumerate(entries):
        entry.results = [list(each) for each in linked.results.get(place, ())]
    roster.linked_logs, roster.terms = linked.logs, linked.terms
    roster.dated, roster.unlisted = linked.dated, linked.unlisted
    roster.doubled_passes = _doubled_passes(roster, entries, linked)
    roster.save(update_fields=["linked_logs", "terms", "dated", "unlisted", "doubled_passes"])


def _doubled_passes(
    roster: Roster, entries: Sequence[RosterEntry], linked: "LinkedResults"
) -> dict[str, object] | None:
    """Finds passes that may be one with a corrected term, unless the grades differ or the course repeats."""
    enrolments, found = Enrolments(roster), {}
    for place, passes in linked.passed_twice:
        with suppress(InputError):
            enrolment = enrolments.of(entries[place])
            code = enrolment.course_names.find(passes[0].course) or passes[0].course
            if (course := enrolment.rules.by_code.get(code)) and course.repeat == 1:
                one, other = attempts_of([each._replace(course=code) for each in passes], enrolment.rules)
                if not (one.grade and other.grade) or same_grade(one, other):
                    found[place, code] = [entries[place].student_id, code, one.term, other.term]
    first = list(found.values())[:ROWS_SHOWN]
    return {"count": len(found), "first": first} if found else None


def save_entries(entries: Iterable[RosterEntry], fields: Sequence[str]) -> None:
    """Inserts new entries, and updates these fields of the others. `bulk_update` is several times slower."""
    RosterEntry.objects.bulk_create(
        entries, BATCH, update_conflicts=True, update_fields=fields, unique_fields=["id"]
    )


def prepare_audit(execution: Execution, roster: Roster) -> None:
    """Renews the facts of each student whose inputs have changed, and marks those who need a new audit."""
    preparer = _AuditPreparer(roster)
    ids = iter(list(roster.entries.values_list("pk", flat=True)))
    while batch := list(islice(ids, BATCH)):
        changed = list(preparer.changed(RosterEntry.objects.filter(pk__in=batch)))
        with execution.saving():
            lock_for(execution, roster)
            save_entries(changed, ["inputs", "audit_key", "claimed", *FACT_FIELDS, *AUDIT_FIELDS])


def lock_for(execution: Execution, roster: Roster) -> None:
    """Locks the roster, and ends the job's try unless it is still the roster's own job."""
    if (stored := lock(roster)) is None or stored.job_id != execution.job_id:
        raise Superseded


def lock(roster: Roster) -> Roster | None:
    """Locks the roster and returns it as it is stored now, or None if it has been deleted."""
    return locked_rosters().filter(pk=roster.pk).first()


def locked_rosters() -> QuerySet[Roster]:
    return Roster.objects.select_for_update(no_key=True)


class _AuditPreparer:
    def __init__(self, roster: Roster) -> None:
        self._roster, self._enrolments = roster, Enrolments(roster)
        self._granted, self._approved = granted_by_address(roster.code), approved_by_address(roster.code)

    def changed(self, entries: Iterable[RosterEntry]) -> Iterator[RosterEntry]:
        for entry in entries:
            try:
                record = OfficialRecord(entry, self._enrolments.of(entry), self._granted.get(entry.email, ()))
            except InputError:
                entry.inputs = entry.audit_key = ""
                set_facts(entry, StudentFacts())
                set_standing(entry, None)
                entry.state = RosterEntry.State.UNREADABLE
                yield entry
                continue
            sent = self._approved.get(entry.email)
            approval = sent and (sent.plan_id, sent.approved_plan)
            inputs = digest(
                entry.results, self._roster.terms, record.enrolment.stamp, record.granted, approval
            )
            if inputs != entry.inputs:
                entry.inputs = inputs
                self._renew(record, sent)
                yield entry

    def _renew(self, record: OfficialRecord, sent: Submission | None) -> None:
        entry, roster = record.entry, self._roster
        following = self._following(entry, sent) if sent else None
        set_facts(entry, facts_of(record, roster.terms, following))
        key = audit_key(record)
        set_standing(entry, entry.standing if key == entry.audit_key else None)
        entry.audit_key, entry.claimed = key, None

    def _following(self, entry: RosterEntry, sent: Submission) -> PlanAdherence | None:
        """In a term that is not logged for everyone, a fail counts, but a missing result may still come."""
        logged = plan_adherence(entry, sent, self._roster.last_term)
        last_term = last_logged_term(self._roster, entry)
        own = plan_adherence(entry, sent, last_term) if last_term != self._roster.last_term else None
        if logged and own and (own.failed or not own.not_taken):
            return own.model_copy(update={"not_taken": logged.not_taken})
        return logged


def audit_key(record: OfficialRecord) -> str:
    return digest(record.enrolment.stamp, relevant_student(record))


def digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()
