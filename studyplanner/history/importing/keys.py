"""Derives the key with which a programme's student ids are hashed."""

import hashlib
import hmac

from django.conf import settings

from studyplanner.catalog.models import Programme
from studyplanner.history.locking import history_of


def key_of(programme: Programme) -> bytes:
    """Returns the key that the programme's logs began with, so a later log finds the same students."""
    return _derived_key(programme, "" if lacks_site_key(programme) else settings.PSEUDONYM_KEY)


def key_check(key: bytes) -> str:
    return hashlib.sha256(key).hexdigest()


def lacks_site_key(programme: Programme) -> bool:
    """Tells whether the logs were hashed by a release that read a secret starting with `$` as empty."""
    if not settings.PSEUDONYM_KEY.startswith("$"):
        return False
    return programme.logs.filter(key_check=key_check(_derived_key(programme, ""))).exists()


def _derived_key(programme: Programme, secret: str) -> bytes:
    return hmac.digest(secret.encode(), history_of(programme).key.encode(), "sha256")
