"""API tokens. They are long and random, so a plain hash guards them well enough."""

import hashlib
import secrets

from django.utils import timezone
from django.utils.translation import gettext as _

from studyplanner.accounts.models import ApiToken, User


def issue_token(user: User, name: str) -> str:
    """Make a token and return its secret, which cannot be looked up later."""
    secret = f"sp_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(user=user, name=name, digest=_hash_secret(secret))
    return secret


def revoke_tokens(user: User) -> str:
    """Deletes the user's tokens after a change of password. Returns a sentence that names them, or ""."""
    names = ", ".join(token.name for token in user.tokens.all())
    user.tokens.all().delete()
    return names and _("These API tokens are revoked: %(names)s.") % {"names": names}


def user_for_token(secret: str) -> User | None:
    """Returns the token's owner, if that user is still an active admin."""
    token = ApiToken.objects.select_related("user").filter(digest=_hash_secret(secret)).first()
    if token is None or not (token.user.is_active and token.user.is_admin):
        return None
    ApiToken.objects.filter(pk=token.pk).update(last_used=timezone.now())
    return token.user


def _hash_secret(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
