from studyplanner.plans.reading.rule_changes import NON_RULE_KEYS
from tests.plans.support import COURSES, StudentTest, make_degree, make_roomy_degree


class RenamedSeasonsTests(StudentTest):
    def setUp(self):
        self.programme = make_degree(seasons=["winter", "summer", "break"], optional_seasons={"break": 6})
        self.ask(start=2027 * 3 + 1, extra_seasons=["break"])
        courses = [COURSES[0] | {"offered": ["fall"]}, *COURSES[1:]]
        make_degree(seasons=["fall", "spring", "recess"], optional_seasons={"recess": 6}, courses=courses)

    def assert_same_terms_under_new_names(self):
        now = self.audited()
        self.assertEqual((now.student.start, now.student.extra_seasons), ("spring", ("recess",)))
        self.assertIsNotNone(now.plan)

    def test_a_plan_still_meets_the_rules_and_can_be_replanned(self):
        self.assertEqual(self.audited().rule_change.broken, [])
        self.press("replan", "update")
        self.assert_same_terms_under_new_names()

    def test_its_details_keep_their_terms(self):
        board = self.audited().schedule
        self.save_details()
        self.assert_same_terms_under_new_names()
        self.assertEqual(self.audited().schedule, board)


class BesideThePlanTests(StudentTest):
    """What-ifs and alternatives keep to the rules that their plan was made with."""

    def test_a_what_if_that_breaks_todays_rules_does_not_claim_to_meet_every_rule(self):
        self.ask()
        make_degree(courses=[*COURSES[:-1], COURSES[-1] | {"requires": ["CS201", "CS330"]}])
        page = self.press("ask", "term_off", term=2)
        self.assertNotContains(page, "meets every rule")
        self.assertContains(page, "no longer meets them")

    def test_each_alternative_says_that_it_breaks_todays_rules(self):
        self.programme = make_roomy_degree()
        self.ask()
        make_degree(courses=[*COURSES[:-1], COURSES[-1] | {"credits": 24}])
        page = self.press("alternatives")
        self.assertContains(page, "Breaks today", count=len(page.context["comparison"].columns))
        self.assertNotContains(page, "meet every rule")

    def test_stored_digests_leave_out_the_same_keys(self):
        hints = {"name", "description", "label", "version", "subjects", "level", "popularity", "usual_term"}
        self.assertLessEqual({"format", *hints}, NON_RULE_KEYS)
        self.assertTrue(NON_RULE_KEYS.isdisjoint({"code", "standard_terms"}))
