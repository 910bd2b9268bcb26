from datetime import timedelta

from django.utils import timezone

from studyplanner.jobs.models import Job
from studyplanner.jobs.pruning import unreferenced
from studyplanner.jobs.registry import housekeeping

KEPT_FOR = timedelta(days=7)


@housekeeping
def forget_old_jobs() -> None:
    """Deletes jobs that ended long ago and that no plan or log points to."""
    unreferenced(Job.objects.filter(finished__lt=timezone.now() - KEPT_FOR)).delete()
