from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from studyplanner.files import refusal
from studyplanner.hosting.backups.restoring import has_data, restore_backup
from studyplanner.management.database import DatabaseCommand


class Command(DatabaseCommand):
    help = "Restore a backup, from either database system. Stop the servers and workers first."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="a file that `backup` wrote")
        parser.add_argument("--replace", action="store_true", help="overwrite a database that holds data")

    def handle(self, *args: Any, **options: Any) -> None:
        if not options["replace"] and has_data():
            raise refusal("", "The database holds data. Add --replace to overwrite it.")
        manifest = restore_backup(options["file"])
        self.say(f"Restored {manifest.rows} rows as they were at {manifest.created}.")
