"""What a change of seasons does to saved plans and approvals, and what the review says of it."""

from datetime import date

from django.urls import reverse

from studyplanner.catalog import store
from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.views.changing import SEARCHES
from studyplanner.plans.views.comparing import QUESTIONS
from tests.advising.test_advising import AdvisingTest, person
from tests.catalog.factories import make_programme, make_university, university_data
from tests.catalog.pages import EditingCase, form_values, text_of
from tests.catalog.test_effects import figures
from tests.plans.support import BEST, COURSES, make_degree

GONE = "no longer has seasons"


class CalendarCase(AdvisingTest):
    def draft(self, **settings):
        """Gives the review of these settings."""
        if not hasattr(self, "admin"):
            self.admin = person("admin", is_staff=True, is_superuser=True)
        form, self.draft_url = (
            reverse(f"catalog:{n}", args=[self.programme.pk]) for n in ("settings", "draft")
        )
        self.assertEqual(self.admin.post(form, form_values(self.admin.get(form)) | settings).status_code, 302)
        self.admin.post(self.draft_url)
        run_pending()
        return self.admin.get(self.draft_url)

    def publish(self, review):
        self.admin.post(self.draft_url, form_values(review) | {"publish": ""})


class UnreadablePlanTests(CalendarCase):
    @classmethod
    def setUpTestData(cls):
        make_university()
        cls.programme = store.find_programme("major")

    def test_a_degree_without_seasons_is_counted_as_a_loss_and_no_page_crashes(self):
        self.send()
        review = self.draft(seasons="")
        self.assertRegex(text_of(review), "can no longer be planned as a degree.*Publish anyway")
        self.assertNotIn("A new student can finish it", text_of(review))
        self.assertEqual(figures(review), [("unreadable", "1")])
        self.publish(review)
        for page in (self.page(), self.review(), self.client.get(self.url("edit"), follow=True)):
            self.assertContains(page, GONE)
        self.assertNotContains(self.page(), "See what replanning moves")
        own = ("print", "done", "outlook", "tracks", "prospects", "alternatives", "share", "rename")
        for url in (*map(self.url, own), self.url("export", "json"), "/", "/plans/", "/my-data/download/"):
            self.assertLess(self.client.get(url, follow=True).status_code, 500, url)
        self.assertContains(self.advisor.get(reverse("advising:inbox")), "Student")
        for route, actions in (("ask", QUESTIONS), ("replan", SEARCHES), ("prospects", [""])):
            for action in actions:
                page = self.press(route, action, course="CS320", term=2, name="minor", other="CS101", fix=0)
                self.assertLess(page.status_code, 400, action)
        self.assertEqual(figures(self.draft(seasons="winter, summer")), [("sooner", "1")])

    def test_a_grade_that_a_new_scale_lacks_is_counted(self):
        self.ask(record=[{"course": "CS101", "status": "passed", "grade": "71"}])
        self.ask()
        review = self.draft(grades="A, B, C", grade_points="A: 4, B: 3, C: 2", min_average="2")
        self.assertEqual(figures(review), [("unreadable", "1"), ("same", "1")])


