"""The actions of students and advisors. Each expects the plan to be locked, and most leave a note."""

from collections.abc import Container

from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from studyplanner.accounts.models import User
from studyplanner.advising.exceptions import RuleException, exceptions_of
from studyplanner.advising.models import Note, Submission
from studyplanner.advising.signals import exception_revoked
from studyplanner.advising.status import AdvisingStatus
from studyplanner.curriculum.student import Student
from studyplanner.plans.asking.searches import plan_step
from studyplanner.plans.asking.variants import add_step, derived_variant
from studyplanner.plans.changing.by_hand import EditError, edited_step, validated_student
from studyplanner.plans.reading.checklist import ticked_assumptions


def send(status: AdvisingStatus, text: str, course: str = "") -> Note:
    """Sends the plan to the advisors. A draft may be sent too, since it may only need an exception."""
    saved = status.audited.saved
    code = saved.programme.code
    if saved.owner is None or not status.has_advisors:
        raise EditError(_("Nothing was sent, since nobody would see it."))
    if status.audited.audit is None or status.audited.is_searching:
        raise EditError(_("There is no plan to send yet."))
    if status.submission and status.submission.code != code:
        status.submission.delete()  # Notes and grants do not carry over to another degree's advisors.
    is_approved = status.is_approved
    fields = {"code": code, "is_open": True, "sent": timezone.now(), "language": translation.get_language()}
    fields["state"] = Submission.State.APPROVED if is_approved else Submission.State.WAITING
    submission, _created = Submission.objects.update_or_create(plan=saved, defaults=fields)
    return submission.notes.create(kind=Note.Kind.SENT, author=saved.owner, text=text, course=course)


def take_back(status: AdvisingStatus, text: str = "", course: str = "") -> Note:
    return _save_with_note(
        status, Note.Kind.TAKEN_BACK, status.audited.saved.owner, text, course, is_open=False
    )


def comment(status: AdvisingStatus, author: User, text: str, course: str = "") -> Note:
    if not text:
        raise EditError(_("Write a comment first."))
    if not status.has_advisors:
        raise EditError(_("Nothing was sent, since nobody would see it."))
    return _save_with_note(status, Note.Kind.COMMENT, author, text, course)


def mark_read(status: AdvisingStatus, advisor: User) -> Note:
    return _save_with_note(status, Note.Kind.READ, advisor)


def confirm(status: AdvisingStatus, keys: Container[str]) -> None:
    submission, confirmed = _submission(status), ticked_assumptions(status.audited, keys)
    if confirmed == submission.confirmed:
        return
    submission.confirmed = confirmed
    submission.save(update_fields=["confirmed"])
    saved = status.audited.saved
    saved.confirmed = list(dict.fromkeys((*saved.confirmed, *submission.confirmed)))
    saved.save(update_fields=["confirmed"])


def grant(status: AdvisingStatus, advisor: User, exception: RuleException) -> Note:
    """Grants an exception, and adds it to the student's details if they have not entered it."""
    submission, student = _submission(status), status.audited.student
    granted, _created = submission.grants.get_or_create(**exception._asdict(), defaults={"author": advisor})
    if exception not in exceptions_of(student):
        _change_details(
            status, gettext_noop("Granted: %(exception)s"), exception, exception.given_to(student)
        )
        granted.is_added = True
        granted.save(update_fields=["is_added"])
    return _save_with_note(status, Note.Kind.GRANTED, advisor, exception.text(status.audited.programme))


def revoke(status: AdvisingStatus, advisor: User, exception: RuleException) -> Note:
    submission = _submission(status)
    note = remove_grant(status, advisor, exception)
    exception_revoked.send(Submission, submission=submission, advisor=advisor, exception=exception)
    return note


def remove_grant(status: AdvisingStatus, advisor: User, exception: RuleException) -> Note:
    """Deletes a grant. The exception leaves the details only of a sent plan to which an advisor added it."""
    submission, student = status.audited.saved.submission, status.audited.student
    grants = submission.grants.filter(**exception._asdict())
    if status.is_open and exception in exceptions_of(student) and grants.filter(is_added=True).exists():
        _change_details(
            status, gettext_noop("Revoked: %(exception)s"), exception, exception.taken_from(student)
        )
    grants.delete()
    text = exception.text(status.audited.programme)
    return submission.notes.create(kind=Note.Kind.REVOKED, author=advisor, text=text)


def _change_details(status: AdvisingStatus, label: str, exception: RuleException, student: Student) -> None:
    """Adds a step with the new details. The board stays; if there is no board, a search starts."""
    audited, rules = status.audited, status.audited.programme
    if audited.is_searching:
        raise EditError(_("The student is replanning. Try again in a moment."))
    student = validated_student(audited, student)
    with translation.override(_submission(status).language):
        label = _(label) % {"exception": exception.text(rules)}
        if audited.audit:
            add_step(audited.saved, edited_step(audited, label, student))
        else:
            plan_step(audited.saved, derived_variant(audited.variant, label, student))


def approval_obstacle(status: AdvisingStatus) -> str:
    """Returns why the plan cannot be approved as it stands, or "" if it can."""
    if status.audited.is_searching:
        return _("The student is replanning. Try again in a moment.")
    if not status.audited.is_valid:
        return _("A plan that breaks today's rules cannot be approved.")
    return _("Grant its exceptions first, or return it.") if status.ungranted else ""


def approve(status: AdvisingStatus, advisor: User, text: str, course: str = "") -> Note:
    if reason := approval_obstacle(status):
        raise EditError(reason)
    digests = {"approved_plan": status.plan_digest, "approved_rules": status.rules_digest}
    return _save_with_note(
        status, Note.Kind.APPROVED, advisor, text, course, state=Submission.State.APPROVED, **digests
    )


def send_back(status: AdvisingStatus, advisor: User, text: str, course: str = "") -> Note:
    if not text:
        raise EditError(_("Say what the student should change."))
    return _save_with_note(status, Note.Kind.RETURNED, advisor, text, course, state=Submission.State.RETURNED)


def _save_with_note(
    status: AdvisingStatus,
    kind: str,
    author: User | None,
    text: str = "",
    course: str = "",
    **changes: object,
) -> Note:
    """Saves the `changes` to the submission's fields, and adds the note that records the action."""
    submission = _submission(status)
    for name, value in changes.items():
        setattr(submission, name, value)
    submission.save(update_fields=changes)
    return submission.notes.create(kind=kind, author=author, text=text, course=course)


def _submission(status: AdvisingStatus) -> Submission:
    if status.submission is None or not status.is_open:
        raise EditError(_("This plan is not with the advisors."))
    return status.submission
