"""Queues the check of timetables for overlaps, which takes seconds for a whole university."""

import hashlib
import json
from collections.abc import Sequence

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import get_language

from studyplanner.catalog.models import Programme
from studyplanner.curriculum.formats import timetable_to_data
from studyplanner.curriculum.timetable import Timetable
from studyplanner.jobs import queueing
from studyplanner.timetables.models import TimetableCheck, TimetableSnapshot
from studyplanner.timetables.owners import Owner, programmes_of

CHECK = "timetables.check"


def latest_check(owner: Owner, timetables: Sequence[Timetable]) -> TimetableCheck | None:
    """Returns the check of these timetables, or None if a programme or timetable has changed since."""
    # Load the job in the same query, or one that ends in between would seem to have no findings.
    checks = TimetableCheck.objects.select_related("job")
    return checks.filter(key=_check_cache_key(owner, list(map(timetable_to_data, timetables)))).first()


@transaction.atomic
def request_check(owner: Owner, timetables: Sequence[Timetable]) -> None:
    """Queues a check of these timetables, unless one is queued or running."""
    data = list(map(timetable_to_data, timetables))
    key = _check_cache_key(owner, data)
    check, _new = TimetableCheck.objects.select_for_update().get_or_create(key=key, defaults={"data": data})
    if not (check.job and check.job.active):
        payload = {"check": key, "programme" if isinstance(owner, Programme) else "catalogue": owner.pk}
        check.job, check.findings, check.created = queueing.enqueue(CHECK, payload), None, timezone.now()
        check.save(update_fields=["job", "findings", "created"])


def _check_cache_key(owner: Owner, data: object) -> str:
    programmes = programmes_of(owner)
    near = Q(degree__in=programmes.values("code")) | Q(catalogue__in=programmes.values("catalogue"))
    others = TimetableSnapshot.objects.filter(near, in_force=True).values_list("pk", flat=True)
    state = sorted(map(str, (*programmes.values_list("snapshot", flat=True), *others)))
    return hashlib.sha256(json.dumps([owner.manage_path, get_language(), state, data]).encode()).hexdigest()
