"""The test runner."""

import logging
import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest import TestSuite, mock

from django.conf import settings
from django.db import connection
from django.test import override_settings
from django.test.runner import DiscoverRunner


class Runner(DiscoverRunner):
    """Keeps tests, and the processes they start, away from the user's data folder and broker."""

    def run_tests(self, test_labels: list[str], **kwargs: Any) -> int:
        with TemporaryDirectory(prefix="studyplanner-tests-", ignore_cleanup_errors=True) as folder:
            if connection.vendor == "sqlite":
                # Use a file: threads that share a database in memory fail at once where they should wait.
                database = str(Path(folder, "test.sqlite3"))
                connection.settings_dict["NAME"] = connection.settings_dict["TEST"]["NAME"] = database
                connection.settings_dict["OPTIONS"]["init_command"] += "PRAGMA synchronous=OFF;"
            # Connections kept by the live server's threads would stop PostgreSQL from dropping the database.
            connection.settings_dict["CONN_MAX_AGE"] = 0
            # Tests provoke refusals by the hundred.
            logging.getLogger("django").setLevel(logging.ERROR)
            logging.getLogger("studyplanner").setLevel(logging.WARNING)
            # The key is never restored, because reading the usual one would create it in the data folder.
            settings.SECRET_KEY = "only for tests"
            with (
                mock.patch.dict(os.environ, STUDYPLANNER_DATA=folder, REDIS_URL="", DATABASE_URL=""),
                override_settings(
                    DATA_DIR=Path(folder),
                    REDIS_URL="",
                    PASSWORD_HASHERS=[
                        "django.contrib.auth.hashers.MD5PasswordHasher",
                        *settings.PASSWORD_HASHERS,
                    ],
                ),
            ):
                return super().run_tests(test_labels, **kwargs)

    def setup_databases(self, **kwargs: Any) -> Any:
        """Closes the connection before `--parallel` copies SQLite's file, which is incomplete until then."""
        clone = connection.creation.clone_test_db

        def close_and_clone(*args: Any, **options: Any) -> None:
            connection.close()
            clone(*args, **options)

        with mock.patch.object(connection.creation, "clone_test_db", close_and_clone):
            return super().setup_databases(**kwargs)

    def build_suite(self, test_labels: Any = None, **kwargs: Any) -> TestSuite:
        tests = settings.PACKAGE_DIR.parent / "tests"
        if not test_labels and (tests.parent / "manage.py").exists():
            test_labels = [str(tests)]
        return super().build_suite(test_labels, **kwargs)
