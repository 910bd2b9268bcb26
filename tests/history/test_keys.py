"""A site whose STUDYPLANNER_PSEUDONYM_KEY starts with `$`, which earlier releases misread."""

from django.test import override_settings
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.diagnostics import InputError
from studyplanner.history import services
from studyplanner.history.importing import storing
from tests.history.samples import log_file, log_rows
from tests.history.test_importing import HistoryTest

NOTICE = "hashed without STUDYPLANNER_PSEUDONYM_KEY"
NEXT_TERM = log_file([*log_rows()[:9], "id-7000,,CS310,2021.1,pass"])


@override_settings(PSEUDONYM_KEY="$SOME_KEY")
class MisreadKeyTests(HistoryTest):
    def add_earlier_log(self):
        with override_settings(PSEUDONYM_KEY=""):
            return services.add_log(self.programme, log_file(), "a.csv")

    def assert_next_term_joins(self):
        before = self.counts()
        services.add_log(self.programme, NEXT_TERM, "b.csv")
        self.assertEqual(self.counts(), {**before, "attempts": before["attempts"] + 1, "passed": 201})

    def logs_page(self):
        return self.client.get(reverse("history:overview", args=[self.programme.pk]))

    def test_a_later_log_joins_the_history_and_the_admins_are_told(self):
        self.add_earlier_log()
        self.assert_next_term_joins()
        self.assertContains(self.logs_page(), NOTICE)
        self.client.force_login(User.objects.create_superuser("root@example.org"))
        self.assertContains(self.client.get(reverse("hosting:operations")), NOTICE)

    def test_a_history_that_begins_anew_has_the_key(self):
        earlier = self.add_earlier_log()
        waiting = storing.read_candidate(self.programme, NEXT_TERM, "b.csv")
        services.delete_log(earlier)
        services.add_log(self.programme, log_file(), "a.csv")
        self.assertNotContains(self.logs_page(), NOTICE)
        with self.assertRaisesMessage(InputError, "count twice"):
            storing.build_log_row(waiting)
        self.assert_next_term_joins()
        with self.assertRaisesMessage(InputError, "count twice"):
            self.add_earlier_log()
