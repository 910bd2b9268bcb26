"""Keeps a granted exception in the official record until an advisor revokes it, also if its plan is gone."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from studyplanner.accounts.models import User
from studyplanner.advising.exceptions import RuleException
from studyplanner.advising.guard import lock_if_unchanged
from studyplanner.advising.models import Grant, Note, Submission
from studyplanner.advising.steps import remove_grant
from studyplanner.records.access import own_entries
from studyplanner.records.models import RosterEntry
from studyplanner.records.updating import lock, queue_update


def entries_of_sender(submission: Submission) -> QuerySet[RosterEntry]:
    owner = submission.plan.owner
    return own_entries(owner).filter(roster__code=submission.code) if owner else RosterEntry.objects.none()


def before_submission_deletion(instance: Submission, **kwargs: Any) -> None:
    """Copies the exceptions that were granted on a plan to its owner's record."""
    if granted := [RuleException(*row) for row in instance.grants.values_list("kind", "course", "other")]:
        for entry in entries_of_sender(instance):
            _keep(entry, add=granted)


def after_revocation(submission: Submission, advisor: User, exception: RuleException, **kwargs: Any) -> None:
    for entry in entries_of_sender(submission):
        revoke(entry, advisor, exception)


@transaction.atomic
def revoke(entry: RosterEntry, advisor: User, exception: RuleException) -> list[Note]:
    """Revokes an exception in the record and on all the student's plans. Returns the notes left on those."""
    grants = Grant.objects.filter(
        submission__code=entry.roster.code,
        submission__plan__owner__email=entry.email,
        submission__plan__owner__email_confirmed=True,
        **exception._asdict(),
    )
    notes = []
    for grant in grants.select_related("submission__plan"):
        with lock_if_unchanged(grant.submission.plan, None) as status:
            notes.append(remove_grant(status, advisor, exception))
    _keep(entry, remove=exception)
    return notes


def _keep(entry: RosterEntry, add: Sequence[RuleException] = (), remove: RuleException | None = None) -> None:
    lock(entry.roster)
    for stored in RosterEntry.objects.filter(pk=entry.pk).only("kept_exceptions"):
        kept = [each for each in dict.fromkeys((*stored.kept, *add)) if each != remove]
        if kept != stored.kept:
            stored.kept_exceptions = kept
            stored.save(update_fields=["kept_exceptions"])
            queue_update(entry.roster)
