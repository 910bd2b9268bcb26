from typing import Any

from django.contrib.auth.management.commands import changepassword

from studyplanner.accounts.models import User
from studyplanner.accounts.tokens import revoke_tokens


class Command(changepassword.Command):
    help = "Change an account's password, and revoke its API tokens."

    def handle(self, *args: Any, **options: Any) -> str:
        address = User.normalize_username(options["username"] or "")
        changed = super().handle(*args, **options | {"username": address})
        return f"{changed}\n{revoke_tokens(User.objects.get_by_natural_key(address))}".strip()
