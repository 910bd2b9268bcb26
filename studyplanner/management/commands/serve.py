import argparse
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandParser

from studyplanner.accounts.models import User
from studyplanner.files import refusal
from studyplanner.hosting import server
from studyplanner.hosting.health import needs_migration
from studyplanner.management.database import DatabaseCommand


class Command(DatabaseCommand):
    help = "Migrate the database and serve the site on this machine only."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=parse_port, default=8000, help="default 8000; 0 picks a free one")

    def handle(self, *args: Any, **options: Any) -> None:
        if settings.PRODUCTION:
            raise refusal("", "In production, serve with gunicorn: `gunicorn studyplanner.wsgi`.")
        server.stop_on_signals()
        with suppress(KeyboardInterrupt), server.reserve_port(options["port"]) as reserved:
            if needs_migration():
                self.say("Preparing the database ...")
                call_command("migrate", interactive=False, verbosity=0)
            notes = self.prepare()
            server.serve(reserved, lambda address: self.announce(address, notes))
        self.say("Stopped.")
        server.exit_if_threads_busy()

    def prepare(self) -> list[str]:
        """Fills the database, and returns the lines to print under the site's address."""
        if User.objects.filter(is_superuser=True).exists():
            return []
        return ["There is no admin yet. Make one with the command `createsuperuser`."]

    def announce(self, address: str, notes: list[str]) -> None:
        if settings.REDIS_URL:
            notes = [*notes, "REDIS_URL is set, so plans need a worker: celery -A studyplanner worker"]
        lines = [f"Study Planner is running at {address}", *notes, f"Data folder: {settings.DATA_DIR}"]
        self.say("\n" + "\n  ".join(lines) + "\nPress Ctrl-C to stop.")


def parse_port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise argparse.ArgumentTypeError(f"must be a number from 0 to 65535, not {text}")
    return int(text)
