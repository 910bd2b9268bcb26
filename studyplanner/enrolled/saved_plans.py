"""The students behind the saved plans that rest on a programme, as their degree or as an added one."""

from dataclasses import replace

from django.db.models import Max, Q
from django.utils.translation import gettext as _

from studyplanner.catalog.hooks import Cohort, Enrolled
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.formats import student_from_data
from studyplanner.plans.combining import added_programmes, rules_of
from studyplanner.plans.models import SavedPlan, Version


def cohort(programme: Programme) -> Cohort:
    """Plans of the API belong to nobody, and are left out."""
    steps = Version.objects.filter(role=Version.Role.STEP).exclude(plan__in=SavedPlan.objects.ownerless())
    latest = steps.order_by().values("plan").annotate(last=Max("pk")).values("last")
    concerned = Q(plan__programme=programme) | Q(pk__in=Version.objects.filter(held__programme=programme))
    versions = Version.objects.filter(concerned, pk__in=latest).select_related("plan__programme")
    members = [_enrolled(version, programme) for version in versions.defer("result", "reasons")]
    return Cohort(_("Saved plans"), members, confidential=False)


def _enrolled(version: Version, programme: Programme) -> Enrolled:
    """Record, caps and exceptions stay. Wishes for single courses go: a student would give those up first."""
    student = student_from_data(version.student, rules_of(version))
    student = replace(student, pinned={}, wanted=(), banned=(), due={}, terms=None, interests=())
    members = [version.plan.programme, *added_programmes(version)]
    others = tuple(regulations(each) for each in members if each != programme)
    return Enrolled(student, others, members.index(programme))
