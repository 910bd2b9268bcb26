"""The mails that confirm an address or reset a password.

A link is made when its mail is sent, so it is stored nowhere, and a mail that is late still has a fresh one.
"""

from contextlib import suppress
from typing import Any, Literal

from django.contrib.auth.forms import PasswordResetForm
from django.contrib.auth.tokens import default_token_generator
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from studyplanner.accounts import addresses, mail
from studyplanner.accounts.models import User
from studyplanner.jobs.execution import Execution, JobError, TemporaryError
from studyplanner.jobs.queueing import enqueue

SEND_AGAIN = "accounts.mail"

Purpose = Literal["confirm", "reset"]


class ResetForm(PasswordResetForm):
    def send_mail(self, *args: Any, **kwargs: Any) -> None:
        _subject, _body, context, *_rest = args
        with suppress(JobError):  # The page must not tell whether the address has an account.
            send_link("reset", context["user"], f"{context['protocol']}://{context['domain']}")


def send_link(purpose: Purpose, user: User, site: str) -> bool:
    """Returns whether the mail went out at once, or else queues a retry. A refusal raises `JobError`."""
    try:
        _send_link_mail(purpose, user, site)
    except TemporaryError:
        enqueue(
            SEND_AGAIN, {"purpose": purpose, "user": user.pk, "site": site, "login": str(user.last_login)}
        )
        return False
    return True


def send_again(execution: Execution) -> None:
    """Retries a mail, unless the user has since confirmed the address or, for a reset, signed in."""
    payload = execution.payload
    if user := User.objects.filter(pk=payload["user"], is_active=True).first():
        is_needed = {"confirm": not user.email_confirmed, "reset": str(user.last_login) == payload["login"]}
        if is_needed[payload["purpose"]]:
            _send_link_mail(payload["purpose"], user, payload["site"])


def _send_link_mail(purpose: Purpose, user: User, site: str) -> None:
    if purpose == "confirm":
        subject = _("Confirm your address for Study Planner")
        path = reverse("accounts:confirm", args=[addresses.links.make_token(user)])
    else:
        subject = _("Reset your Study Planner password")
        uid = urlsafe_base64_encode(str(user.pk).encode())
        path = reverse("accounts:new_password", args=[uid, default_token_generator.make_token(user)])
    mail.send(user, subject, render_to_string(f"accounts/{purpose}_mail.txt", {"link": site + path}))
