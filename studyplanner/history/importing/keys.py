"""The key under which a programme's student ids are hashed."""

import hashlib
import hmac

from django.conf import settings

from studyplanner.catalog.models import Programme
from studyplanner.history.locking import history_of


def key_of(programme: Programme) -> bytes:
    """A history keeps the key that it began with, so that a later log finds the same students."""
    return _mixed(programme, "" if lacks_site_key(programme) else settings.PSEUDONYM_KEY)


def key_check(key: bytes) -> str:
    return hashlib.sha256(key).hexdigest()


def lacks_site_key(programme: Programme) -> bool:
    """Whether its logs were imported by a release that read a secret which starts with `$` as empty."""
    if not settings.PSEUDONYM_KEY.startswith("$"):
        return False
    return programme.logs.filter(key_check=key_check(_mixed(programme, ""))).exists()


def _mixed(programme: Programme, secret: str) -> bytes:
    return hmac.digest(secret.encode(), history_of(programme).key.encode(), "sha256")
