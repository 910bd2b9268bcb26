"""The site admin's view of background work."""

from datetime import timedelta

from django.db.models import Count, Min, Q
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from studyplanner.accounts.roles import site_admin_required
from studyplanner.catalog.models import Programme
from studyplanner.history.importing.keys import lacks_site_key
from studyplanner.hosting.health import broker_state, database_state
from studyplanner.jobs.models import Job, Queue, ready_to_run

SHOWN = 50
LONG_WAIT = timedelta(minutes=1)


@site_admin_required
@require_safe
@never_cache
def operations(request: HttpRequest) -> HttpResponse:
    queues = [{"name": queue.label, **_queue_statistics(queue)} for queue in Queue]
    context = {
        "queues": queues,
        "stalled": [queue["name"] for queue in queues if queue["overdue"] and not queue["running"]],
        "broker_down": broker_state() != "ok",
        "disk_full": database_state() == "disk full",
        "without_key": [each for each in Programme.objects.all() if lacks_site_key(each)],
        "active": Job.objects.filter(state__in=Job.ACTIVE)[:SHOWN],
        "failed": Job.objects.filter(state=Job.State.FAILED).order_by("-finished")[:SHOWN],
    }
    return render(request, "hosting/operations.html", context)


def _queue_statistics(queue: Queue) -> dict[str, object]:
    now = timezone.now()
    waiting, today = ready_to_run(), Q(finished__gte=now - timedelta(days=1))
    jobs = Job.objects.filter(today | Q(state__in=Job.ACTIVE), queue=queue)
    return jobs.annotate(due=Coalesce("not_before", "created")).aggregate(
        waiting=Count("pk", filter=waiting),
        oldest=Min("due", filter=waiting),
        overdue=Count("pk", filter=waiting & Q(due__lt=now - LONG_WAIT)),
        running=Count("pk", filter=Q(state=Job.State.RUNNING)),
        done=Count("pk", filter=Q(state=Job.State.DONE)),
        failed=Count("pk", filter=Q(state=Job.State.FAILED)),
    )
