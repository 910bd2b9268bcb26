"""Keeps a granted exception in the official record until an advisor revokes it, also if its plan is gone."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from studyplanner.accounts.models import User
from studyplanner.advising.exceptions import RuleException
from studyplanner.advising.guard import lock_if_unchanged
from studyplanner.advising.models import Note, Submission
from studyplanner.advising.steps import remove_grant
from studyplanner.plans.asking.variants import locked_plans
from studyplanner.plans.models import SavedPlan
from studyplanner.records.access import own_entries
from studyplanner.records.models import RosterEntry
from studyplanner.records.official import granted_by_address
from studyplanner.records.updating import lock, queue_update


def entries_of_sender(submission: Submission) -> QuerySet[RosterEntry]:
    owner = submission.plan.owner
    return own_entries(owner).filter(roster__code=submission.code) if owner else RosterEntry.objects.none()


def before_submission_deletion(instance: Submission, **kwargs: Any) -> None:
    """Copies the exceptions that were granted on a plan to its owner's record."""
    if granted := [RuleException(*row) for row in instance.grants.values_list("kind", "course", "other")]:
        for entry in entries_of_sender(instance):
            lock(entry.roster)
            _change_kept(entry, add=granted)


def keep_from_former_addresses(code: str, entries: Sequence[RosterEntry]) -> None:
    """Keeps what was granted under addresses that leave the roster. The roster must be locked."""
    granted = granted_by_address(code) if entries else {}
    for entry in entries:
        if entry.email in granted:
            _change_kept(entry, add=granted[entry.email])


def after_revocation(submission: Submission, advisor: User, exception: RuleException, **kwargs: Any) -> None:
    for entry in entries_of_sender(submission):
        revoke(entry, advisor, exception, done=submission)


@transaction.atomic
def revoke(
    entry: RosterEntry, advisor: User, exception: RuleException, done: Submission | None = None
) -> list[Note]:
    """Revokes an exception in the record and on the student's plans but `done`. Returns their new notes."""
    sent = Submission.objects.filter(
        code=entry.roster.code, plan__owner__email=entry.email, plan__owner__email_confirmed=True
    )
    # As in a deletion, the plans are locked in order and before the roster. A deleted one drops out.
    plans = SavedPlan.objects.filter(pk__in=(sent.exclude(pk=done.pk) if done else sent).values("plan"))
    notes = []
    for saved in locked_plans(plans):
        with lock_if_unchanged(saved, None) as status:
            if any(each.exception == exception for each in status.exceptions):
                notes.append(remove_grant(status, advisor, exception))
    lock(entry.roster)
    if _change_kept(entry, remove=exception):
        queue_update(entry.roster)
    return notes


def _change_kept(
    entry: RosterEntry, add: Sequence[RuleException] = (), remove: RuleException | None = None
) -> bool:
    """Changes the stored exceptions, and tells whether they differ now. The roster must be locked."""
    for stored in RosterEntry.objects.filter(pk=entry.pk).only("kept_exceptions"):
        kept = [each for each in dict.fromkeys((*stored.kept, *add)) if each != remove]
        if kept != stored.kept:
            stored.kept_exceptions = kept
            stored.save(update_fields=["kept_exceptions"])
            return True
    return False
