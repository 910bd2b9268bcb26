"""Conditions on grades and deadlines, `not` and `except`: in the editor, on the pages, and in a draft."""

from decimal import Decimal

from django.test import SimpleTestCase
from django.urls import reverse
from lxml import html

from studyplanner.catalog.browsing.outline import ProgrammeOutline
from studyplanner.catalog.hooks import Enrolled
from studyplanner.catalog.reviewing.comparison import RulesComparison
from studyplanner.catalog.reviewing.newcomer import outlook_of
from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.keys import keys_of
from studyplanner.curriculum.programme import Area
from studyplanner.curriculum.rules import Passed
from studyplanner.files import parse_number
from tests.catalog.factories import make_programme, make_regulations
from tests.catalog.pages import EditingCase, form_values, text_of
from tests.plans.support import course

LETTERS = {"grades": ["A", "B", "C", "D", "F"], "grade_points": {"A": 4, "B": 3, "C": 2, "D": 1, "F": 0}}


def is_unfolded(page):
    return "open" in html.fromstring(page.content.decode()).get_element_by_id("other-fields").attrib


class EditorTests(EditingCase):
    def set_letters(self, **more):
        points = "A: 4, B: 3, C: 2, D: 1, F: 0"
        page = self.open("settings")
        self.assert_saved(self.send(page, grades="A, B, C, D, F", grade_points=points, **more))

    def area(self, name="Core", **values):
        return self.send(self.open("edit_requirement", name), **values)

    def public(self, route, *keys):
        return self.client.get(reverse(f"catalog:{route}", args=[self.programme.pk, *keys]))

    def test_an_area_has_a_field_for_each_of_its_keys(self):
        page = self.open("edit_requirement", "Core")
        for name in keys_of(Area).keys() - {"parts", "choose"}:
            self.assertContains(page, f'name="{name}"', count=1)

    def test_conditions_are_folded_away_until_one_is_set_or_wrong(self):
        self.assertFalse(is_unfolded(self.open("settings")))
        self.assertFalse(is_unfolded(self.open("edit_requirement", "Core")))
        self.assertTrue(is_unfolded(self.area(min_grade="splendid")))
        self.assertIsNone(self.editor.draft)
        self.assert_saved(self.area(max_pass_fail="0"))
        self.assertTrue(is_unfolded(self.open("edit_requirement", "Core")))
        self.assert_saved(self.send(self.open("settings"), retakes="best"))
        self.assertTrue(is_unfolded(self.open("settings")))

    def test_rules_on_grades_go_from_the_editor_to_the_review_and_the_public_page(self):
        self.set_letters(min_average="2.5", retakes="last")
        self.assert_saved(self.area(min_grade="c", min_average="B", own_only="on", due_term="4"))
        review = text_of(self.review())
        for text in ("The last attempt", "A: 4, B: 3", "Minimum grade", "Due by term of study"):
            self.assertIn(text, review)
        self.publish()
        page = text_of(self.public("programme"))
        for text in ("must be 2.5 or better", "The last attempt", "B: 3", "Only grades of C or better"):
            self.assertIn(text, page)

    def test_saving_untouched_or_renaming_keeps_the_conditions(self):
        self.set_letters(min_average="2.5", retakes="last")
        self.area(min_grade="C", max_pass_fail="1")
        before = self.rules
        self.assert_saved(self.send(self.open("settings")))
        self.assertEqual(self.rules, before)
        self.assert_saved(self.send(self.open("edit_requirement", "Core"), name="Major"))
        self.assertEqual(form_values(self.open("edit_requirement", "Major"))["min_grade"], ["C"])

    def test_a_scale_that_lacks_an_areas_grade_is_refused_by_that_areas_name(self):
        self.set_letters()
        self.area(min_grade="C")
        refused = self.send(self.open("settings"), grades="1, 2, 3", grade_points="")
        self.assertIn("Core", text_of(refused))
        self.assertEqual(form_values(refused)["grades"], ["1, 2, 3"])
        self.assertEqual(self.rules.requirements[0].min_grade, "C")

    def test_points_that_cannot_be_read_are_refused(self):
        for points, cause in {"A": "such as A: 4", "A: 4, A: 3": "each name once"}.items():
            self.assert_unsaved(self.send(self.open("settings"), grade_points=points), cause)

    def test_grades_and_points_may_have_decimal_commas(self):
        for points in ("A: 4; A-: 3,7; B: 3", "A: 4, A-: 3,7, B: 3", "A: 4\nA-: 3,7\nB: 3"):
            self.assert_saved(self.send(self.open("settings"), grades="A, A-, B", grade_points=points))
            self.assertEqual(self.rules.grade_points, {"A": 4, "A-": Decimal("3.7"), "B": 3})
        self.assert_saved(
            self.send(self.open("settings"), grades="1,0; 1,3; 5,0", grade_points="1,0: 4; 1,3: 3,7")
        )
        self.assertEqual(list(map(parse_number, self.rules.grades)), [1, Decimal("1.3"), 5])
        before = self.rules
        self.assert_saved(self.send(self.open("settings")))
        self.assertEqual(self.rules, before)

    def test_a_code_that_starts_with_not_is_no_negation(self):
        self.programme = make_programme(courses=[course("NOT 101"), course("B")], requirements=None)
        self.assert_saved(self.send(self.open("edit_course", "B"), requires="NOT 101"))
        self.assertEqual(self.rules.by_code["B"].requires, Passed("NOT 101"))

    def test_a_course_that_cannot_be_large_enough_counts_toward_no_area(self):
        courses = [course("S", credits=1), course("V", credits=1, credits_up_to=3)]
        part = {"name": "Part", "courses": ["*"], "min_credits": 3}
        areas = [{"name": "Whole", "min_course_credits": 3, "parts": [part]}]
        outline = ProgrammeOutline(make_regulations(courses=courses, requirements=areas))
        self.assertEqual([len(outline.counts_toward(code)) for code in "SV"], [0, 1])

    def test_an_impossible_degree_names_its_cause_after_a_long_list(self):
        courses = [course(f"C{n}", "A very long name " * 12, 1) for n in range(9)]
        area = {"name": "All", "courses": [each["code"] for each in courses], "min_credits": 3}
        rules = make_regulations(courses=courses, requirements=[area | {"min_course_credits": 3}])
        self.assertIn("Only courses of at least 3 credits count.", " ".join(outlook_of(rules).reasons))

    def test_a_course_that_closes_another_is_no_prerequisite_and_cannot_be_removed(self):
        self.assert_saved(self.send(self.open("edit_course", "CS320"), requires="not CS310"))
        self.assertIn("Passing it closes CS320", text_of(self.send(self.open("remove_course", "CS310"))))
        self.review()
        self.publish()
        self.assertIn("no earlier pass of CS310", text_of(self.public("course", "CS320")))
        closing = text_of(self.public("course", "CS310"))
        self.assertIn("Passing it can close CS320", closing)
        self.assertIn("No course names it as a prerequisite", closing)

    def test_a_course_that_a_threshold_excepts_is_not_removed_silently(self):
        rule = {"credits": 12, "from": ["CS*"], "except": ["CS9"]}
        courses = [{"code": f"CS{n}", "credits": 6} for n in (1, 2, 9)]
        courses.append({"code": "T", "credits": 6, "requires": [rule]})
        areas = [{"name": "All", "courses": ["*"], "min_credits": 18}]
        self.programme = make_programme(courses=courses, requirements=areas)
        self.assertIn("except CS9", text_of(self.public("course", "T")))
        self.assert_saved(self.send(self.open("edit_course", "T")))
        self.assert_unsaved(self.send(self.open("remove_course", "CS9")), "CS9")


