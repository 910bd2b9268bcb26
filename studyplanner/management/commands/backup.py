from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from studyplanner.hosting.backups.writing import write_backup
from studyplanner.management.database import DatabaseCommand


class Command(DatabaseCommand):
    help = "Write all data to one file. The site may keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the ZIP file to write")

    def handle(self, *args: Any, **options: Any) -> None:
        manifest = write_backup(options["file"])
        self.say(f"Wrote {manifest.rows} rows of {len(manifest.tables)} tables to {options['file']}.")
