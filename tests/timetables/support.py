"""An admin who gives timetables to the degree that can be planned in the head."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from studyplanner.jobs.queueing import run_pending
from studyplanner.timetables.models import TimetableSnapshot
from tests.catalog.factories import make_admin
from tests.plans.support import StudentTest
from tests.timetables.sample import table

APART = ("CS101", "Mon", "10:00-12:00"), ("MA101", "Tue", "10:00-12:00")
CLASHING = ("CS101", "Mon", "10:00-12:00"), ("MA101", "Mon", "11:00-13:00")


def winter(*rows):
    """Of the first term of the students' plans."""
    return table(*rows, year=2027)


def in_force():
    return list(TimetableSnapshot.objects.filter(in_force=True).order_by("year", "season"))


class RegistrarTest(StudentTest):
    """`self.client` is the student's, and `self.office` the admin's."""

    def setUp(self):
        self.owner, self.admin, self.office = self.programme, make_admin(self.programme), Client()
        self.office.force_login(self.admin)

    def address(self, name="overview", *args):
        return reverse(f"timetables:{name}", args=[self.owner.manage_path, *args])

    def preview(self, content):
        response = self.office.post(self.address(), {"file": SimpleUploadedFile("times.csv", content)})
        run_pending()
        return self.office.get(response.url)

    def confirm(self, preview, **fields):
        data = {"confirmed": "", "seen": preview.context["seen"], **fields}
        return self.office.post(preview.request["PATH_INFO"], data, follow=True)

    def upload(self, *rows):
        return self.confirm(self.preview(winter(*rows)))

    def losses(self):
        return (
            self.office.get(reverse("catalog:delete", args=[self.owner.manage_path])).context["form"].losses
        )

    def findings(self, *rows):
        return self.preview(winter(*rows)).context["terms"][0]["findings"]
