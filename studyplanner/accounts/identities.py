"""Finds or creates the account of a person whom the university's sign-in provider has identified.

Issuer and subject together identify a person (OpenID Connect Core 5.7). Their address can change, can later
be given to someone else, and may be whatever they typed.
"""

from dataclasses import dataclass

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from studyplanner.accounts import addresses
from studyplanner.accounts.models import LONGEST_ADDRESS, User

LONGEST_NAME = 150


class RefusedError(Exception):
    """The provider knows this person, but no account can be made. The message is shown to the person."""


@dataclass(frozen=True)
class Identity:
    issuer: str
    subject: str
    email: str
    email_verified: bool
    name: str

    @property
    def address(self) -> str:
        """The normalised email address, or "" if the provider gave none that can be stored."""
        address: str = User.normalize_username(self.email)
        return address if len(address) <= LONGEST_ADDRESS and address.isprintable() else ""

    @property
    def issuer_names(self) -> tuple[str, str]:
        """The issuer as the token spells it, and as the settings do, from which a migration copied it."""
        return self.issuer, settings.OIDC_ISSUER


@transaction.atomic
def account_for(identity: Identity) -> User:
    user = _linked_account(identity) or _take_over_account(identity) or _new_account(identity)
    user.issuer, user.subject = identity.issuer, identity.subject
    user.name = user.name or identity.name.replace("\0", "")[:LONGEST_NAME]
    if identity.address and user.email is None:
        user.claimed_email = identity.address
    user.save()
    if identity.address and identity.email_verified:
        addresses.confirm(user, identity.address)
    return user


def _linked_account(identity: Identity) -> User | None:
    # An account that was migrated without a provider in the settings has no issuer, so match its address.
    return (
        User.objects.filter(subject=identity.subject, issuer__in=identity.issuer_names).first()
        or User.objects.giving(identity.address).filter(subject=identity.subject, issuer="").first()
    )


def _take_over_account(identity: Identity) -> User | None:
    """Takes over the account with this verified address, unless the provider links it to someone else."""
    if not identity.email_verified:
        return None
    user = User.objects.filter(email=identity.address).exclude(issuer__in=identity.issuer_names).first()
    if user:
        # Anyone can sign up with another person's address, so the old password, sessions and tokens end.
        user.set_unusable_password()
        user.tokens.all().delete()
    return user


def _new_account(identity: Identity) -> User:
    if not identity.address:
        raise RefusedError(_("Your university did not pass on an email address, which an account needs."))
    user = User(email=None)
    user.set_unusable_password()
    return user
