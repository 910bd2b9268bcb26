"""The unsafe settings with which the site refuses to start in production. `check --deploy` lists them too."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core import checks
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError, connection

from studyplanner.accounts.models import User

SHORTEST_SECRET = 50


def refuse_unsafe_start() -> None:
    if not settings.PRODUCTION:
        return
    try:
        faults = list(setting_faults()) or list(_login_faults())
    except OperationalError as error:
        faults = [f"The database cannot be reached: {error}"]
    connection.close()  # The caller is about to fork.
    if faults:
        raise SystemExit("\n- ".join(["Study Planner refuses to start in production:", *faults]))


@checks.register(checks.Tags.security, deploy=True)
def check_settings(**arguments: Any) -> list[checks.Error]:
    faults = setting_faults() if settings.PRODUCTION else ()
    return [checks.Error(fault, id="studyplanner.E001") for fault in faults]


def setting_faults() -> Iterator[str]:
    try:
        secret = settings.SECRET_KEY
    except ImproperlyConfigured:
        secret = ""
    if len(secret) < SHORTEST_SECRET or len(set(secret)) < 5:
        yield f"Set STUDYPLANNER_SECRET_KEY to a random text of at least {SHORTEST_SECRET} characters."
    if not settings.ALLOWED_HOSTS or "*" in settings.ALLOWED_HOSTS:
        yield "Set STUDYPLANNER_HOSTS to the site's host names, separated by commas."
    if connection.vendor != "postgresql":
        yield "Set DATABASE_URL to a PostgreSQL database."
    if not settings.REDIS_URL:
        yield "Set REDIS_URL to a Redis server."
    if settings.OIDC_ISSUER and not (settings.OIDC_RP_CLIENT_ID and settings.OIDC_RP_CLIENT_SECRET):
        yield "Set STUDYPLANNER_OIDC_CLIENT_ID and STUDYPLANNER_OIDC_CLIENT_SECRET."


def _login_faults() -> Iterator[str]:
    if User._meta.db_table not in connection.introspection.table_names():
        yield "The database is empty. Run `studyplanner migrate` first."
    elif User.objects.filter(is_demo=True).exists():
        yield "The database has a demo account. Remove it with `studyplanner demo --remove-login`."
