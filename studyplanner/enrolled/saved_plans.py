"""The students whose saved plans use a programme, as their degree or as an added programme."""

from dataclasses import replace

from django.db.models import Max, Q, QuerySet
from django.utils.translation import gettext as _

from studyplanner.catalog.hooks import Cohort, Enrolled
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.fitting import fit_to_seasons
from studyplanner.curriculum.formats import student_from_data
from studyplanner.plans.asking.rules import added_programmes, rules_of
from studyplanner.plans.models import SavedPlan, Variant


def cohort(programme: Programme) -> Cohort:
    variants = latest_steps(programme).defer("result", "reasons")
    return Cohort(
        _("Saved plans"), [_enrolled_student(each, programme) for each in variants], confidential=False
    )


def change_stamp(programmes: QuerySet[Programme]) -> object:
    """Returns a value that changes when a plan on one of the programmes is saved, changed or deleted."""
    return list(latest_steps(*programmes).values_list("pk", flat=True))


def all_latest_steps() -> QuerySet[Variant]:
    """Returns the current step of every plan, except the API's plans, which belong to nobody."""
    steps = Variant.objects.filter(role=Variant.Role.STEP).exclude(plan__in=SavedPlan.objects.ownerless())
    latest = steps.order_by().values("plan").annotate(last=Max("pk")).values("last")
    return Variant.objects.filter(pk__in=latest)


def latest_steps(*programmes: Programme) -> QuerySet[Variant]:
    adding = Variant.objects.filter(held__programme__in=programmes)
    concerned = Q(plan__programme__in=programmes) | Q(pk__in=adding)
    return all_latest_steps().filter(concerned).select_related("plan__programme")


def _enrolled_student(variant: Variant, programme: Programme) -> Enrolled:
    """Returns a plan's student without their wishes for courses, which they would give up first."""
    then = rules_of(variant)
    student = fit_to_seasons(
        student_from_data(variant.details, then), then, regulations(variant.plan.programme)
    )
    student = replace(
        student, pinned={}, wanted=(), retake=(), banned=(), due={}, terms=None, interests=(), sections=()
    )
    members = [variant.plan.programme, *added_programmes(variant)]
    others = tuple(regulations(each) for each in members if each != programme)
    return Enrolled(student, others, members.index(programme))
