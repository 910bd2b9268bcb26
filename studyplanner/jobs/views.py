"""Views that a waiting page uses to poll a job's status and to cancel the job."""

from http import HTTPStatus
from uuid import UUID

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HTMX_STOP_POLLING, HttpResponseClientRefresh, trigger_client_event

from studyplanner.jobs import queueing
from studyplanner.jobs.access import watched_job


@require_safe
@never_cache
def status(request: HttpRequest, job_id: UUID) -> HttpResponse:
    job = watched_job(request, job_id)
    if not job.active and "stay" not in request.GET:
        return HttpResponseClientRefresh()
    if request.GET.get("seen") == job.stamp:
        return HttpResponse(status=HTTPStatus.NO_CONTENT)  # Screen readers would repeat unchanged text.
    response = render(request, "jobs/_status.html", {"job": job, "stay": "stay" in request.GET})
    if not job.active:
        response.status_code = HTMX_STOP_POLLING
        trigger_client_event(response, "job-ended")
    elif request.GET.get("saves") != str(job.saves):
        trigger_client_event(response, "job-saved")
    return response


@require_POST
def cancel(request: HttpRequest, job_id: UUID) -> HttpResponse:
    queueing.cancel(watched_job(request, job_id))
    back = request.headers.get("Referer", "")
    return HttpResponseRedirect(back if url_has_allowed_host_and_scheme(back, request.get_host()) else "/")
