import json
import threading

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.template import Context, Template
from django.test import TransactionTestCase
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from studyplanner.catalog.store import find_programme, regulations
from studyplanner.curriculum.formats import read_defaults
from studyplanner.history.locking import state_of
from studyplanner.history.published.advice import advice_at, current_advice
from studyplanner.history.review import draft, publishing
from studyplanner.jobs.models import Job
from tests.catalog.factories import make_programme, make_university, programme_data
from tests.history.samples import AdminTest, mined

OUTCOME = {
    "met": {"students": 410, "rate": 0.83, "bound": None},
    "missed": {"students": 120, "rate": 0.55, "bound": None},
    "adjusted_met": 0.81,
    "adjusted_missed": 0.66,
    "gain": 0.15,
    "interval": [0.11, 0.19],
    "later": {"verdict": "held"},
}


def in_force(programme):
    return {(d.course, d.register_name): d.rho for d in current_advice(programme).defaults}


class ReviewTest(AdminTest):
    def setUp(self):
        super().setUp()
        draft.replace_mined_defaults(self.programme, [mined(), mined("CS310")])

    def decide(self, course, action, rho=""):
        default = self.programme.defaults.get(course=course)
        return self.post(self.url("decide", default.pk), {"action": action, "rho": rho})

    def publish(self):
        return self.post(self.url("publish"), {"seen": state_of(self.programme)})


