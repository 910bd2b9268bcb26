"""Confirms that an email address belongs to an account."""

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import transaction

from studyplanner.accounts.models import User


class _ConfirmationTokens(PasswordResetTokenGenerator):
    key_salt = "studyplanner.accounts.addresses"

    def _make_hash_value(self, user: User, timestamp: int) -> str:
        """Leaves out the last login, so that signing in to open the link does not invalidate it."""
        return f"{user.pk} {user.address} {timestamp}"


links = _ConfirmationTokens()


def has_mail_server() -> bool:
    return not settings.EMAIL_URL.startswith(("console", "dummy"))


@transaction.atomic
def confirm(user: User, address: str) -> bool:
    """Gives the address to this account. Returns False if another account needs it to sign in.

    An account that signs in through the university does not need its address, and so gives it up.
    """
    if holder := User.objects.select_for_update().filter(email=address).exclude(pk=user.pk).first():
        if not holder.subject:
            return False
        _save_addresses(holder, own=None, claimed=address)
    _save_addresses(user, own=address, claimed="")
    return True


def _save_addresses(user: User, own: str | None, claimed: str) -> None:
    user.email, user.email_confirmed, user.claimed_email = own, bool(own), claimed
    user.save(update_fields=["email", "email_confirmed", "claimed_email"])
