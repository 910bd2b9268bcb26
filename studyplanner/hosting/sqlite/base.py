from collections.abc import Callable
from pathlib import Path
from sqlite3 import Connection
from typing import Any

from django.db.backends.sqlite3 import base

from studyplanner.hosting.datafolder import make_folder
from studyplanner.hosting.sqlite.erasing import empty_write_ahead_log


class DatabaseWrapper(base.DatabaseWrapper):
    """Empties the write-ahead log after each deletion, whichever code made it."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._deleted = False
        self.execute_wrappers.append(self._note_deletion)

    def get_new_connection(self, conn_params: dict[str, Any]) -> Connection:
        """Makes the data folder on first use, so that commands without a database leave none behind."""
        if not self.is_in_memory_db():
            make_folder(Path(conn_params["database"]).parent)
        connection: Connection = super().get_new_connection(conn_params)
        return connection

    def commit(self) -> None:
        super().commit()
        self._erase()

    def _note_deletion(self, execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        result = execute(sql, *arguments)
        if sql.startswith(("DELETE", "DROP")) and result.rowcount != 0:
            self._deleted = True
            self._erase()
        return result

    def _erase(self) -> None:
        if self._deleted and not (self.connection.in_transaction or self.is_in_memory_db()):
            self._deleted = False
            empty_write_ahead_log(Path(self.settings_dict["NAME"]))
