"""A small log for the test degree, and an admin who uploads it."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import TestCase
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.jobs.queueing import run_pending
from tests.catalog.factories import make_programme

HEADER = "student,name,course,term,outcome"
PATH = (("CS101", "MA101"), ("CS201",), ("CS320",), ("CS400",))


def log_rows(students=range(40), path=PATH):
    """Every student takes the same path, from one of four winters, and every third fails a course first."""
    rows = []
    for student in students:
        who = f"id-{7000 + student},Person {student}"
        for step, courses in enumerate(path, 2 * (student % 4)):
            rows += [f"{who},{course},{2015 + step // 2}.{step % 2 + 1},pass" for course in courses]
        if student % 3 == 0:
            rows.append(f"{who},CS310,{2016 + student % 4}.1,fail")
    return rows


def log_file(rows=None, header=HEADER):
    return "\n".join([header, *(log_rows() if rows is None else rows)]).encode()


def mined(course="CS400", register="passed:CS320", rho=5, **more):
    evidence = {"kept": {"students": 40, "rate": 0.8, "bound": "at_least"}}
    default = {"course": course, "register": register, "delta": 1, "rho": rho, "target": 1}
    return {**default, "kind": "habit", "evidence": evidence, **more}


class AdminTest(TestCase):
    @classmethod
    def setUpTestData(cls):
        cls.programme = make_programme()
        cls.admin = User.objects.create_user("admin@example.org", is_staff=True)
        cls.programme.admins.add(cls.admin)

    def setUp(self):
        self.client.force_login(self.admin)

    def url(self, name, *args):
        return reverse(f"history:{name}", args=[self.programme.pk, *args])

    def post(self, address, data=None):
        """The page that the admin sees once the jobs have run."""
        response = self.client.post(address, data)
        run_pending()
        return self.client.get(response.url, follow=True) if response.status_code == 302 else response

    def upload(self, content, name="log.csv"):
        return self.post(self.url("upload"), {"file": SimpleUploadedFile(name, content)})

    def confirm(self, preview, button="import", **changes):
        """Sends the preview's form as a browser would."""
        data = {field.name: field.value() for field in preview.context["form"] if field.value() is not None}
        job = preview.context["upload"].job_id
        return self.post(preview.request["PATH_INFO"], {**data, **changes, "job": job, button: ""})
