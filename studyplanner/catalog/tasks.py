from datetime import timedelta

from django.utils import timezone

from studyplanner.catalog.models import Upload
from studyplanner.jobs.registry import housekeeping

UPLOAD_LIFETIME = timedelta(days=1)


@housekeeping
def discard_abandoned_uploads() -> None:
    Upload.objects.filter(created__lt=timezone.now() - UPLOAD_LIFETIME).delete()