class DecisionTests(ReviewTest):
    def test_evidence_is_given_in_words_and_drawn(self):
        draft.replace_mined_defaults(self.programme, [mined(kind="outcome", evidence=OUTCOME)])
        page = self.client.get(self.url("defaults"))
        for text in (
            "Take it after CS320 Databases",
            "about 410 students",
            "81% against 66%",
            'width="55.0%"',
        ):
            self.assertContains(page, text)

    def test_advice_from_results_is_listed_in_plain_words_and_habits_are_one_picture(self):
        draft.replace_mined_defaults(
            self.programme, [mined("CS310"), mined(kind="outcome", evidence=OUTCOME)]
        )
        page = self.client.get(self.url("defaults"))
        self.assertEqual([row["default"].course for row in page.context["rows"]], ["CS400"])
        self.assertContains(page, "81 pass at the first try when they do so, and 66 otherwise")
        self.assertContains(page, 'data-from="CS320" data-to="CS310"')

    def test_habits_are_decided_by_course_and_the_rest_at_once(self):
        outcome = mined("CS201", kind="outcome", evidence=OUTCOME)
        draft.replace_mined_defaults(
            self.programme, [mined(), mined(register="passed:MA101"), mined("CS310"), outcome]
        )
        then = self.client.get(self.url("defaults"), {"course": "CS400"}).context["order"]["next"]
        page = self.post(self.url("decide_habits"), {"action": "rejected", "course": "CS400", "then": then})
        self.assertEqual(page.context["order"]["chosen"].card.code, "CS310")
        self.post(self.url("decide_habits"), {"action": "accepted"})
        self.post(self.url("decide_habits"), {"action": "nonsense"})
        self.assertEqual(
            list(self.programme.defaults.values_list("course", "decision")),
            [("CS201", "open"), ("CS310", "accepted"), ("CS400", "rejected"), ("CS400", "rejected")],
        )

    def test_decisions_survive_the_next_run(self):
        self.decide("CS400", "accepted", rho=70)
        self.decide("CS310", "rejected")
        self.post(
            self.url("add_default"), {"course": "Algorithms", "advice": "load -", "credits": 6, "rho": 3}
        )
        load = mined("CS201", "load", delta=-1, rho=99)
        draft.replace_mined_defaults(
            self.programme, [mined(rho=9), mined("CS310", rho=9), load, mined("MA101", rho=9)]
        )
        self.publish()
        expected = {("CS400", "passed:CS320"): 70, ("CS201", "load"): 3, ("MA101", "passed:CS320"): 9}
        self.assertEqual(in_force(self.programme), expected)

    def test_a_rejection_outlasts_a_run_that_does_not_find_the_default(self):
        self.decide("CS310", "rejected")
        draft.replace_mined_defaults(self.programme, [])
        draft.replace_mined_defaults(self.programme, [mined("CS310")])
        self.assertEqual(publishing.draft_defaults(self.programme), ())

    def test_accepting_the_mined_weight_lets_later_runs_change_it(self):
        self.decide("CS400", "accepted", rho=5)
        draft.replace_mined_defaults(self.programme, [mined(rho=8)])
        self.assertEqual(self.programme.defaults.get().weight, 8)

    def test_an_accepted_default_that_is_no_longer_found_is_marked_and_can_be_removed(self):
        self.post(self.url("decide_all"))
        draft.replace_mined_defaults(self.programme, [mined()])
        page = self.client.get(self.url("defaults"), {"decision": "lapsed"})
        self.assertEqual([row["default"].course for row in page.context["rows"]], ["CS310"])
        self.post(self.url("decide_all"), {"lapsed": ""})
        self.assertEqual(self.programme.defaults.get().course, "CS400")

    def test_a_bad_weight_changes_nothing(self):
        self.assertContains(self.decide("CS400", "accepted", rho="-3"), "whole number from 1")
        self.assertEqual(self.programme.defaults.get(course="CS400").decision, "open")

    def test_a_bad_weight_does_not_stand_in_the_way_of_rejecting(self):
        self.decide("CS400", "rejected", rho=5000)
        self.assertEqual(self.programme.defaults.get(course="CS400").decision, "rejected")

    def test_advice_by_hand_is_checked(self):
        for data, message in (
            ({"course": "XY1", "advice": "load -", "credits": 6}, "no such course"),
            ({"course": "CS101", "advice": "passed +", "other": "cs101"}, "two different courses"),
            ({"course": "CS101", "advice": "passed +"}, "Name a course"),
            ({"course": "CS101", "advice": "credits +"}, "needs a number of credits"),
        ):
            with self.subTest(message):
                self.assertContains(self.post(self.url("add_default"), {**data, "rho": 1}), message)

    def test_a_file_of_defaults_is_added_by_hand(self):
        content = json.dumps({"defaults": [mined("MA101"), mined("GONE")]}).encode()
        page = self.post(self.url("import_defaults"), {"file": SimpleUploadedFile("d.json", content)})
        self.assertContains(page, "1 was left out")
        self.assertEqual(self.programme.defaults.get(kind="manual").course, "MA101")

    def test_another_programmes_default_is_out_of_reach(self):
        other = make_programme(code="other")
        other.admins.add(self.admin)
        address = reverse("history:decide", args=[other.pk, self.programme.defaults.first().pk])
        self.assertEqual(self.client.post(address, {"action": "remove"}).status_code, 404)

    def test_queries_do_not_grow_with_the_defaults(self):
        def queries(name):
            self.client.get(self.url(name))
            with CaptureQueriesContext(connection) as captured:
                self.client.get(self.url(name))
            return len(captured)

        before = queries("defaults"), queries("publish")
        codes = list(regulations(self.programme).by_code)
        draft.replace_mined_defaults(
            self.programme, [mined(a, f"passed:{b}") for a in codes for b in codes if a != b]
        )
        self.assertEqual((queries("defaults"), queries("publish")), before)


