"""When an admin deletes a programme, the plans that had added it go on without it."""

from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from studyplanner.catalog.models import Programme
from studyplanner.jobs.queueing import cancel
from studyplanner.plans.asking.rules import rules_of
from studyplanner.plans.asking.variants import discard, with_programmes
from studyplanner.plans.models import Inquiry, Variant
from studyplanner.plans.reading.audited import AuditedVariant


def withdraw(instance: Programme, **kwargs: Any) -> None:
    """Removes a deleted programme from all variants. Their boards stay, and are audited without it."""
    gone = {str(pk) for pk in instance.snapshots.values_list("pk", flat=True)}
    touched = Variant.objects.filter(held__programme=instance)
    beside = Variant.objects.filter(Q(pk__in=touched) | Q(base__in=touched)).exclude(role=Variant.Role.STEP)
    discard(Variant.objects.filter(pk__in=list(beside.values_list("pk", flat=True))))
    Inquiry.objects.filter(variant__in=touched).delete()
    for variant in touched.select_related("plan__programme", "job", "explain_job"):
        before = AuditedVariant(variant.plan, variant)
        student, schedule, slots = before.student, before.schedule, before.open
        variant.sections = before.attended
        for job in filter(None, (variant.job, variant.explain_job)):
            cancel(job)
        with_programmes(variant, [each for each in variant.added if each not in gone], student)
        known = rules_of(variant).by_code
        variant.edited = [[code for code in term if code in known] for term in schedule]
        variant.slots = sorted(slots)
        variant.result = variant.reasons = variant.shortcut = variant.near = variant.base = None
        variant.critical, variant.fingerprint = None, ""
        label = _("%(name)s is no longer on this site, so it has left your plan")
        variant.label = label % {"name": instance.name}
        variant.save()
