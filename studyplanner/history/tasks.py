"""Background work on logs. Modules that need pandas are imported by the job that uses them."""

from datetime import timedelta
from typing import TYPE_CHECKING

from django.utils import timezone
from django.utils.translation import gettext as _

from mining.logs.choices import Choices
from studyplanner.catalog.models import Programme
from studyplanner.history.models import ABANDONED_AFTER_HOURS, Comparison, Upload
from studyplanner.jobs.models import Job
from studyplanner.jobs.registry import handler, housekeeping
from studyplanner.jobs.running import JobError, Run
from studyplanner.problems import InputError

if TYPE_CHECKING:
    from studyplanner.history.importing import Candidate

_READING_SHARE = 0.25


@handler("history.preview", queue="mining")
def preview_log(run: Run) -> None:
    if upload := _upload(run):
        _show(run, upload, _read(run, upload))


@handler("history.import", queue="mining")
def import_log(run: Run) -> None:
    """A second try that finds the upload gone has only the mining left to do."""
    if (upload := _upload(run)) and not _import(run, upload):
        return
    _mine(run, start=_READING_SHARE)


@handler("history.mine", queue="mining")
def mine_logs(run: Run) -> None:
    _mine(run, start=0)


@handler("history.compare", queue="mining")
def compare_plans(run: Run) -> None:
    from studyplanner.history.comparing import compare

    run.progress(None, _("Planning for a new student"))
    result = compare(_programme(run), run.cancelled)
    with run.finishing():
        Comparison.objects.filter(job=run.job_id).update(result=result)


@housekeeping
def remove_abandoned_uploads() -> None:
    stale = Upload.objects.filter(touched__lt=timezone.now() - timedelta(hours=ABANDONED_AFTER_HOURS))
    stale.exclude(job__state__in=Job.ACTIVE).only("pk").delete()


def _programme(run: Run) -> Programme:
    programme = Programme.objects.filter(pk=run.payload["programme"]).first()
    if programme is None:
        raise JobError(_("The programme has been deleted."))
    return programme


def _upload(run: Run) -> Upload | None:
    return Upload.objects.filter(pk=run.payload["upload"]).first()


def _read(run: Run, upload: Upload) -> "Candidate":
    from studyplanner.history.importing import read_candidate

    run.progress(None, _("Reading the file"))
    choices = Choices.model_validate(upload.choices)
    try:
        return read_candidate(upload.programme, bytes(upload.content), upload.name, choices)
    except InputError:
        # With a preview, the fault lies in a choice that the admin can take back.
        if upload.preview is None:
            _forget(run, upload)
        raise


def _forget(run: Run, upload: Upload) -> None:
    with run.saving():
        upload.delete()


def _show(run: Run, upload: Upload, candidate: "Candidate") -> None:
    from studyplanner.history.preview import preview

    data = preview(candidate)
    with run.finishing():
        Upload.objects.filter(pk=upload.pk).update(preview=data, touched=timezone.now())


def _import(run: Run, upload: Upload) -> bool:
    """Whether the log is stored. Otherwise the job has ended with a new preview for the admin."""
    from studyplanner.history import importing

    candidate = _read(run, upload)
    try:
        log = importing.prepare(candidate)
    except InputError:
        if upload.preview is None:
            _forget(run, upload)
            raise
        _show(run, upload, candidate)
        return False
    with run.saving():
        importing.store(candidate, log)
        upload.delete()
    return True


def _mine(run: Run, start: float) -> None:
    from studyplanner.history import runs

    run.progress(start, _("Putting the logs together"))
    mined = runs.compute(_programme(run), lambda done, text: run.progress(start + (1 - start) * done, text))
    if mined:
        with run.finishing():
            runs.store(mined)
