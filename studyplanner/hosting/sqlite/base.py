from pathlib import Path
from sqlite3 import Connection
from typing import Any

from django.db.backends.sqlite3 import base

from studyplanner.hosting.datafolder import make_folder


class DatabaseWrapper(base.DatabaseWrapper):
    """Makes the data folder on first use, so that commands without a database leave none behind."""

    def get_new_connection(self, conn_params: dict[str, Any]) -> Connection:
        if not self.is_in_memory_db():
            make_folder(Path(conn_params["database"]).parent)
        connection: Connection = super().get_new_connection(conn_params)
        return connection
