"""Background work on rosters: reading one, taking its students' results from the logs, and auditing them."""

from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from studyplanner.diagnostics import InputError
from studyplanner.history.models import ABANDONED_AFTER_HOURS
from studyplanner.jobs.execution import Execution, JobError
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import enqueue
from studyplanner.jobs.registry import handler, housekeeping
from studyplanner.records import importing, updating
from studyplanner.records.auditing import audit_piece, pending_entries
from studyplanner.records.models import Roster, RosterUpload

PIECE = "records.audit_piece"


@handler("records.preview", queue="mining")
def preview_roster(execution: Execution) -> None:
    upload = _job_upload(execution)
    # The stamp is taken first, so that a change during the reading outdates the preview.
    about = {"stamp": importing.preview_stamp(upload.programme.code), "is_renewed": bool(upload.preview)}
    preview = importing.preview(_read_upload(execution, upload)) | about
    with execution.finishing():
        RosterUpload.objects.filter(pk=upload.pk).update(preview=preview)


@handler("records.import", queue="mining")
def import_roster(execution: Execution) -> None:
    upload = _job_upload(execution)
    roster = _read_upload(execution, upload)
    with execution.finishing():
        execution.progress(1, "\n".join(importing.import_warnings(roster)))
        if not RosterUpload.objects.filter(pk=upload.pk).delete()[0]:
            raise JobError(_("The file was discarded."))
        importing.discard_earlier_uploads(upload)
        list(updating.locked_rosters().filter(code=roster.code))
        if importing.is_outdated(upload):
            # This undoes the transaction, so the file waits again and its page renews the preview.
            raise JobError(_("Something has changed since you saw the preview. Check it again."))
        importing.store_roster(roster)


def _job_upload(execution: Execution) -> RosterUpload:
    if upload := RosterUpload.objects.filter(pk=execution.payload["upload"]).first():
        return upload
    raise JobError(_("The file was discarded."))


def _read_upload(execution: Execution, upload: RosterUpload) -> importing.ParsedRoster:
    execution.progress(None, _("Reading the file"))
    try:
        return importing.parse_roster_upload(upload.programme, bytes(upload.content), upload.name)
    except InputError:
        # The upload's row stays without its content, so that its page can show the job's error.
        RosterUpload.objects.filter(pk=upload.pk).update(content=b"", preview=None)
        raise


@handler("records.update", queue="mining")
def update_roster(execution: Execution) -> None:
    if (roster := Roster.objects.filter(job=execution.job_id).first()) is None:
        return
    execution.progress(None, _("Taking the students' results from the logs"))
    if roster.linked_logs != updating.log_ids(roster.code):
        _link_roster_results(execution, roster)
    updating.prepare_audit(execution, roster)
    with execution.finishing():
        updating.lock_for(execution, roster)
        if pending_entries(roster).exists():
            roster.job = enqueue("records.audit", execution.payload)
            roster.save(update_fields=["job"])


def _link_roster_results(execution: Execution, roster: Roster) -> None:
    from studyplanner.records.linking import link_results

    entries = list(roster.entries.all())
    linked = link_results(roster.code, [entry.student_id for entry in entries])
    with execution.saving():
        updating.lock_for(execution, roster)
        updating.store_results(roster, entries, linked)
        updating.save_entries(entries, ["results"])


@handler("records.audit", queue="plans", can_wait=True)
def audit_roster(execution: Execution) -> None:
    """Audits one piece of the roster and then queues itself again last, until no student is left."""
    if roster := Roster.objects.filter(job=execution.job_id).first():
        _report_progress(execution, roster)
        _queue_piece(execution, roster)
        audit_piece(execution, roster)
        if _report_progress(execution, roster):
            execution.requeue_last()


@handler(PIECE, queue="plans", can_wait=True)
def audit_one_piece(execution: Execution) -> None:
    roster = Roster.objects.filter(code=execution.payload["code"], job__kind="records.audit").first()
    if roster and roster.is_updating:
        _queue_piece(execution, roster)
        audit_piece(execution, roster)


def _report_progress(execution: Execution, roster: Roster) -> int:
    """Reports the job's progress, and returns the number of students who are not audited yet."""
    left, total = pending_entries(roster).count(), max(1, roster.entries.count())
    text = _("Audited %(done)d of %(total)d students.") % {"done": total - left, "total": total}
    execution.progress(1 - left / total, text)
    return left


def _queue_piece(execution: Execution, roster: Roster) -> None:
    """Keeps one piece of the audit queued for idle workers. An embedded worker has no core to spare."""
    if not settings.REDIS_URL or Job.objects.filter(kind=PIECE, state=Job.State.QUEUED).exists():
        return
    if pending_entries(roster).filter(claimed=None)[1:].exists():
        enqueue(PIECE, execution.payload)


@housekeeping
def update_rosters() -> None:
    for roster in Roster.objects.all():
        updating.refresh(roster)


@housekeeping
def remove_abandoned_rosters() -> None:
    stale = RosterUpload.objects.filter(created__lt=timezone.now() - timedelta(hours=ABANDONED_AFTER_HOURS))
    stale.exclude(job__state__in=Job.ACTIVE).only("pk").delete()
