"""A small site with something in every table, made the way users make it."""

import csv
import io
from types import SimpleNamespace

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.accounts.tokens import issue_token
from studyplanner.advising import steps
from studyplanner.advising.status import AdvisingStatus
from studyplanner.catalog.models import Upload
from studyplanner.catalog.store import add_admin, find_programme, regulations
from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.student import Student
from studyplanner.files import write_csv
from studyplanner.history import services
from studyplanner.history.review.publishing import publish
from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.asking.searches import queue_inquiry, request_plan
from studyplanner.plans.models import Inquiry, Variant
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.records import importing
from studyplanner.records.access import log_record_views
from studyplanner.records.models import Look
from studyplanner.records.updating import refresh
from tests.catalog.factories import make_programme
from tests.catalog.sample import add_catalogue, add_conversion
from tests.timetables.sample import add_timetables

PASSWORD = "purple monkey lamp"
OWNERS_ID = "99"


def fill_site(mark=""):
    """`mark` goes in front of every name and code that a user can choose."""
    site = SimpleNamespace(mark=mark)
    _add_people(site)
    _add_programmes(site)
    _add_roster(site)
    _add_history(site)
    _add_plans(site)
    _add_advising(site)
    add_catalogue(site)
    _add_minor(site)
    add_timetables(site)
    add_conversion(site)
    _use_roster(site)
    return site


def _add_people(site):
    for role in ("owner", "student", "advisor", "other_advisor", "admin", "other_admin", "site_admin"):
        fields = {"name": site.mark + role, "is_superuser": role == "site_admin", "email_confirmed": True}
        setattr(site, role, User.objects.create_user(f"{role}@example.org", PASSWORD, **fields))
    site.token = issue_token(site.admin, f"{site.mark}Campus system")


def _add_programmes(site):
    mark = site.mark
    intro, maths, core, first, second, thesis = site.codes = [mark + code for code in "ABCDET"]

    def course(code, name, **keys):
        return {"code": code, "name": mark + name, "description": mark + name, "credits": 6, **keys}

    electives = [
        {"name": f"{mark}{code[-1]} track", "courses": [code], "min_credits": 6} for code in (first, second)
    ]
    site.programme = make_programme(
        name=f"{mark}Computing",
        description=f"{mark}A small degree",
        version=f"{mark}2026",
        courses=[
            course(intro, "Programming", offered=["winter"], usual_term=1),
            course(maths, "Logik für Anfänger", usual_term=1),
            course(core, "Algorithms", requires=[intro, maths]),
            course(first, "Compilers", requires=[core]),
            course(second, "Databases", credits=7.5),
            course(thesis, "Thesis", requires=[{"credits": 18}]),
        ],
        requirements=[
            {"name": f"{mark}Core", "courses": [intro, maths, core, thesis], "all": True},
            {"name": f"{mark}Track", "choose": 1, "parts": electives},
        ],
    )
    add_admin(site.programme, site.admin)
    add_admin(make_programme(code="other"), site.other_admin)
    site.programme_upload = Upload.objects.create(user=site.admin, name=f"{mark}.yaml", content=b"code: [")


def _add_roster(site):
    """It comes before the log, so that the log keeps its grades."""
    rows = [("Student", "Email", "Name", "Advisor", f"{site.mark}Notiz")]
    rows.append((OWNERS_ID, site.owner.email, f"{site.mark}Olga", site.advisor.email, ""))
    rows.append(("3", site.student.email, f"{site.mark}Sami", "", ""))
    rows.append((f"{site.mark}77", "new@example.org", f"{site.mark}Nora", "", ""))
    site.roster_file = write_csv(rows)
    site.roster = importing.store_roster(
        importing.parse_roster_upload(site.programme, site.roster_file, f"{site.mark}roster.csv")
    )


def _use_roster(site):
    site.roster_upload = importing.receive_upload(site.programme, site.roster_file, f"{site.mark}newer.csv")
    refresh(site.roster)
    run_pending()
    site.entry = site.roster.entries.get(email=site.owner.email)
    log_record_views(site.advisor, [site.entry], Look.Kind.RECORD)


def _add_history(site):
    site.log = services.add_log(site.programme, _log(site, range(40)), f"{site.mark}log.csv", simulated=True)
    services.mine_history(site.programme)
    publish(site.programme, site.admin)
    services.queue_comparison(site.programme)
    site.log_upload = services.receive_upload(
        site.programme, _log(site, range(40, 60)), f"{site.mark}next.csv"
    )
    run_pending()
    site.log_upload.refresh_from_db()


def _log(site, students):
    intro, maths, core, first, _second, thesis = site.codes
    rows = [("student", "course", "term", "outcome")]
    for student in students:
        for step, courses in enumerate([(intro, maths), (core, f"{site.mark}Unknown"), (first,), (thesis,)]):
            term = step + 2 * (student % 4)
            rows += [(student, code, f"{2015 + term // 2}.{term % 2 + 1}", "pass") for code in courses]
        if student % 3 == 0:
            rows.append((student, core, f"{2015 + student % 4}.1", "fail"))
    rows += [(OWNERS_ID, intro, "2019.2", "pass"), (OWNERS_ID, core, "2019.2", "fail")]
    grades = {"outcome": "grade", "pass": "B", "fail": "F"}
    text = io.StringIO()
    csv.writer(text).writerows((*row, grades[row[-1]]) for row in rows)
    return text.getvalue().encode()


def _add_plans(site):
    def ask(owner, **student):
        saved = request_plan(
            site.programme, student_from_data(student, regulations(site.programme)), owner=owner
        )
        run_pending()
        return saved

    site.plan = ask(site.owner, passed=[site.codes[1]])
    site.impossible_plan = ask(site.owner, pinned={site.codes[2]: 1})
    site.api_plan = ask(None)

    client = Client(headers={"Host": "localhost"})
    client.force_login(site.owner)
    for name, data in [
        ("rename", {"name": f"{site.mark}Plan A"}),
        ("share", {}),
        ("ask", {"action": "term_off", "term": 2}),
        ("alternatives", {}),
    ]:
        client.post(reverse(f"plans:{name}", args=[site.plan.pk]), data)
    run_pending()
    site.plan.refresh_from_db()
    site.what_if = site.plan.variants.get(role=Variant.Role.TERM_OFF)

    site.export = client.get(reverse("plans:export", args=[site.plan.pk, "json"])).content
    client.post(reverse("plans:import"), {"file": SimpleUploadedFile("plan.json", site.export)})
    site.draft = site.owner.plans.latest("created")
    move = {"action": "move", "course": site.codes[2], "term": 2, "to": 1}
    client.post(reverse("plans:change", args=[site.draft.pk]), move)
    run_pending()


def _add_advising(site):
    site.advisor.appointments.create(code=site.programme.code)
    site.other_advisor.appointments.create(code="other")
    saved = site.owner.plans.get(pk=site.plan.pk)
    steps.send(AdvisingStatus(AuditedVariant(saved, saved.current)), f"{site.mark}Is this wise?")
    saved = site.owner.plans.get(pk=site.plan.pk)
    status = AdvisingStatus(AuditedVariant(saved, saved.current))
    steps.comment(status, site.advisor, f"{site.mark}It is hard.", site.codes[2])
    saved.submission.grants.create(kind="waived", course=site.codes[2], author=site.advisor)


def _add_minor(site):
    saved = request_plan(
        find_programme("major"), Student(), owner=site.owner, added=[find_programme("minor")]
    )
    run_pending()
    queue_inquiry(saved, Inquiry.Kind.PROSPECTS)
    run_pending()
