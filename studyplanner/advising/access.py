"""Who advises on which degree. An advisor sees the plans that were sent to them, and no other."""

from typing import Any
from uuid import UUID

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Subquery, When
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from studyplanner.accounts.models import User
from studyplanner.accounts.roles import signed_in
from studyplanner.advising.models import Appointment, Note, Submission
from studyplanner.catalog.models import Programme
from studyplanner.plans.models import SavedPlan


def advisors_for(saved: SavedPlan) -> QuerySet[User]:
    return User.objects.filter(appointments__code=saved.programme.code, is_active=True).exclude(plans=saved)


def submissions_sent_to(advisor: User) -> QuerySet[Submission]:
    """Returns the plans sent to an advisor, without their own and those moved to another degree."""
    sent = Submission.objects.filter(is_open=True, code__in=advisor.appointments.values("code"))
    return (
        sent.filter(plan__programme__code=F("code"))
        .exclude(plan__owner=advisor)
        .select_related("plan__programme", "plan__owner")
    )


def waiting_submissions(sent: QuerySet[Submission]) -> QuerySet[Submission]:
    """Returns the submissions that need a decision or an answer, the longest waiting first."""
    undecided = Q(state=Submission.State.WAITING)
    asked = Note.objects.unanswered().filter(submission=OuterRef("pk"))
    since = Case(When(undecided, then="sent"), default=Subquery(asked.values("created")[:1]))
    return sent.filter(undecided | Exists(asked)).order_by(since)


def unseen_count(code: str, without: Appointment | None = None) -> int:
    """Counts a degree's waiting plans that no advisor can see, or could see if `without` were removed."""
    left = Appointment.objects.filter(code=code, user__is_active=True)
    left = left.exclude(pk=without.pk) if without else left
    sent = Submission.objects.filter(is_open=True, code=code, plan__programme__code=code)
    return waiting_submissions(sent).exclude(Exists(left.exclude(user=OuterRef("plan__owner")))).count()


def sent_plan(request: HttpRequest, plan_id: UUID) -> SavedPlan:
    return get_object_or_404(submissions_sent_to(signed_in(request)), plan=plan_id).plan


def end_appointments(instance: Programme, **kwargs: Any) -> None:
    """Removes the advisors of a deleted degree, so that a new degree with its code does not get them."""
    if not Programme.objects.filter(code=instance.code).exists():
        Appointment.objects.filter(code=instance.code).delete()
