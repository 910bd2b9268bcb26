"""Erases deleted data from SQLite's files.

`secure_delete` blanks a row in the newest copy of its page. Older copies stay in the write-ahead log and the
database file until a checkpoint, and a row that was once moved can leave a trace until the file is rebuilt.
"""

import sqlite3
import threading
import time
from contextlib import closing, suppress
from pathlib import Path

LOCK_TIMEOUT_SECONDS = 0.1
"""How long a checkpoint waits for readers. It is short, because writers are blocked meanwhile."""
RETRY_SECONDS = 1

_retrying: set[Path] = set()
_rebuilt: dict[Path, int] = {}


def empty_write_ahead_log(database: Path) -> None:
    """Empties the write-ahead log at once, or in the background as soon as the database is idle."""
    if not _checkpoint(database) and database not in _retrying:
        _retrying.add(database)
        threading.Thread(target=_retry_emptying_log, args=[database], name="erasing", daemon=True).start()


def vacuum_database(database: Path) -> None:
    """Vacuums the database, unless it is in use or has not changed since the last vacuum."""
    if _checkpoint(database) and database.stat().st_mtime_ns != _rebuilt.get(database):
        with suppress(sqlite3.OperationalError), closing(_connect(database)) as connection:
            connection.execute("VACUUM")
            empty_write_ahead_log(database)
            _rebuilt[database] = database.stat().st_mtime_ns


def _retry_emptying_log(database: Path) -> None:
    time.sleep(RETRY_SECONDS)
    _retrying.discard(database)
    if database.exists():
        empty_write_ahead_log(database)


def _checkpoint(database: Path) -> bool:
    """Returns whether the checkpoint worked. It never raises, since the deletion is already committed."""
    with suppress(sqlite3.OperationalError), closing(_connect(database)) as connection:
        busy, _pages, _moved = connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
        return not busy
    return False


def _connect(database: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{database.absolute().as_uri()}?mode=rw", timeout=LOCK_TIMEOUT_SECONDS, uri=True)
