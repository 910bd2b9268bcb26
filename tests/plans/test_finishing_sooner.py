"""The offer to finish sooner speaks of a heavier load only if it takes one."""

from tests.plans.support import StudentTest, course, make_degree


class OfferTests(StudentTest):
    def test_a_term_that_a_corrected_fail_has_emptied_is_closed_in_one_click(self):
        courses = [course("A"), course("B", requires=["A"]), course("C", credits=12, requires=["B"])]
        core = [{"name": "Core", "courses": ["A", "B", "C"], "all": True}]
        self.programme = make_degree(code="chain", courses=courses, requirements=core)
        self.ask(goal="typical", record=[{"course": "A", "status": "failed"}])
        page = self.save_details(**{"record-0-status": "passed"})
        self.assertEqual(self.schedule(), [[], ["B"], ["C"]])
        self.assertContains(page, "1 term sooner")
        self.assertNotContains(page, "heavier load")
        self.press("replan", "sooner")
        self.assertEqual(self.schedule(), [["B"], ["C"]])

    def test_the_same_courses_in_fewer_terms_are_a_heavier_load(self):
        courses = [course(code, usual_term=term) for term, code in enumerate("ABC", 1)]
        core = [{"name": "Core", "courses": ["A", "B", "C"], "all": True}]
        self.programme = make_degree(code="loose", courses=courses, requirements=core, standard_terms=3)
        self.ask(goal="typical")
        self.assertContains(self.page(), "At a heavier load you could finish <strong>2 terms sooner")
