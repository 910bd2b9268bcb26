"""Background work on logs. Modules that need pandas are imported by the job that uses them."""

from datetime import timedelta
from typing import TYPE_CHECKING

from django.utils import timezone
from django.utils.translation import gettext as _

from mining.logs.choices import LogChoices
from studyplanner.catalog.models import Programme
from studyplanner.diagnostics import InputError
from studyplanner.history.models import ABANDONED_AFTER_HOURS, Comparison, Upload
from studyplanner.jobs.execution import Execution, JobError
from studyplanner.jobs.models import Job
from studyplanner.jobs.registry import handler, housekeeping

if TYPE_CHECKING:
    from studyplanner.history.importing.storing import Candidate

_READING_SHARE = 0.25


@handler("history.preview", queue="mining")
def preview_log(execution: Execution) -> None:
    if upload := _upload(execution):
        _show(execution, upload, _read(execution, upload))


@handler("history.import", queue="mining")
def import_log(execution: Execution) -> None:
    """A second try that finds the upload gone has only the mining left to do."""
    if (upload := _upload(execution)) and not _import(execution, upload):
        return
    _mine(execution, start=_READING_SHARE)


@handler("history.mine", queue="mining")
def mine_logs(execution: Execution) -> None:
    _mine(execution, start=0)


@handler("history.compare", queue="mining")
def compare_plans(execution: Execution) -> None:
    from studyplanner.history.review.plan_comparison import compare

    execution.progress(None, _("Planning for a new student"))
    result = compare(_programme(execution), execution.cancelled)
    with execution.finishing():
        Comparison.objects.filter(job=execution.job_id).update(result=result)


@housekeeping
def remove_abandoned_uploads() -> None:
    stale = Upload.objects.filter(touched__lt=timezone.now() - timedelta(hours=ABANDONED_AFTER_HOURS))
    stale.exclude(job__state__in=Job.ACTIVE).only("pk").delete()


def _programme(execution: Execution) -> Programme:
    programme = Programme.objects.filter(pk=execution.payload["programme"]).first()
    if programme is None:
        raise JobError(_("The programme has been deleted."))
    return programme


def _upload(execution: Execution) -> Upload | None:
    return Upload.objects.filter(pk=execution.payload["upload"]).first()


def _read(execution: Execution, upload: Upload) -> "Candidate":
    from studyplanner.history.importing.storing import read_candidate

    execution.progress(None, _("Reading the file"))
    choices = LogChoices.model_validate(upload.choices)
    try:
        return read_candidate(upload.programme, bytes(upload.content), upload.name, choices)
    except InputError:
        # With a preview, the fault lies in a choice that the admin can take back.
        if upload.preview is None:
            _forget(execution, upload)
        raise


def _forget(execution: Execution, upload: Upload) -> None:
    with execution.saving():
        upload.delete()


def _show(execution: Execution, upload: Upload, candidate: "Candidate") -> None:
    from studyplanner.history.importing.preview import preview

    data = preview(candidate)
    with execution.finishing():
        Upload.objects.filter(pk=upload.pk).update(preview=data, touched=timezone.now())


def _import(execution: Execution, upload: Upload) -> bool:
    """Whether the log is stored. Otherwise the job has ended with a new preview for the admin."""
    from studyplanner.history.importing import storing

    candidate = _read(execution, upload)
    try:
        log = storing.prepare(candidate)
    except InputError:
        if upload.preview is None:
            _forget(execution, upload)
            raise
        _show(execution, upload, candidate)
        return False
    with execution.saving():
        storing.store(candidate, log)
        upload.delete()
    return True


def _mine(execution: Execution, start: float) -> None:
    from studyplanner.history.mining_runs import running

    execution.progress(start, _("Putting the logs together"))
    mined = running.compute(
        _programme(execution), lambda done, text: execution.progress(start + (1 - start) * done, text)
    )
    if mined:
        with execution.finishing():
            running.store(mined)
