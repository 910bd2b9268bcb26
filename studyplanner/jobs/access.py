"""Who may watch and cancel a job: whoever knows its id, which cannot be guessed, unless a guard objects."""

from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from studyplanner.jobs.models import Job
from studyplanner.jobs.registry import guards


def watched_job(request: HttpRequest, job_id: UUID, *kinds: str) -> Job:
    """The job's kind must begin with one of `kinds`, if any are given."""
    job = get_object_or_404(Job, pk=job_id)
    if kinds and not job.kind.startswith(kinds):
        raise Http404
    if not all(allows(request, job) for allows in guards()):
        raise PermissionDenied
    return job
