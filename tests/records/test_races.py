"""An advisor revokes an exception while its student deletes the plan. SQLite runs one after the other."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from unittest import skipUnless

from django.db import connection, transaction
from django.test import TransactionTestCase
from django.urls import reverse

from studyplanner.advising.exceptions import RuleException
from studyplanner.advising.models import Submission
from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.asking.variants import delete_plans
from studyplanner.plans.models import SavedPlan
from studyplanner.records import grants
from tests.plans.support import make_degree, today_is
from tests.records.support import RESULTS, account, add_log, add_roster, client_of, entry
from tests.waiting import until

WAIVED = RuleException("waived", "CS400")


def is_waited_for():
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))")
        return cursor.fetchone()


@skipUnless(connection.vendor == "postgresql", "needs PostgreSQL's row locks")
class RevocationTests(TransactionTestCase):
    def setUp(self):
        self.enterContext(today_is(date(2027, 9, 1)))
        programme = make_degree()
        add_log(programme, RESULTS)
        add_roster(programme)
        client_of("dora").post(reverse("records:plan", args=[entry("dora").pk]))
        run_pending()
        saved, self.advisor = SavedPlan.objects.get(), account("advisor")
        submission = Submission.objects.create(plan=saved, code=programme.code, sent=saved.created)
        submission.grants.create(**WAIVED._asdict())

    def revoke(self):
        grants.revoke(entry("dora"), self.advisor, WAIVED)

    def delete(self):
        delete_plans(SavedPlan.objects.all())

    def overlap(self, first, second):
        """Commits `first` only once `second` waits for it."""

        def in_thread():
            try:
                second()
            finally:
                connection.close()

        with ThreadPoolExecutor(1) as thread:
            with transaction.atomic():
                first()
                waiting = thread.submit(in_thread)
                until(is_waited_for)
            waiting.result()
        self.assertEqual((SavedPlan.objects.count(), entry("dora").kept), (0, []))

    def test_a_deletion_does_not_keep_what_is_being_revoked(self):
        self.overlap(self.revoke, self.delete)

    def test_a_revocation_reaches_what_is_being_kept(self):
        self.overlap(self.delete, self.revoke)
