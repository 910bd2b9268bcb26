from django.core.files.uploadedfile import SimpleUploadedFile

from studyplanner.accounts.tokens import issue_token
from studyplanner.catalog.store import find_programme
from studyplanner.history import services
from studyplanner.records.models import RosterEntry
from tests.api import test_api
from tests.catalog.factories import make_admin


class Rosters(test_api.ApiCase):
    def setUp(self):
        super().setUp()
        self.programme = find_programme("tiny")
        self.headers = {"Authorization": f"Bearer {issue_token(make_admin(self.programme), 'campus')}"}

    def upload(self, rows, code="tiny"):
        file = SimpleUploadedFile("roster.csv", f"Student,Email\n{rows}".encode())
        return self.client.post(f"/api/v1/programmes/{code}/roster", {"file": file}, headers=self.headers)

    def stored(self):
        return dict(RosterEntry.objects.values_list("email", "state"))

    def test_each_upload_replaces_the_last_and_is_audited(self):
        log = b"student,course,term,outcome\n1,A,2020.1,pass\n1,B,2020.2,pass\n2,A,2020.1,pass"
        services.add_log(self.programme, log, "log.csv")
        self.assertEqual(self.finished(self.upload("1,a@example.org"), **self.headers)["state"], "done")
        self.assertEqual(self.stored(), {"a@example.org": "finished"})
        self.finished(self.upload("002,b@example.org"), **self.headers)
        self.assertEqual(self.stored(), {"b@example.org": "next_term"})

    def test_the_finished_job_warns_of_left_out_rows_and_unknown_ids_without_naming_anyone(self):
        job = self.finished(self.upload("4711,a@example.org\n4712,"), **self.headers)
        self.assertEqual(
            job["warnings"],
            ["row 3: has no email address, so it is left out", "Students whose id is in no log: 1"],
        )

    def test_a_bad_row_fails_the_job_with_its_place_and_keeps_the_last_roster(self):
        self.finished(self.upload("1,a@example.org"), **self.headers)
        job = self.finished(self.upload("2,b@example.org\n3,nobody"), **self.headers)
        self.assertEqual((job["state"], list(self.stored())), ("failed", ["a@example.org"]))
        self.assertRegex(job["error"], "row 3.*Email")

    def test_another_programmes_admin_cannot_watch_the_job(self):
        address = self.upload("1,a@example.org").json()["url"]
        token = issue_token(make_admin(email="other@example.org"), "campus")
        self.assertEqual(
            self.client.get(address, headers={"Authorization": f"Bearer {token}"}).status_code, 403
        )

    def test_an_unknown_programme_gets_404(self):
        self.assertEqual(self.upload("1,a@example.org", "other").status_code, 404)