class OtherSeasonsTests(CalendarCase):
    ADDED = {"seasons": "winter, break, summer", "optional_seasons": "break: 6"}

    @classmethod
    def setUpTestData(cls):
        cls.courses = [*COURSES[:-1], COURSES[-1] | {"offered": ["winter"]}]
        cls.programme = make_degree(courses=cls.courses)

    def test_an_added_season_moves_no_course(self):
        self.ask()
        self.press("change", "pin", course="CS400", term=3)
        review = self.draft(**self.ADDED)
        self.assertEqual(figures(review), [("same", "1")])
        self.publish(review)
        self.assertContains(self.page(), "It meets today's rules too")
        page = self.press("ask", "update")
        comparison = page.context["comparison"]
        new = comparison.columns[1]
        self.assertEqual(
            [name for name, _ in comparison.rows], ["Winter 2027/28", "Summer 2028", "Winter 2028/29"]
        )
        self.assertEqual(
            (new.differences, new.delay, new.later, new.graduation), ([], 0, False, "Winter 2028/29")
        )
        self.adopt(page)
        self.assertEqual(
            (self.schedule(), self.audited().student.pinned), ([BEST[0], [], *BEST[1:]], {"CS400": 4})
        )

    def test_a_dropped_season_is_named_and_nothing_is_said_to_stay(self):
        self.ask()
        self.assertContains(self.press("replan", "around"), "Nothing had to move")
        make_degree(courses=self.courses, seasons=["winter"])
        self.assertContains(self.page(), "Summer 2028 is no longer a term of this programme")
        self.assertNotContains(self.page(), "Nothing had to move")
        page = self.press("ask", "update")
        names = [name for name, _ in page.context["comparison"].rows]
        self.assertEqual(names, ["Winter 2027/28", "Summer 2028", "Winter 2028/29", "Winter 2029/30"])
        self.assertEqual(page.context["comparison"].columns[1].delay, 1)

    def test_the_review_counts_approvals_that_lapse_and_a_new_name_lapses_none(self):
        self.send()
        self.decide("approve")
        review = self.draft(seasons="fall, spring")
        self.assertNotIn("lapse", text_of(review))
        self.publish(review)
        self.assertContains(self.page(), "Approved by")
        review = self.draft(max_credits="24")
        self.assertIn("The approval of 1 saved plan lapses", text_of(review))
        self.publish(review)
        self.assertContains(self.page(), "has lapsed")
        self.assertNotIn("lapse", text_of(self.draft(max_credits="30")))

    def test_an_approval_outlasts_replanning_and_results_under_new_names(self):
        self.send()
        self.decide("approve")
        self.publish(self.draft(seasons="fall, spring"))
        self.adopt(self.press("ask", "update"))
        self.assertEqual((self.audited().student.start, self.schedule()), ("fall", BEST))
        self.assertContains(self.page(), "Approved by")
        self.assertNotContains(self.page(), "The results entered since")
        self.assertContains(self.move("CS320", 2, 1), "has lapsed")
        self.press("undo")
        self.assertContains(self.enter_results(date(2028, 3, 10)), "The results entered since")

    def test_a_pin_that_goes_with_its_season_is_named(self):
        self.ask()
        self.press("change", "pin", course="CS320", term=2)
        self.press("change", "pin", course="CS400", term=3)
        make_degree(courses=self.courses, seasons=["winter"])
        self.assertContains(self.page(), "Replanning drops your pin of CS320 Databases in Summer 2028.")
        self.assertContains(self.page(), "drops your pin", count=1)

    def test_seasons_out_of_their_cycle_move_no_course_by_a_year(self):
        self.publish(self.draft(**self.ADDED))
        self.programme.refresh_from_db()
        self.ask()
        self.press("change", "pin", course="CS400", term=4)
        review = self.draft(seasons="winter, summer, break")
        self.assertEqual(figures(review), [("same", "1")])
        self.publish(review)
        page = self.press("ask", "update")
        new = page.context["comparison"].columns[1]
        self.assertEqual((new.differences, new.delay, new.graduation), ([], 0, "Winter 2028/29"))
        self.adopt(page)
        self.assertEqual(self.schedule(), [*BEST[:2], [], BEST[2]])

    def test_a_calendar_with_no_season_in_common_keeps_a_deadline_near_its_date(self):
        self.ask(max_terms=4)
        courses = [{key: each[key] for key in each if key != "offered"} for each in COURSES]
        make_degree(courses=courses, seasons=["T1", "T2", "T3"])
        self.press("replan", "update")
        self.assertEqual((self.audited().student.max_terms, len(self.schedule())), (6, 3))

    def test_a_new_order_keeps_a_start_near_its_date(self):
        self.ask(start=2027 * 2 + 1, passed=["CS101"])
        self.publish(self.draft(seasons="fall, winter"))
        self.press("replan", "update")
        self.assertEqual(self.audited().first_term, "Fall 2028")


class RenamingTests(EditingCase):
    def test_it_says_how_new_names_are_read(self):
        self.programme = make_programme()
        saved = self.client.get(self.send(self.open("settings"), seasons="fall, winter").url)
        for page in (saved, self.review()):
            self.assertRegex(text_of(page), "“fall” is read as the new name of “summer”.*“winter” is still")

    def test_it_says_why_a_catalogues_courses_are_no_longer_offered(self):
        make_university(university_data(), user=self.programme.admins.get())
        self.programme = store.find_programme("major")
        self.send(self.open("settings"), seasons="fall, summer")
        self.assertRegex(text_of(self.review()), "catalogue still says “winter” for CS101.*Keep that season")
