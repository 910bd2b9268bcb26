"""The base of the commands that need the database."""

from typing import Any

from django.core.exceptions import ImproperlyConfigured, PermissionDenied
from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError, connection

from studyplanner.diagnostics import InputError
from studyplanner.management.base import BAD_INPUT


class DatabaseCommand(BaseCommand):
    """Ends with a message and status 2 where the database, the data folder or an input cannot be used."""

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except (ImproperlyConfigured, InputError, PermissionDenied) as error:
            raise CommandError(str(error), returncode=BAD_INPUT) from error
        except DatabaseError as error:
            text = f"The database {connection.settings_dict['NAME']} cannot be used: {error}"
            raise CommandError(text, returncode=BAD_INPUT) from error

    def say(self, text: str) -> None:
        """Prints the text at once, also into a pipe."""
        self.stdout.write(text)
        self.stdout.flush()
