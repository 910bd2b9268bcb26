"""Timetables for tests, and their part of the sample site."""

from django.utils import timezone

from studyplanner.curriculum.student import Student
from studyplanner.files import write_csv
from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.asking.searches import request_plan
from studyplanner.timetables.checks import request_check
from studyplanner.timetables.importing import read_file
from studyplanner.timetables.models import TimetableUpload
from studyplanner.timetables.saving import save_timetables

YEAR = timezone.localdate().year + 1


def table(*rows, season="winter", year=YEAR):
    """Each row is a course, days and hours, and then any of kind, section and room."""
    header = ("Season", "Year", "Course", "Days", "Start", "End", "Kind", "Section", "Room")
    cells = ((season, str(year), code, days, *hours.split("-"), *more) for code, days, hours, *more in rows)
    return write_csv([header, *cells])


def put(owner, *rows, **term):
    file = read_file(owner, table(*rows, **term), "times.csv")[0]
    return save_timetables(owner, file, None)[0].snapshot


def add_timetables(site):
    """Of a year in which only one plan of the site has a term."""
    mark, (intro, maths, *_others) = site.mark, site.codes
    rows = [(code, "Mon", "10:00-12:00", f"{mark}lab", f"{mark}A", f"{mark}H 1") for code in (intro, maths)]
    site.timetable = put(site.programme, *rows, year=YEAR + 20)
    put(site.catalogue, ("CS101", "Tue", "10:00-12:00"), year=YEAR + 20)
    content = table(rows[0], (f"{mark}Unknown", "Tue", "08:00-09:00"), (maths, mark, "1-2"), year=YEAR + 20)
    site.timetable_upload = TimetableUpload.objects.create(
        user=site.admin, desk_id=site.programme.manage_path, name=f"{mark}.csv", content=content
    )
    for each in (content, bytes(site.timetable.content)):
        request_check(site.programme, read_file(site.programme, each, "times.csv")[0].timetables)
    request_plan(site.programme, Student(year=YEAR + 20), owner=site.student)
    run_pending()
