from django.test import TestCase
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.accounts.tokens import issue_token
from studyplanner.catalog.store import delete_programme, remove_admin
from studyplanner.history import services
from studyplanner.jobs.models import Job
from tests.catalog.factories import make_admin, make_programme


class ProgrammeJobTests(TestCase):
    def setUp(self):
        self.programme = make_programme()
        self.admin = make_admin(self.programme)
        self.other = make_admin(make_programme(code="law"), email="other@example.org")
        self.job = services.submit_log(self.programme, b"x", "log.csv")

    def answers(self, user):
        """From the API and from the page that waits for the job."""
        self.client.force_login(user)
        headers = {"Authorization": f"Bearer {issue_token(user, 'campus')}"}
        return [
            self.client.get(reverse(name, args=[self.job.pk]), headers=headers).status_code
            for name in ("api:job", "jobs:status")
        ]

    def test_only_its_admins_see_how_any_work_on_a_programmes_logs_stands(self):
        services.receive_upload(self.programme, b"y", "next.csv")
        services.queue_mining(self.programme)
        services.queue_comparison(self.programme)
        jobs = Job.objects.all()
        self.assertEqual(len({job.kind for job in jobs}), 4)
        for self.job in jobs:
            self.assertEqual((self.answers(self.admin), self.answers(self.other)), ([200, 200], [403, 403]))

    def test_someone_who_was_its_admin_no_longer_does(self):
        remove_admin(self.programme, self.admin)
        self.assertEqual(self.answers(self.admin), [403, 403])

    def test_the_job_of_a_deleted_programme_is_left_to_site_admins(self):
        delete_programme(self.programme)
        self.assertEqual(self.answers(self.admin), [403, 403])
        self.assertEqual(self.answers(User.objects.create_superuser("root@example.org")), [200, 200])

    def test_knowing_its_id_is_not_enough_to_cancel_it(self):
        for user, state in ((None, "queued"), (self.other, "queued"), (self.admin, "cancelled")):
            if user:
                self.client.force_login(user)
            self.client.post(reverse("jobs:cancel", args=[self.job.pk]))
            self.job.refresh_from_db()
            self.assertEqual(self.job.state, state)
