from django.contrib.sessions.backends.db import SessionStore
from django.utils import timezone

from studyplanner.accounts import mailed_links
from studyplanner.accounts.models import Allowance
from studyplanner.jobs.registry import handler, housekeeping

handler(mailed_links.SEND_AGAIN, queue="plans", can_wait=True)(mailed_links.send_again)


@housekeeping
def forget_sessions_and_allowances() -> None:
    SessionStore.clear_expired()
    Allowance.objects.filter(renews__lt=timezone.now()).delete()