class PublishingTests(ReviewTest):
    def test_nothing_is_in_force_before_publishing_and_later_edits_wait(self):
        self.assertEqual(in_force(self.programme), {})
        self.assertContains(self.publish(), "Everything is published")
        self.decide("CS310", "rejected")
        self.assertEqual(len(in_force(self.programme)), 2)
        self.assertEqual(self.client.get(self.url("publish")).context["tally"], {"removed": 1})

    def test_rolling_back_restores_a_version_under_a_new_stamp(self):
        self.publish()
        first = in_force(self.programme)
        self.decide("CS310", "rejected")
        self.publish()
        self.post(self.url("roll_back", 1), {"seen": state_of(self.programme)})
        self.assertEqual((current_advice(self.programme).stamp, in_force(self.programme)), (3, first))
        self.assertEqual(len(advice_at(self.programme, 2).defaults), 1)
        self.post(self.url("roll_back", 0), {"seen": state_of(self.programme)})
        self.assertEqual(in_force(self.programme), {})

    def test_a_draft_that_changed_unseen_is_not_published(self):
        seen = self.client.get(self.url("publish")).context["state"]
        self.decide("CS310", "accepted", rho=900)
        self.assertContains(self.post(self.url("publish"), {"seen": seen}), "changed while you were looking")
        self.assertEqual(current_advice(self.programme).stamp, 0)

    def test_the_comparison_shows_the_courses_that_would_move_until_the_draft_changes(self):
        courses = [{"code": code, "credits": 12} for code in ("CS101", "MA101")]
        self.programme = make_programme(courses=courses, requirements=None)
        draft.replace_mined_defaults(self.programme, [mined("CS101", "passed:MA101")])
        self.publish()
        draft.replace_mined_defaults(self.programme, [mined("MA101", "passed:CS101")])
        page = self.post(self.url("compare"))
        plans = page.context["plans"]
        self.assertIn("MA101", plans["before"]["schedule"][0])
        self.assertIn("MA101", plans["after"]["schedule"][1])
        self.assertContains(page, "from term 1")
        self.decide("MA101", "rejected")
        self.assertContains(self.client.get(self.url("publish")), "Compare the two plans")

    def test_a_programme_without_a_calendar_has_no_new_student_to_plan_for(self):
        make_university(user=self.admin)
        self.programme = find_programme("minor")
        draft.replace_mined_defaults(self.programme, [mined("MA201", "passed:CS101")])
        page = self.post(self.url("compare"))
        self.assertFalse(Job.objects.exists())
        self.assertNotContains(page, "Compare the two plans")
        self.assertNotContains(self.post(self.url("publish"), {"seen": page.context["state"]}), "Make a plan")

    def test_an_export_is_a_defaults_file(self):
        self.publish()
        for address in (self.url("export_defaults", 1), self.url("export_draft")):
            defaults, _ = read_defaults(
                self.client.get(address).content, "d.json", regulations(self.programme)
            )
            self.assertEqual(defaults, current_advice(self.programme).defaults)

    def test_a_default_on_a_course_that_was_removed_is_dropped_and_marked(self):
        self.publish()
        programme = make_programme(courses=[c for c in programme_data()["courses"] if c["code"] != "CS310"])
        self.assertEqual(list(in_force(programme)), [("CS400", "passed:CS320")])
        self.assertContains(self.client.get(self.url("defaults"), {"q": ""}), "Names a removed course")

    def test_the_course_page_gets_published_advice_only(self):
        template = Template("{% load history %}{% course_advice programme 'CS400' %}")
        context = Context({"programme": self.programme})
        self.assertEqual(template.render(context).strip(), "")
        self.publish()
        self.assertIn("Take it after CS320 Databases", template.render(context))


class TwoAdminsTests(TransactionTestCase):
    def at_once(self, *actions):
        barrier, results = threading.Barrier(len(actions)), []

        def run(action):
            barrier.wait()
            try:
                results.append(action().number)
            except publishing.ConflictError:
                results.append("conflict")
            finally:
                connection.close()

        threads = [threading.Thread(target=run, args=[action]) for action in actions]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        return results

    def test_publishing_at_once_makes_one_version_and_the_loser_of_a_race_is_told(self):
        programme = make_programme()
        draft.replace_mined_defaults(programme, [mined()])
        seen = state_of(programme)
        self.assertEqual(self.at_once(*[lambda: publishing.publish(programme, seen=seen)] * 2), [1, 1])

        draft.replace_mined_defaults(programme, [mined(rho=9)])
        seen = state_of(programme)
        results = self.at_once(
            lambda: publishing.publish(programme, seen=seen),
            lambda: publishing.roll_back(programme, 0, None, seen=seen),
        )
        self.assertCountEqual(results, [2, "conflict"])
