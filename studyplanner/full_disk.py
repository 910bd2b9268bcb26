"""Tells a full disk from other failures."""

import errno
import sqlite3

from django.utils.translation import gettext as _

# SQLite reports SQLITE_IOERR_SHMSIZE when it has no room for the index of its write-ahead log.
_SQLITE_CODES = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_SHMSIZE)
_POSTGRESQL_STATE = "53100"


def is_disk_full(error: BaseException | None) -> bool:
    """Tells whether a full disk caused this error, or an error that led to it."""
    return error is not None and (
        getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
        or getattr(error, "sqlite_errorcode", None) in _SQLITE_CODES
        or getattr(error, "sqlstate", None) == _POSTGRESQL_STATE
        or is_disk_full(error.__context__)
    )


def disk_full_text() -> str:
    return _(
        "The server's disk is full, so this could not be finished. What was saved before is safe. "
        "Please tell whoever runs this site, and try again once there is room."
    )
