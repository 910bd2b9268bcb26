from django.contrib.sessions.backends.db import SessionStore
from django.utils import timezone

from studyplanner.accounts.models import Allowance
from studyplanner.jobs.registry import housekeeping


@housekeeping
def forget_sessions_and_allowances() -> None:
    SessionStore.clear_expired()
    Allowance.objects.filter(renews__lt=timezone.now()).delete()
