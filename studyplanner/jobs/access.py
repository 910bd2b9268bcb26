"""Who may watch and cancel a job: whoever knows its id, which cannot be guessed, unless a guard objects."""

from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from studyplanner.jobs.models import Job
from studyplanner.jobs.registry import guards


def watched_job(request: HttpRequest, job_id: UUID, kind: str = "") -> Job:
    """`kind` is how the job's kind must begin."""
    job = get_object_or_404(Job, pk=job_id, kind__startswith=kind)
    if not all(allows(request, job) for allows in guards()):
        raise PermissionDenied
    return job
