from django.test import SimpleTestCase

from studyplanner.curriculum.explain import plan_degree, reason_for
from studyplanner.curriculum.explain.area_names import area_names, distinct_names
from studyplanner.management.plan_text import plan_text
from studyplanner.plans.forms.ticks import tick_groups
from tests.curriculum.explain.requests import request_for
from tests.curriculum.explain.test_slot_names import area

CHOICE = {
    "name": "Core 2",
    "choose": 1,
    "parts": [area("Core 2 1", "C D", all=True), area("Core 2 2", "E F", 1)],
}
CORE = {"name": "Core", "parts": [area("Core, subjects", "A", all=True), area("Core 1", "B G", 1), CHOICE]}


def asked(requirement=CORE, **courses):
    return request_for({code: {} for code in "ABCDEFG"} | courses, requirements=[requirement])


class AreaNameTests(SimpleTestCase):
    def test_a_conflict_names_the_requirement_that_a_serial_part_belongs_to(self):
        for retired, told in (
            ("A", "is compulsory in Core."),
            ("BG", "Core: Pass"),
            ("CEF", "Core: Choose 1 of “C and D” or “E or F”."),
        ):
            plan = plan_degree(asked(**{code: {"offered": []} for code in retired}))
            text = " ".join(line.text for line in plan.conflict)
            self.assertIn(told, text)
            self.assertNotRegex(text, r"Core(,| \d)")

    def test_so_does_a_courses_reason(self):
        plan = plan_degree(request := asked())
        term = next(number for number, codes in enumerate(plan.schedule, 1) if "A" in codes)
        self.assertEqual(reason_for(request, plan, "A", term).why[0].text, "Compulsory in Core")
        self.assertNotIn("Core, subjects", plan_text(request, plan))

    def test_so_do_an_assumption_and_the_headings_of_the_form(self):
        request = asked({**CORE, "parts": [*CORE["parts"], {"name": "Core 3", "check": "A seminar"}]})
        self.assertIn("An advisor confirms Core: A seminar.", plan_text(request, plan_degree(request)))
        groups = {one.title: [c.code for c in one.courses] for one in tick_groups(request.programme)}
        self.assertEqual(groups, {"Core": list("ABG"), "C and D": list("CD"), "E or F": list("EF")})

    def test_in_a_list_the_parts_are_told_apart_by_their_courses(self):
        names = distinct_names(asked().programme)
        self.assertEqual((names["Core, subjects"], names["Core 1"]), ("Core: A", "Core: B or G"))

    def test_a_part_of_a_choice_goes_by_the_courses_of_its_own_parts(self):
        inner = [area("Core 1, subjects", "A", all=True), area("Core 1 2", "B C", 1)]
        parts = [{"name": "Core 1", "parts": inner}, area("Core 2", "D", 1)]
        names = area_names(asked({"name": "Core", "choose": 1, "parts": parts}).programme)
        self.assertEqual(names["Core 1"], "A; B or C")

    def test_equivalents_are_not_named_as_if_both_were_needed(self):
        names = area_names(asked(G={"equivalent": ["C"]}).programme)
        self.assertEqual(names["Core 2 1"], "C and D")

    def test_the_parts_of_a_choice_can_be_told_apart(self):
        for parts, expected in (
            ([area("Option A", "A", 1), area("Option B", "B", 1)], ["Option A", "Option B"]),
            ([area("Core 1", "A B", 1), area("Core 2", "A B", 1)], ["Core 1", "Core 2"]),
            ([area("Core 1", "A B", 1), area("Core 2", "C D E", 2)], ["A or B", "Core 2"]),
        ):
            names = area_names(asked({"name": "Core", "choose": 1, "parts": parts}).programme)
            self.assertEqual(list(names.values()), ["Core", *expected])
