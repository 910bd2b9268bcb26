"""When an admin deletes a programme, the plans that had added it go on without it."""

from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from studyplanner.catalog.models import Programme
from studyplanner.jobs.queueing import cancel
from studyplanner.plans.combining import rules_of
from studyplanner.plans.models import Inquiry, Version
from studyplanner.plans.standing import Standing
from studyplanner.plans.versions import discard, with_programmes


def withdraw(instance: Programme, **kwargs: Any) -> None:
    """Each board stays as it is, and is audited without the programme."""
    gone = {str(pk) for pk in instance.snapshots.values_list("pk", flat=True)}
    touched = Version.objects.filter(held__programme=instance)
    beside = Version.objects.filter(Q(pk__in=touched) | Q(base__in=touched)).exclude(role=Version.Role.STEP)
    discard(Version.objects.filter(pk__in=list(beside.values_list("pk", flat=True))))
    Inquiry.objects.filter(version__in=touched).delete()
    for version in touched.select_related("plan__programme", "job", "explain_job"):
        before = Standing(version.plan, version)
        student, schedule, slots = before.student, before.schedule, before.open
        for job in filter(None, (version.job, version.explain_job)):
            cancel(job)
        with_programmes(version, [each for each in version.added if each not in gone], student)
        known = rules_of(version).by_code
        version.edited = [[code for code in term if code in known] for term in schedule]
        version.slots = sorted(slots)
        version.result = version.reasons = version.shortcut = version.near = version.base = None
        version.critical, version.fingerprint = None, ""
        version.label = _("%(name)s is no longer on this site, so it has left your plan") % {
            "name": instance.name
        }
        version.save()
