from datetime import timedelta

from django.db.models import Exists, ForeignObjectRel, OuterRef
from django.utils import timezone

from studyplanner.jobs.models import Job
from studyplanner.jobs.registry import housekeeping

KEPT_FOR = timedelta(days=7)


@housekeeping
def forget_old_jobs() -> None:
    """Delete jobs that ended long ago and that no plan or log points to."""
    old = Job.objects.filter(finished__lt=timezone.now() - KEPT_FOR)
    for relation in Job._meta.get_fields(include_hidden=True):
        if isinstance(relation, ForeignObjectRel):
            holders = relation.field.model._base_manager.filter(**{relation.field.name: OuterRef("pk")})
            old = old.exclude(Exists(holders))
    old.delete()