class TrialTests(SimpleTestCase):
    def verdicts(self, students, area=(), **keys):
        """When a degree of one course, which has another to spare, gets these keys."""

        def rules(area=(), **keys):
            courses = [{"code": code, "credits": 6} for code in "XY"]
            areas = [{"name": "All", "courses": ["*"], "min_credits": 6, **dict(area)}]
            return make_regulations(courses=courses, requirements=areas, **LETTERS, **keys)

        trial = RulesComparison(rules(), rules(area, **keys))
        enrolled = (Enrolled(student_from_data(each, trial.before)) for each in students)
        return [trial.outcome(each).verdict for each in enrolled]

    def records(self, *grades):
        return [{"record": [{"course": "X", "grade": grade} for grade in each]} for each in grades]

    def test_grades_tell_students_apart(self):
        self.assertEqual(self.verdicts(self.records("A", "D"), {"min_grade": "C"}), ["same", "later"])
        self.assertEqual(self.verdicts(self.records("A", "P"), {"max_pass_fail": 0}), ["same", "later"])

    def test_a_fail_weighs_in_a_mean(self):
        self.assertEqual(self.verdicts(self.records("B", "FB"), min_average=2), ["same", "later"])

    def test_the_order_of_attempts_counts_where_the_last_does(self):
        verdicts = self.verdicts(self.records("DA", "AD"), min_average=2, retakes="last")
        self.assertEqual(verdicts, ["same", "later"])

    def test_the_term_of_study_counts_for_an_areas_deadline(self):
        students = [{"term_number": number, "term_credits": {1: 0}} for number in (1, 3)]
        self.assertEqual(self.verdicts(students, {"due_term": 1}), ["never", "same"])
