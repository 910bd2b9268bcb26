"""Optional terms that a degree cannot do without, and a search for fixes that runs out of time."""

from django.urls import reverse

from studyplanner.catalog.store import find_programme
from studyplanner.jobs.queueing import run_pending
from tests.catalog.factories import make_university
from tests.curriculum.explain.test_needed_seasons import YEAR, stopping_after
from tests.plans.support import FilledIn, StudentTest, course

REASON = "P2 Mechanics needs the January term"


def make_physics():
    courses = [course("P1"), course("P2", "Mechanics", offered=["january"]), course("F1", offered=["summer"])]

    def programme(code, *core, **keys):
        areas = [{"name": "Core", "courses": core, "all": True}]
        return {
            "code": code,
            "name": code.title(),
            "catalogue": "catalogue.yaml",
            "requirements": areas,
            **keys,
        }

    files = {"physics.yaml": programme("physics", "P1", "P2", max_credits=12, **YEAR)}
    make_university({"catalogue.yaml": {"courses": courses}, "field.yaml": programme("field", "F1"), **files})
    return find_programme("physics")


def ticked(page):
    return FilledIn(page).data.get("extra_seasons", [])


class NeededTermTests(StudentTest):
    @classmethod
    def setUpTestData(cls):
        cls.programme = make_physics()

    def blank(self):
        return self.client.get(reverse("plans:start", args=[self.programme.pk]))

    def test_the_untouched_form_gives_a_plan(self):
        self.assertContains(form := self.blank(), REASON)
        self.save_details(form)
        self.assertEqual(
            (self.audited().is_valid, self.audited().student.extra_seasons), (True, ("january",))
        )

    def test_it_is_unticked_for_someone_who_has_passed_the_course(self):
        self.save_details(self.blank(), passed=["P2"])
        self.assertEqual(self.audited().student.extra_seasons, ())
        form = self.send(self.blank(), action="", add="passed:P2")
        self.assertNotContains(form, REASON)
        self.save_details(form, extra_seasons=["january"])
        self.assertEqual(self.audited().student.extra_seasons, ("january",))

    def test_a_tick_that_the_student_takes_off_stays_off(self):
        form = self.send(self.blank(), action="programme", extra_seasons=[])
        self.assertEqual(ticked(form), [])
        self.assertContains(self.save_details(form), "Use the january term")
        self.assertEqual(ticked(self.client.get(self.url("edit"))), ["january"])

    def test_a_saved_plan_keeps_its_term_unless_the_student_unticks_it(self):
        self.save_details(self.blank())
        self.save_details(passed=["P2"])
        self.assertEqual(self.audited().student.extra_seasons, ("january",))
        self.press("undo")
        self.save_details(extra_seasons=[])
        self.assertEqual(self.audited().found.status, "impossible")

    def test_it_follows_an_added_programme(self):
        form = self.send(self.blank(), action="programme", add_programme="field")
        self.assertEqual(ticked(form), ["january", "summer"])
        self.assertEqual(ticked(self.send(form, action="programme", added=[])), ["january"])
        page = self.save_details(self.blank(), add_programme="field")
        self.assertContains(page, "needs the Summer term. So your plan uses it.")
        self.assertTrue(self.audited().is_valid)

    def test_the_page_and_the_api_say_when_time_ran_out(self):
        for searches, text in ((0, "before a way out was found"), (1, "so there may be more")):
            with stopping_after(searches):
                self.ask()
            self.assertContains(self.page(), text)
            self.assertNotContains(self.page(), "We found no small change")
        self.assertNotContains(self.press("replan", "retry"), "Time ran out")
        with stopping_after(0):
            asked = self.client.post(
                "/api/v1/programmes/physics/plans", {"max_credits": 6}, "application/json"
            )
            run_pending()
        self.assertIs(self.client.get(asked.json()["url"]).json()["result"]["timed_out"], True)
