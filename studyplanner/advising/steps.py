"""What students and advisors do. Each step expects the plan to be locked, and leaves a note."""

from collections.abc import Container

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.advising.access import advisors_for
from studyplanner.advising.exceptions import RuleException, exceptions_of
from studyplanner.advising.models import Grant, Note, Submission
from studyplanner.advising.status import Status
from studyplanner.curriculum.formats import student_from_data, student_to_data
from studyplanner.diagnostics import InputError
from studyplanner.plans.asking.variants import add_step
from studyplanner.plans.changing.by_hand import EditError, with_details
from studyplanner.plans.reading.checklist import ticked


def send(status: Status, text: str) -> Note:
    """A draft can be sent too: it may break a rule only for want of an exception."""
    saved = status.audited.saved
    code = saved.programme.code
    if saved.owner is None or not advisors_for(saved).exists():
        raise EditError(_("This programme has no advisors on this site."))
    if status.audited.audit is None or status.audited.is_searching:
        raise EditError(_("There is no plan to send yet."))
    if status.submission and status.submission.code != code:
        status.submission.delete()  # What one degree's advisors said and granted is nothing to another's.
    is_approved = status.is_approved
    fields = {"code": code, "is_open": True, "sent": timezone.now(), "language": translation.get_language()}
    fields["state"] = Submission.State.APPROVED if is_approved else Submission.State.WAITING
    submission, _created = Submission.objects.update_or_create(plan=saved, defaults=fields)
    return submission.notes.create(kind=Note.Kind.SENT, author=saved.owner, text=text)


def take_back(status: Status) -> Note:
    submission = _open(status)
    submission.is_open = False
    submission.save(update_fields=["is_open"])
    return submission.notes.create(kind=Note.Kind.TAKEN_BACK, author=status.audited.saved.owner)


def comment(status: Status, author: User, text: str, course: str = "") -> Note:
    if not text:
        raise EditError(_("Write a comment first."))
    return _open(status).notes.create(kind=Note.Kind.COMMENT, author=author, text=text, course=course)


def confirm(status: Status, keys: Container[str]) -> None:
    submission = _open(status)
    submission.confirmed = ticked(status.audited, keys)
    submission.save(update_fields=["confirmed"])
    saved = status.audited.saved
    saved.confirmed = list(dict.fromkeys((*saved.confirmed, *submission.confirmed)))
    saved.save(update_fields=["confirmed"])


def grant(status: Status, advisor: User, exception: RuleException) -> Note:
    """One that the student has not entered joins their details, as a step that they can undo."""
    submission, audited = _open(status), status.audited
    text = exception.text(audited.programme)
    if exception not in exceptions_of(audited.student):
        if audited.audit is None or audited.is_searching:
            raise EditError(_("The student is replanning. Try again in a moment."))
        try:
            data = student_to_data(exception.given_to(audited.student), audited.programme)
            student = student_from_data(data, audited.programme)
        except InputError as error:
            raise EditError(error.problems[0].cause) from None
        with translation.override(submission.language):
            label = _("Granted: %(exception)s") % {"exception": exception.text(audited.programme)}
        add_step(audited.saved, with_details(audited, label, student))
    submission.grants.get_or_create(**exception._asdict(), defaults={"author": advisor})
    return submission.notes.create(kind=Note.Kind.GRANTED, author=advisor, text=text)


def revoke(status: Status, advisor: User, exception: RuleException) -> Note:
    """The student's details keep it, as one that they have only entered."""
    submission = _open(status)
    Grant.objects.filter(submission=submission, **exception._asdict()).delete()
    text = exception.text(status.audited.programme)
    return submission.notes.create(kind=Note.Kind.REVOKED, author=advisor, text=text)


def obstacle(status: Status) -> str:
    """Why the plan cannot be approved as it stands, if it cannot."""
    if status.audited.is_searching:
        return _("The student is replanning. Try again in a moment.")
    if not status.audited.is_valid:
        return _("A plan that breaks today's rules cannot be approved.")
    return _("Grant its exceptions first, or return it.") if status.ungranted else ""


def approve(status: Status, advisor: User, text: str) -> Note:
    if reason := obstacle(status):
        raise EditError(reason)
    submission = _open(status)
    submission.state = Submission.State.APPROVED
    submission.approved_plan, submission.approved_rules = status.plan_digest, status.rules_digest
    submission.save()
    return submission.notes.create(kind=Note.Kind.APPROVED, author=advisor, text=text)


def send_back(status: Status, advisor: User, text: str) -> Note:
    if not text:
        raise EditError(_("Say what the student should change."))
    submission = _open(status)
    submission.state = Submission.State.RETURNED
    submission.save(update_fields=["state"])
    return submission.notes.create(kind=Note.Kind.RETURNED, author=advisor, text=text)


def _open(status: Status) -> Submission:
    if status.submission is None or not status.is_open:
        raise EditError(_("This plan is not with the advisors."))
    return status.submission
