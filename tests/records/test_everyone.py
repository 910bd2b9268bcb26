"""The audit of everyone as a job, a page and a table."""

import csv
import io
from unittest import mock

from django.test import override_settings
from django.urls import reverse
from django.utils import timezone

from studyplanner.jobs import working
from studyplanner.jobs.models import Job, Queue
from studyplanner.jobs.queueing import enqueue, run_pending
from studyplanner.records import auditing, importing, summary, tasks
from studyplanner.records.models import Roster, RosterEntry
from tests.pressing import press
from tests.records.support import IDS, ROSTER, SUMMER, RosterTest, add_log, add_roster, entry


def one_turn(queue=Queue.PLANS):
    working.run_claimed_job(job := working.claim_next_job([queue], "worker"))
    return job.kind


def audited():
    return RosterEntry.objects.exclude(state="pending").count()


class EveryoneTests(RosterTest):
    def searches(self):
        return self.enterContext(mock.patch.object(summary, "earliest_finish", wraps=summary.earliest_finish))

    def begin_anew(self):
        """Leaves the audit of all five waiting."""
        importing.delete_roster(self.programme.code)
        importing.store_roster(importing.parse_roster_upload(self.programme, ROSTER.encode(), "roster.csv"))
        one_turn(Queue.MINING)

    def test_the_page_and_the_table_say_who_has_finished_and_what_each_lacks(self):
        counts = dict(self.admin.get(self.manage("audit")).context["counts"])
        self.assertEqual(counts, {"Finished": 1, "Can finish next term": 2, "Needs more terms": 2})
        text = self.admin.get(self.manage("export_audit")).getvalue().decode("utf-8-sig")
        columns = ("finished", "credits_to_go", "can_finish_next_term", "unmet", "compulsory_missing")
        self.assertEqual(
            {row["student"]: tuple(map(row.get, columns)) for row in csv.DictReader(io.StringIO(text))},
            {
                IDS["ada"]: ("no", "12", "yes", "Core", "CS400"),
                IDS["ben"]: ("no", "30", "no", "Core; Electives", "CS101; CS201; CS400"),
                IDS["cem"]: ("yes", "0", "", "", ""),
                IDS["dora"]: ("no", "24", "no", "Core; Electives", "CS201; CS400"),
                IDS["emil"]: ("no", "12", "yes", "Core", "CS400"),
            },
        )

    def test_like_records_are_searched_once_and_a_finished_one_not_at_all(self):
        searches = self.searches()
        self.begin_anew()
        run_pending()
        self.assertEqual((audited(), searches.call_count), (5, 3))

    def test_a_new_roster_or_log_searches_only_records_that_are_new(self):
        searches = self.searches()
        add_roster(self.programme, ROSTER.replace("Okafor", "Okafor-Lee"))
        add_log(self.programme, {SUMMER: {"dora": "CS201 CS320"}})
        self.assertEqual((searches.call_count, entry("dora").state), (0, "next_term"))
        add_log(self.programme, {SUMMER: {"ben": "CS330"}})
        self.assertEqual(searches.call_count, 1)

    def test_a_piece_gives_way_to_a_students_request(self):
        self.begin_anew()
        running = working.claim_next_job([Queue.PLANS], "worker")
        self.ask(wait=False)
        with mock.patch("studyplanner.jobs.execution.Execution._blocks_urgent_job", return_value=False):
            working.run_claimed_job(running)
        self.assertIn(audited(), (1, 2))
        self.assertTrue(one_turn().startswith("plans."))
        run_pending()
        self.assertEqual((audited(), Roster.objects.get().job.state), (5, "done"))

    @override_settings(REDIS_URL="redis://broker.invalid")
    @mock.patch("studyplanner.jobs.broker.notify_workers")
    @mock.patch.object(auditing, "PIECE_SECONDS", 0)
    def test_with_a_broker_other_workers_take_pieces_while_the_job_shows_progress(self, _ring):
        searches = self.searches()
        self.begin_anew()
        self.assertEqual(one_turn(), "records.audit")
        first, job = audited(), Roster.objects.get().job
        self.assertEqual((job.state, job.message), ("queued", f"Audited {first} of 5 students."))
        self.assertContains(self.admin.get(self.manage("audit")), "Not audited yet")
        self.assertEqual(one_turn(), tasks.PIECE)
        self.assertGreater(audited(), first)
        run_pending()
        self.assertEqual((audited(), searches.call_count), (5, 3))
        self.assertFalse(Job.objects.filter(state="failed").exists())

    def test_a_student_whose_worker_died_is_taken_up_again(self):
        self.begin_anew()
        auditing._claim_next_student(Roster.objects.get(), may_take_over=False)
        run_pending()
        self.assertEqual(audited(), 5)

    def test_only_the_main_job_repeats_a_student_whom_another_worker_has_taken_up(self):
        self.begin_anew()
        RosterEntry.objects.update(claimed=timezone.now())
        enqueue(tasks.PIECE, Roster.objects.get().job.payload)
        main = working.claim_next_job([Queue.PLANS], "worker")
        self.assertEqual((one_turn(), audited()), (tasks.PIECE, 0))
        working.run_claimed_job(main)
        self.assertGreater(audited(), 0)

    @mock.patch.object(auditing, "PIECE_SECONDS", 0)
    def test_deaths_of_workers_do_not_add_up_over_finished_pieces(self):
        self.begin_anew()
        Job.objects.filter(kind="records.audit", state="queued").update(tries=2)
        one_turn()
        self.assertEqual((Roster.objects.get().job.state, Roster.objects.get().job.tries), ("queued", 0))

    def test_a_cancelled_audit_gives_no_table_until_it_is_run_again(self):
        self.begin_anew()
        self.admin.post(reverse("jobs:cancel", args=[Roster.objects.get().job_id]))
        self.catch_up()
        self.assertContains(self.caseload(), "The last audit was not finished")
        page = self.admin.get(self.manage("export_audit"), follow=True)
        self.assertContains(page, "once the audit has finished")
        press(page, "Run the audit again")
        run_pending()
        self.assertContains(self.admin.get(self.manage("export_audit")), IDS["ada"])

    def test_a_newer_update_cancels_the_audit_but_only_once_it_is_committed(self):
        self.begin_anew()
        job = Roster.objects.get().job
        with (
            mock.patch("studyplanner.jobs.broker.notify_workers"),
            self.captureOnCommitCallbacks(execute=True),
        ):
            self.admin.post(self.manage("audit"))
            self.assertEqual(Job.objects.get(pk=job.pk).state, "queued")
        self.assertEqual(Job.objects.get(pk=job.pk).state, "cancelled")
