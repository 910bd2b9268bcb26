"""`/healthz` says that the process answers, `/readyz` that it can serve students."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryFile

from django.conf import settings
from django.db import Error, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import ResolverMatch
from django.utils.cache import add_never_cache_headers

from studyplanner.full_disk import is_disk_full
from studyplanner.jobs import broker
from studyplanner.jobs.models import Queue

View = Callable[[HttpRequest], HttpResponse]


def probes(get_response: View) -> View:
    """Answers health checks in a middleware, since load balancers use plain HTTP and any host name."""

    def middleware(request: HttpRequest) -> HttpResponse:
        name = request.path_info.strip("/")
        if name not in PROBES:
            return get_response(request)
        probe = PROBES[name]
        request.resolver_match = ResolverMatch(probe, (), {}, route=name)  # The log names the route.
        response = probe()
        add_never_cache_headers(response)
        return response

    return middleware


def liveness_response() -> HttpResponse:
    return JsonResponse({"status": "ok"})


def readiness_response() -> HttpResponse:
    """Reports readiness. Without the broker, pages work and jobs wait, so the status is still 200."""
    database, messages = database_state(), broker_state()
    status = "unavailable" if database != "ok" else "degraded" if messages != "ok" else "ok"
    body = {"status": status, "database": database, "broker": messages}
    return JsonResponse(body, status=200 if database == "ok" else 503)


def database_state() -> str:
    try:
        if needs_migration():
            return "not migrated"
        _check_disk_is_writable()
    except (Error, OSError) as error:
        return "disk full" if is_disk_full(error) else "unreachable"
    return "ok"


def _check_disk_is_writable() -> None:
    """Write a temporary file of about 1 MB on the database's disk. That takes no lock and changes no data."""
    if connection.vendor == "sqlite":
        with TemporaryFile(dir=Path(connection.settings_dict["NAME"]).parent) as file:
            file.write(bytes(2**20))
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET LOCAL work_mem = '64kB'")  # Makes the next query spill to disk.
            cursor.execute("SELECT count(*) FROM generate_series(1, 75000)")


def broker_state() -> str:
    try:
        if settings.REDIS_URL:
            broker.waiting_messages(Queue.PLANS)
    except broker.BrokerError:
        return "unreachable"
    return "ok"


def needs_migration() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


PROBES = {"healthz": liveness_response, "readyz": readiness_response}
