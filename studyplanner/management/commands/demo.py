from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from studyplanner.accounts.models import User
from studyplanner.demo import load_demo
from studyplanner.demo.advising import ADVISOR, STUDENT, add_advising
from studyplanner.demo.roster import add_roster
from studyplanner.hosting.datafolder import read_or_create_secret
from studyplanner.management.commands import serve

ADMIN = "admin@example.org"


class Command(serve.Command):
    help = "Migrate the database, load the demo once, and serve the site on this machine only."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--remove-login", action="store_true", help="only delete the demo accounts, as production demands"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["remove_login"]:
            User.objects.filter(is_demo=True).delete()
            self.say("The demo accounts are removed.")
        else:
            super().handle(*args, **options)

    def prepare(self) -> list[str]:
        programme = load_demo(self.say)
        # The password is kept in a file, so that every start can print it.
        password = read_or_create_secret(settings.DATA_DIR / "demo-password", 12)
        if add_advising(programme, password):
            add_roster(programme)
        return [*self._admin(password), *self._others(password)]

    def _others(self, password: str) -> list[str]:
        people = User.objects.filter(email__in=(ADVISOR, STUDENT), is_demo=True)
        return [
            f"{each.name}: {each.address}, password {password}"
            for each in people
            if each.check_password(password)
        ]

    def _admin(self, password: str) -> list[str]:
        admin = User.objects.filter(email=ADMIN).first()
        if admin is None:
            User.objects.create_superuser(ADMIN, password, name="Demo admin", is_demo=True)
        elif not admin.is_demo:
            return [f"There is no demo admin, because {ADMIN} is an ordinary account."]
        elif not admin.check_password(password):
            password = f"(it was changed; set a new one with the command `changepassword {ADMIN}`)"
        return [f"Demo admin: {ADMIN}", f"Password: {password}"]
