import re

from django.test import Client

from studyplanner.catalog.store import find_programme
from tests.catalog.factories import make_programme, make_university
from tests.plans.support import StudentTest, course

NAMES = r"My plan( \(\d+\))?|[0-9a-f]{8}-[0-9a-f-]{27}|[A-Za-z0-9]{64}"


class SharedLinkTests(StudentTest):
    @classmethod
    def setUpTestData(cls):
        courses = [
            course("A"),
            course("B", requires=[{"course": "A", "min_grade": 70}]),
            course("H", requires=[{"average": 65}]),
        ]
        cls.programme = make_programme(courses=courses, requirements=None)

    def shown(self, grade, schedule=None, **wishes):
        """All that the link shows of a student with that grade in A."""
        student = {"start": "winter", "year": 2027, "record": [{"course": "A", "grade": grade}], **wishes}
        self.follow(
            self.import_plan(
                {"format": 1, "programme": {"code": "cs"}, "student": student, "schedule": schedule or []}
            )
        )
        if schedule is None:
            self.press("replan", "afresh")
        link = self.press("share").context["link"]
        addresses = [link, f"{link}print/", f"{link}?course=B&term=2", f"{link}?course=H&term=2"]
        pages = (Client().get(address, follow=True) for address in addresses)
        return [
            re.sub(f"{NAMES}|Computer Science \\(\\d+\\)", "Computer Science", page.content.decode())
            for page in pages
        ]

    def test_a_rule_broken_by_a_grade_does_not_show(self):
        poor = self.shown(51, [["B", "H"]])
        self.assertContains(self.page(), "your grade falls short")
        self.assertEqual(poor, self.shown(93, [["B", "H"]]))
        self.assertIn("Meets every rule, grades aside", poor[0])

    def test_neither_do_a_retake_an_assumption_or_the_terms_that_a_course_can_move_to(self):
        poor = self.shown(51, [["A"], ["B", "H"]], pinned={"A": 1}, min_courses=1)
        self.assertContains(self.page(), "Your average, now 51")
        self.assertEqual(poor, self.shown(93, [[], ["B", "H"]]))

    def test_a_searched_plan_shows_no_proof_that_rests_on_grades(self):
        self.assertEqual(self.shown(51, pinned={"B": 2, "H": 2}), self.shown(93, pinned={"B": 2, "H": 2}))

    def test_a_conflict_and_its_fixes_do_not_show(self):
        poor = self.shown(51, max_terms=1)
        self.assertContains(self.page(), "These conditions conflict")
        self.assertEqual(poor, self.shown(93, banned=["H"]))


class OtherRulesTests(StudentTest):
    NEEDS_70 = course("B", requires=[{"course": "A", "min_grade": 70}])

    def link(self, grade, **details):
        self.ask(record=[{"course": "A", "status": "passed", "grade": grade}], **details)
        return self.press("share").context["link"]

    def test_a_rule_on_grades_that_came_after_the_plan_tells_nothing_either(self):
        self.programme = make_programme(courses=[course("A"), course("B")], requirements=None)
        links = self.link("51.5"), self.link("fair")
        make_programme(courses=[course("A"), self.NEEDS_70], requirements=None)
        self.assertContains(self.page(), "no longer meets them")
        for link in links:
            self.assertContains(Client().get(link), "It meets today's rules too")
            self.assertNotContains(Client().get(f"{link}print/"), "no longer meets them")

    def test_the_link_to_a_plan_with_a_minor_opens(self):
        shared = {
            "catalogue": "catalogue.yaml",
            "requirements": [{"name": "All", "courses": ["*"], "all": True}],
        }
        make_university(
            {
                "catalogue.yaml": {"courses": [course("A"), self.NEEDS_70]},
                "major.yaml": {"code": "major", "seasons": ["winter", "summer"], "max_credits": 6, **shared},
                "minor.yaml": {"code": "minor", **shared},
            }
        )
        self.programme = find_programme("major")
        self.assertContains(Client().get(self.link("93", added=["minor"])), "grades aside")
