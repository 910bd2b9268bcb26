"""Imports an uploaded roster, and deletes rosters and what was derived from them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from studyplanner.catalog.models import Programme
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import check_size
from studyplanner.history.models import NAME_LENGTH, Log
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import cancel, enqueue
from studyplanner.records.access import appointed_addresses
from studyplanner.records.grants import keep_from_former_addresses
from studyplanner.records.models import LogGrades, Roster, RosterEntry, RosterUpload
from studyplanner.records.replacing import ROWS_SHOWN, changes, same_students, stored_entries
from studyplanner.records.roster_file import MAX_ROSTER_BYTES, RosterRow, read_roster
from studyplanner.records.summary import AUDIT_FIELDS, FACT_FIELDS
from studyplanner.records.updating import (
    BATCH,
    cancel_job,
    digest,
    locked_rosters,
    log_ids,
    queue_update,
    save_entries,
    store_results,
)
from studyplanner.searching import searchable

if TYPE_CHECKING:
    from studyplanner.records.linking import LinkedResults

_LISTED_FIELDS = ["student_id", "email", "name", "version", "added", "advisor", "search_text", "results"]


@dataclass(frozen=True)
class ParsedRoster:
    """A roster file that has been read but not stored. The preview and the import both use it."""

    code: str
    name: str
    rows: Sequence[RosterRow]
    warnings: Sequence[Diagnostic]
    linked: "LinkedResults"


@transaction.atomic
def receive_upload(
    programme: Programme, content: bytes, name: str, *, confirmed: bool = False
) -> RosterUpload:
    """Keeps an uploaded file, and queues its preview or, if it is `confirmed`, its import."""
    name = "".join(filter(str.isprintable, name))[-NAME_LENGTH:] or "roster"
    check_size(content, name, MAX_ROSTER_BYTES)
    upload = programme.roster_uploads.create(name=name, content=content)
    queue_reading(upload, confirmed=confirmed)
    return upload


@transaction.atomic
def queue_reading(upload: RosterUpload, *, confirmed: bool) -> Job:
    payload = {"programme": upload.programme_id, "code": upload.programme.code, "upload": str(upload.pk)}
    job = upload.job = enqueue("records.import" if confirmed else "records.preview", payload)
    RosterUpload.objects.filter(pk=upload.pk).update(job=job)
    return job


def parse_roster_upload(programme: Programme, content: bytes, name: str) -> ParsedRoster:
    # Linking is imported here, so that a web process does not load pandas.
    from studyplanner.records.linking import link_results

    rows, warnings = read_roster(content, name, programme)
    linked = link_results(programme.code, [row.student_id for row in rows])
    return ParsedRoster(programme.code, name, rows, warnings, linked)


def preview_stamp(code: str) -> str:
    """Digests all that a preview's figures rest on, apart from the file."""
    return digest(
        list(Roster.objects.filter(code=code).values_list("uploaded")),
        log_ids(code),
        list(Programme.objects.filter(code=code).order_by("pk").values_list("pk", "current")),
        sorted(appointed_addresses(code)),
    )


def is_outdated(upload: RosterUpload) -> bool:
    """Tells whether the upload has a preview whose figures may no longer hold."""
    return upload.preview is not None and upload.preview.get("stamp") != preview_stamp(upload.programme.code)


def preview(roster: ParsedRoster) -> dict[str, Any]:
    advisors = Counter(row.advisor for row in roster.rows)
    unappointed = advisors.keys() - appointed_addresses(roster.code) - {""}
    unmatched = [row.student_id for at, row in enumerate(roster.rows) if at not in roster.linked.results]
    return {
        "students": len(roster.rows),
        "with_results": len(roster.linked.results),
        "has_logs": roster.linked.dated is not None,
        "unmatched": len(unmatched),
        "unmatched_ids": unmatched[:ROWS_SHOWN],
        "unlisted": roster.linked.unlisted,
        "without_version": sum(not row.version for row in roster.rows),
        "without_advisor": advisors[""],
        "unadvised": sum(advisors[address] for address in unappointed),
        "strangers": sorted(unappointed)[:ROWS_SHOWN],
        **changes(roster.code, roster.rows, roster.linked.results),
        "rows": [vars(row) for row in roster.rows[:ROWS_SHOWN]],
        "warnings": list(map(str, roster.warnings)),
    }


def import_warnings(roster: ParsedRoster) -> list[str]:
    """Returns warnings for a campus system. They name nobody, since their job outlives the roster."""
    found = preview(roster)
    counts = {
        _("Students whose id is in no log: %d"): found["unmatched"],
        _("Students whose advisor is not appointed with a confirmed address: %d"): found["unadvised"],
        _("Students taken off, with their kept exceptions and the list of who looked: %d"): found["removed"],
        _("Ids that get another address: %d"): found["readdressed"],
        _("Students who keep their address under a new id: %d"): found["renumbered"],
        _("Students who lose their advisor: %d"): found["lost_advisor"],
    }
    return [*found["warnings"], *(text % count for text, count in counts.items() if count)]


