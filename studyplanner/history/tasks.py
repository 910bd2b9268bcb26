"""Background work on logs. Modules that need pandas are imported by the job that uses them."""

from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from mining.logs.choices import LogChoices
from studyplanner.catalog.models import Programme
from studyplanner.diagnostics import InputError
from studyplanner.history.models import ABANDONED_AFTER_HOURS, Comparison, Upload
from studyplanner.history.services import mine_history
from studyplanner.jobs.execution import Execution, JobError
from studyplanner.jobs.models import Job
from studyplanner.jobs.registry import handler, housekeeping

_READING_SHARE = 0.25


@handler("history.preview", queue="mining")
def preview_log(execution: Execution) -> None:
    if upload := _job_upload(execution):
        _read_upload(execution, upload, confirmed=False)


@handler("history.import", queue="mining")
def import_log(execution: Execution) -> None:
    """Imports an upload and mines the history. A second try that finds the upload gone only mines."""
    if (upload := _job_upload(execution)) and not _read_upload(execution, upload, confirmed=True):
        return
    _mine_with_progress(execution, start=_READING_SHARE)


@handler("history.mine", queue="mining")
def mine_logs(execution: Execution) -> None:
    _mine_with_progress(execution, start=0)


@handler("history.compare", queue="mining")
def compare_plans(execution: Execution) -> None:
    from studyplanner.history.review.plan_comparison import compare

    execution.progress(None, _("Planning for a new student"))
    result = compare(_job_programme(execution), execution.cancelled)
    with execution.finishing():
        Comparison.objects.filter(job=execution.job_id).update(result=result)


@housekeeping
def remove_abandoned_uploads() -> None:
    stale = Upload.objects.filter(touched__lt=timezone.now() - timedelta(hours=ABANDONED_AFTER_HOURS))
    stale.exclude(job__state__in=Job.ACTIVE).only("pk").delete()


def _job_programme(execution: Execution) -> Programme:
    programme = Programme.objects.filter(pk=execution.payload["programme"]).first()
    if programme is None:
        raise JobError(_("The programme has been deleted."))
    return programme


def _job_upload(execution: Execution) -> Upload | None:
    return Upload.objects.filter(pk=execution.payload["upload"]).first()


def _read_upload(execution: Execution, upload: Upload, *, confirmed: bool) -> bool:
    """Stores a confirmed log that fits, and returns True. Otherwise ends the job with a new preview."""
    from studyplanner.history.importing import preview, storing

    execution.progress(None, _("Reading the file"))
    choices, candidate, log = LogChoices.model_validate(upload.choices), None, None
    try:
        candidate = storing.read_candidate(upload.programme, bytes(upload.content), upload.name, choices)
        log = storing.build_log_row(candidate) if confirmed else None
    except InputError:
        # An upload that has had a preview stays, since its fault lies in a choice that can be taken back.
        if upload.preview is None:
            with execution.saving():
                upload.delete()
        if upload.preview is None or candidate is None:
            raise
    if log is None:
        data = preview.preview(candidate)
        with execution.finishing():
            Upload.objects.filter(pk=upload.pk).update(preview=data, touched=timezone.now())
        return False
    with execution.saving():
        storing.store(candidate, log)
        upload.delete()
    return True


def _mine_with_progress(execution: Execution, start: float) -> None:
    def report(done: float, text: str) -> None:
        execution.progress(start + (1 - start) * done, text)

    report(0, _("Putting the logs together"))
    mine_history(_job_programme(execution), report, execution.finishing)
