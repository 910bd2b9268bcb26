from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from studyplanner.catalog.models import Catalogue, Programme
from studyplanner.catalog.tasks import UPLOAD_LIFETIME
from studyplanner.curriculum.formats import timetable_from_data
from studyplanner.jobs.execution import Execution
from studyplanner.jobs.pruning import unreferenced
from studyplanner.jobs.registry import handler, housekeeping
from studyplanner.timetables import hooks
from studyplanner.timetables.checks import CHECK
from studyplanner.timetables.models import TimetableCheck, TimetableSnapshot, TimetableUpload
from studyplanner.timetables.overlaps import TermReview
from studyplanner.timetables.owners import programmes_of

REPLACED_LIFETIME = timedelta(days=7)


@handler(CHECK, queue="mining")
def check_timetables(execution: Execution) -> None:
    payload = execution.payload
    check = TimetableCheck.objects.filter(pk=payload["check"], job=execution.job_id)
    model = Programme if "programme" in payload else Catalogue
    owner = model.objects.filter(pk=payload.get("programme") or payload["catalogue"]).first()
    if owner is None or (data := check.values_list("data", flat=True).first()) is None:
        return
    reviews = [TermReview(owner, timetable_from_data(each)) for each in data]
    programmes = list(programmes_of(owner))
    for done, programme in enumerate(programmes):
        execution.progress(done / len(programmes), _("Looking for overlaps in official and saved plans…"))
        planned = [term for planned_terms in hooks.planned_terms for term in planned_terms(programme)]
        for review in reviews:
            review.add(programme, planned)
    with execution.finishing():
        check.update(findings=[review.findings() for review in reviews])


@housekeeping
def discard_old_timetables() -> None:
    now = timezone.now()
    TimetableUpload.objects.filter(created__lt=now - UPLOAD_LIFETIME).delete()
    TimetableCheck.objects.filter(created__lt=now - UPLOAD_LIFETIME).delete()
    # The demo's timetables stay, so that the demo does not bring back one that was withdrawn.
    old = TimetableSnapshot.objects.filter(in_force=False).exclude(simulated=True, catalogue__isnull=False)
    unreferenced(old.filter(created__lt=now - REPLACED_LIFETIME)).delete()