@transaction.atomic
def store_roster(new: ParsedRoster, *, simulated: bool = False) -> Roster:
    """Replaces the degree's roster. Whoever stays on it keeps their exceptions and the log of who looked."""
    roster, _created = locked_rosters().get_or_create(code=new.code, defaults={"uploaded": timezone.now()})
    roster.name, roster.uploaded, roster.is_simulated = new.name, timezone.now(), simulated
    roster.warnings = list(map(str, new.warnings))
    roster.added = sorted({code for row in new.rows for code in row.added})
    roster.save()
    stored = stored_entries(roster.code)
    entries = [_roster_entry(roster, row) for row in new.rows]
    staying, addresses = same_students(new.rows, stored), {row.email for row in new.rows}
    for at, same in staying.items():
        entries[at].pk = same.pk
    # An address that moves to another id takes the exceptions on its plans along.
    keep_from_former_addresses(roster.code, [old for old in staying.values() if old.email not in addresses])
    gone = list({entry.pk for entry in stored} - {entry.pk for entry in entries})
    for start in range(0, len(gone), BATCH):
        RosterEntry.objects.filter(pk__in=gone[start : start + BATCH]).only("pk").delete()
    store_results(roster, entries, new.linked)
    save_entries(entries, _LISTED_FIELDS)
    if not set(new.linked.logs) <= set(log_ids(roster.code)):
        _forget_results(roster)  # A log was deleted while the file was being read.
    queue_update(roster)
    return roster


def _roster_entry(roster: Roster, row: RosterRow) -> RosterEntry:
    text = searchable(f"{row.name} {row.email} {row.student_id}").strip()
    return RosterEntry(roster=roster, **vars(row) | {"added": list(row.added)}, search_text=text)


@transaction.atomic
def delete_roster(code: str) -> None:
    """Removes the students, their results, audits and grades, the log of views, and the waiting files."""
    # Whoever deletes a log holds its grades before the roster, so the same order here avoids a deadlock.
    LogGrades.objects.filter(roster__code=code).delete()
    for upload in RosterUpload.objects.filter(programme__code=code).defer("content"):
        discard(upload)
    _forget_errors(Job.objects.filter(kind__startswith="records.", payload__code=code))
    for roster in locked_rosters().filter(code=code):
        cancel_job(roster)
        roster.entries.only("pk").delete()
        roster.delete()


def discard(upload: RosterUpload) -> None:
    if upload.job:
        cancel(upload.job)
        _forget_errors(Job.objects.filter(pk=upload.job.pk))
    upload.delete()


def discard_earlier_uploads(upload: RosterUpload) -> None:
    """Discards earlier files that wait or that other workers are importing, so none replaces this one."""
    is_importing = Q(job__kind="records.import", job__state__in=Job.ACTIVE)
    earlier = Q(preview__isnull=False, created__lt=upload.created) & ~is_importing
    if upload.job:
        earlier |= is_importing & Q(job__created__lt=upload.job.created)
    for each in RosterUpload.objects.filter(earlier, programme__code=upload.programme.code).defer("content"):
        discard(each)


def _forget_errors(jobs: QuerySet[Job]) -> None:
    """Clears the errors of failed jobs, since they quote a refused file's ids and addresses."""
    jobs.filter(state=Job.State.FAILED).update(error="")


def after_log_import(log: Log, grades: list[str] | None, **kwargs: Any) -> None:
    for roster in locked_rosters().filter(code=log.programme.code):
        if grades:
            LogGrades.objects.create(log=log, roster=roster, grades=grades)
        queue_update(roster)


def after_log_copy(log: Log, copy: Log, **kwargs: Any) -> None:
    """Copies a log's grades with it, so that they outlive the version that the log was imported into."""
    for roster in locked_rosters().filter(code=copy.programme.code):
        if kept := roster.grades.filter(log=log).first():
            LogGrades.objects.create(log=copy, roster=roster, grades=kept.grades)


def after_log_deletion(programme: Programme, **kwargs: Any) -> None:
    """Deletes the roster with the degree's last log, and otherwise takes the results from the logs left."""
    if not log_ids(programme.code):
        delete_roster(programme.code)
    for roster in locked_rosters().filter(code=programme.code):
        _forget_results(roster)
        queue_update(roster)


def after_programme_deletion(instance: Programme, **kwargs: Any) -> None:
    """Deletes the roster with a degree's last version, and otherwise drops the results of lost logs."""
    stored = Roster.objects.filter(code=instance.code).values_list("linked_logs", flat=True)
    if not Programme.objects.filter(code=instance.code).exists():
        delete_roster(instance.code)
    elif any(linked is None or not set(linked) <= set(log_ids(instance.code)) for linked in stored):
        after_log_deletion(instance)


def _forget_results(roster: Roster) -> None:
    derived = ["results", "inputs", "audit_key", "claimed", *FACT_FIELDS, *AUDIT_FIELDS]
    blank = RosterEntry()
    roster.entries.update(**{name: getattr(blank, name) for name in derived})
    Roster.objects.filter(pk=roster.pk).update(
        linked_logs=None, terms=[], dated=None, unlisted=0, doubled_passes=None
    )
