"""Making an email address an account's own, once its owner has shown that it is theirs."""

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import transaction

from studyplanner.accounts.models import User


class _Links(PasswordResetTokenGenerator):
    key_salt = "studyplanner.accounts.addresses"

    def _make_hash_value(self, user: User, timestamp: int) -> str:
        """Unlike a reset link, this one outlives the sign-in that opening it may need."""
        return f"{user.pk} {user.address} {timestamp}"


links = _Links()


def has_mail_server() -> bool:
    return not settings.EMAIL_URL.startswith(("console", "dummy"))


@transaction.atomic
def confirm(user: User, address: str) -> bool:
    """Give the address to this account, unless another one needs it to sign in.

    A university account does not. It loses an address that has since been given to someone else.
    """
    if holder := User.objects.select_for_update().filter(email=address).exclude(pk=user.pk).first():
        if not holder.subject:
            return False
        _store(holder, own=None, claimed=address)
    _store(user, own=address, claimed="")
    return True


def _store(user: User, own: str | None, claimed: str) -> None:
    user.email, user.email_confirmed, user.claimed_email = own, bool(own), claimed
    user.save(update_fields=["email", "email_confirmed", "claimed_email"])
