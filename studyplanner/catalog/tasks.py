from datetime import timedelta

from django.db.models import F, Q
from django.http import HttpRequest
from django.utils import timezone

from studyplanner.catalog.access import administered_programmes
from studyplanner.catalog.models import CatalogueSnapshot, Snapshot, Upload
from studyplanner.jobs.models import Job
from studyplanner.jobs.pruning import unreferenced
from studyplanner.jobs.registry import guard, housekeeping

UPLOAD_LIFETIME = timedelta(days=1)
REVISION_LIFETIME = timedelta(days=30)
REVISIONS_KEPT = 10


@housekeeping
def discard_abandoned_uploads() -> None:
    Upload.objects.filter(created__lt=timezone.now() - UPLOAD_LIFETIME).delete()


@housekeeping
def prune_snapshots() -> None:
    """Recent revisions stay although nothing points to them, because an admin may want to restore one."""
    old = Q(created__lt=timezone.now() - REVISION_LIFETIME)
    unreferenced(
        Snapshot.objects.filter(old, revision__lte=F("programme__revision") - REVISIONS_KEPT)
    ).delete()
    catalogues = CatalogueSnapshot.objects.filter(
        old, revision__lte=F("catalogue__revision") - REVISIONS_KEPT
    )
    unreferenced(catalogues).delete()


@guard
def only_its_admins(request: HttpRequest, job: Job) -> bool:
    """A job whose payload names a programme is the business of that programme's admins."""
    if "programme" not in job.payload or request.user.is_superuser:
        return True
    return administered_programmes(request.user).filter(pk=job.payload["programme"]).exists()
