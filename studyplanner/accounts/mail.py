"""Sends mail. A job retries a mail that the server cannot take at the moment."""

import logging
import smtplib
import traceback
from collections.abc import Callable, Iterable

from django.core.mail import send_mail
from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.jobs.execution import Execution, JobError, TemporaryError

logger = logging.getLogger(__name__)


def send(person: User, subject: str, body: str) -> None:
    """Sends one mail. Raises `TemporaryError` if a later try may work, and `JobError` if none will."""
    try:
        send_mail(subject, body, None, [person.address])
    except (OSError, ValueError) as error:  # A `ValueError` means that the address is invalid.
        logger.warning("A mail could not be sent", exc_info=error)
        if isinstance(error.__context__, TimeoutError) and _arose_in_smtp_step(error, smtplib.SMTP.data):
            # The server most likely has the mail, so each further try would deliver another copy.
            raise JobError(_("The mail server did not say in time whether it took a mail.")) from error
        code = _reply_code(error)
        # The server's own words are left out, since they may quote the address.
        reason = _("The mail server did not take a mail (%s).") % (code or type(error).__name__)
        is_away = isinstance(error, OSError) and not isinstance(error, smtplib.SMTPNotSupportedError)
        raise (TemporaryError if is_away and code < 500 else JobError)(reason) from error


def send_to_each(execution: Execution, people: Iterable[User], subject: str, body: str) -> None:
    """Mails each person. The job's payload lists who is done, so that a retry mails only the others."""
    payload, put_off = execution.payload, None
    settled = payload.setdefault("settled", [])
    for person in people:
        try:
            if person.pk not in settled:
                send(person, subject, body)
                settled.append(person.pk)
        except TemporaryError as error:
            if error.__cause__ and _arose_in_smtp_step(error.__cause__, smtplib.SMTP.connect):
                raise  # To wait for an absent server once for each person would hold up the worker.
            put_off = error
        except JobError as error:
            payload["refusal"] = str(error)
            settled.append(person.pk)
    if put_off:
        raise put_off
    if "refusal" in payload:
        raise JobError(payload["refusal"])


def _arose_in_smtp_step(error: BaseException, step: Callable[..., object]) -> bool:
    """Tells whether the error arose in this SMTP step, since smtplib raises the same errors in all."""
    return any(frame.f_code is step.__code__ for frame, _line in traceback.walk_tb(error.__traceback__))


def _reply_code(error: Exception) -> int:
    """Returns the SMTP reply code, or 0 if the server gave none."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return max(code for code, _text in error.recipients.values())
    return error.smtp_code if isinstance(error, smtplib.SMTPResponseException) else 0
