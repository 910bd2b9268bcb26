"""Sends mail about a new note. The mail holds only a link, and nothing of the plan or the note."""

from django.http import HttpRequest
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from studyplanner.accounts.addresses import has_mail_server
from studyplanner.accounts.mail import send_to_each
from studyplanner.accounts.models import User
from studyplanner.advising.access import advisors_for
from studyplanner.advising.models import Note, Submission
from studyplanner.jobs.execution import Execution
from studyplanner.jobs.queueing import enqueue
from studyplanner.jobs.registry import handler


def queue_note_mail(request: HttpRequest, note: Note) -> None:
    is_waiting = note.submission.state == Submission.State.WAITING
    is_news = note.kind != Note.Kind.SENT or note.text or is_waiting
    if has_mail_server() and is_news and note.kind not in (Note.Kind.TAKEN_BACK, Note.Kind.READ):
        enqueue("advising.mail", {"note": note.pk, "site": request.build_absolute_uri("/").rstrip("/")})


@handler("advising.mail", queue="plans", can_wait=True)
def mail(execution: Execution) -> None:
    note = Note.objects.select_related("submission__plan").filter(pk=execution.payload["note"]).first()
    if note is None:
        return
    submission, owner = note.submission, note.submission.plan.owner_id
    with translation.override(submission.language):
        if note.author_id == owner:
            people, path = advisors_for(submission.plan), submission.get_absolute_url()
            is_sent = note.kind == Note.Kind.SENT
            subject = _("A plan is waiting for you") if is_sent else _("A student has written to you")
        else:
            people = User.objects.filter(plans=submission.plan)
            path = reverse("advising:send", args=[submission.plan_id])
            subjects = {
                Note.Kind.APPROVED: _("Your plan is approved"),
                Note.Kind.RETURNED: _("Your plan was returned"),
            }
            subject = subjects.get(Note.Kind(note.kind), _("An advisor has answered"))
        body = _("Read it in Study Planner: %(link)s") % {"link": execution.payload["site"] + path}
    send_to_each(execution, people.filter(email_confirmed=True), subject, body)
