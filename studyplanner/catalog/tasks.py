from datetime import timedelta

from django.db.models import F, Q
from django.http import HttpRequest
from django.utils import timezone

from studyplanner.catalog.access import administered_catalogues, administered_drafts, administered_programmes
from studyplanner.catalog.drafting.drafts import CHECK
from studyplanner.catalog.drafting.editors import editor_for
from studyplanner.catalog.importing.conversion_job import convert_uploaded_files
from studyplanner.catalog.importing.published import CONVERT
from studyplanner.catalog.models import CatalogueSnapshot, Conversion, Draft, Edit, Review, Snapshot, Upload
from studyplanner.catalog.reviewing.effects import effects_of, inputs_digest
from studyplanner.jobs.execution import Execution
from studyplanner.jobs.models import Job
from studyplanner.jobs.pruning import unreferenced
from studyplanner.jobs.registry import guard, handler, housekeeping

UPLOAD_LIFETIME = timedelta(days=1)
REVISION_LIFETIME = timedelta(days=30)
REVISIONS_KEPT = 10


@handler(CHECK, queue="mining")
def check_draft(execution: Execution) -> None:
    """Works out a draft's effects. That may take minutes, so it stays out of the students' queue."""
    own = Draft.objects.filter(pk=execution.payload["draft"], job=execution.job_id)
    if draft := own.first():
        editor = editor_for(draft)
        state, about = editor.state, {"counted": timezone.now().isoformat(), "inputs": inputs_digest(editor)}
        for effects in effects_of(editor, execution.progress, execution.cancelled):
            with execution.finishing() if effects["complete"] else execution.saving():
                own.update(effects=effects | about, checked=state)


@handler(CONVERT, queue="mining")
def convert_upload(execution: Execution) -> None:
    own = Upload.objects.filter(pk=execution.payload["upload"], job=execution.job_id)
    if upload := own.first():
        result = convert_uploaded_files(upload, execution.progress)
        with execution.finishing():
            own.update(converted=result)


@housekeeping
def discard_abandoned_uploads() -> None:
    Upload.objects.filter(created__lt=timezone.now() - UPLOAD_LIFETIME).delete()


@housekeeping
def prune_snapshots() -> None:
    """Deletes old, unused snapshots. Recent ones stay, because an admin may want to restore one."""
    # Drafts need the snapshots that they began from, for merging with later revisions.
    edits = Edit.objects.values_list("base", "programme_bases", "origins")
    needed = {str(pk) for base, others, origins in edits for pk in (base, *others, *origins.values()) if pk}
    old = Q(created__lt=timezone.now() - REVISION_LIFETIME) & ~Q(pk__in=needed)
    for model, latest in ((Snapshot, "programme__revision"), (CatalogueSnapshot, "catalogue__revision")):
        unreferenced(model.objects.filter(old, revision__lte=F(latest) - REVISIONS_KEPT)).delete()


@housekeeping
def prune_reviews() -> None:
    unreferenced(Review.objects.only("pk")).delete()
    unreferenced(Conversion.objects.only("pk")).delete()


@guard
def only_its_admins(request: HttpRequest, job: Job) -> bool:
    """Shows a job about a programme, catalogue or draft only to its admins, and an upload's to its user."""
    if request.user.is_superuser:
        return True
    if job.kind == CONVERT:
        return not Upload.objects.filter(pk=job.payload["upload"]).exclude(user=request.user.pk).exists()
    if job.kind == CHECK:
        gone = not Draft.objects.filter(pk=job.payload["draft"]).exists()
        return gone or administered_drafts(request.user).filter(pk=job.payload["draft"]).exists()
    if "programme" in job.payload:
        return administered_programmes(request.user).filter(pk=job.payload["programme"]).exists()
    if "catalogue" in job.payload:
        return administered_catalogues(request.user).filter(pk=job.payload["catalogue"]).exists()
    return True
