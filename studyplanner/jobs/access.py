"""Lets anyone who knows a job's unguessable id watch and cancel it, unless a registered guard objects."""

from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from studyplanner.jobs.models import Job
from studyplanner.jobs.registry import guards


def watched_job(request: HttpRequest, job_id: UUID, *kinds: str) -> Job:
    """Returns the job if the request may see it. Its kind must begin with one of `kinds`, if given."""
    job = get_object_or_404(Job, pk=job_id)
    if kinds and not job.kind.startswith(kinds):
        raise Http404
    if not all(allows(request, job) for allows in guards()):
        raise PermissionDenied
    return job
