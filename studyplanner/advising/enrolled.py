"""Warns an admin of the approvals that publishing a draft would end. `catalog.hooks` imports it by name."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.utils.translation import ngettext

from studyplanner.advising.models import Submission
from studyplanner.advising.status import AdvisingStatus
from studyplanner.catalog import hooks
from studyplanner.catalog.documents import on_catalogue
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.formats import combine
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.diagnostics import InputError
from studyplanner.enrolled.saved_plans import latest_steps
from studyplanner.plans.asking.rules import added_programmes
from studyplanner.plans.models import Variant
from studyplanner.plans.reading.audited import AuditedVariant


@hooks.side_effects
def lapsing_approvals(programme: Programme, rules: Regulations) -> Iterator[str]:
    statuses = (
        AdvisingStatus(AuditedVariant(each.plan, each))
        for each in _approved_variants(programme).iterator(100)
    )
    if count := sum(
        each.is_approved and not _approval_still_holds(each, programme, rules) for each in statuses
    ):
        yield ngettext(
            "The approval of %(count)d saved plan lapses. An advisor has to approve it again.",
            "The approvals of %(count)d saved plans lapse. An advisor has to approve them again.",
            count,
        ) % {"count": count}


@hooks.stamps
def stamp(programmes: QuerySet[Programme]) -> object:
    return [
        list(_approved_variants(each).values_list("plan__submission__approved_rules")) for each in programmes
    ]


def _approved_variants(programme: Programme) -> QuerySet[Variant]:
    return latest_steps(programme).filter(plan__submission__state=Submission.State.APPROVED)


def _approval_still_holds(status: AdvisingStatus, programme: Programme, rules: Regulations) -> bool:
    stored = (status.audited.saved.programme, *added_programmes(status.audited.variant))
    members = (rules if each == programme else regulations(each) for each in stored)
    try:
        first, *added = (on_catalogue(each, rules.catalogue) if rules.catalogue else each for each in members)
        return status.holds_under(combine(first, added))
    except InputError:
        return False
