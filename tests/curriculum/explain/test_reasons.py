import json

from django.test import SimpleTestCase

from studyplanner.curriculum.explain import (
    Change,
    Link,
    alternatives,
    deepen,
    differences,
    evidence_text,
    links,
    plan_degree,
    reasons,
    reasons_from_data,
    reasons_to_data,
)
from tests.curriculum.explain.requests import request_for


def explained(*args, **keys):
    request = request_for(*args, **keys)
    plan = plan_degree(request, time_limit=120)
    return {reason.course: reason for reason in deepen(request, plan, reasons(request, plan), time_limit=120)}


def texts(notes):
    return [note.text for note in notes]


class Reasons(SimpleTestCase):
    def test_a_thesis_waits_for_its_threshold_not_for_a_list_of_courses(self):
        courses = {f"C{n}": {"credits": 30} for n in range(4)} | {"T": {"requires": {"credits": 120}}}
        found = explained(courses, max_credits=60)
        self.assertEqual(
            [(note.text, note.courses) for note in found["T"].waits_for], [("Needs 120 credits", ())]
        )
        self.assertEqual(len(found["C0"].why), 1)

    def test_a_course_is_there_for_its_area_or_for_another_course(self):
        core = [{"name": "Core", "courses": ["B"], "all": True}]
        found = explained({"A": {}, "B": {"requires": "A"}}, requirements=core)
        self.assertEqual(texts(found["A"].why), ["Needed for B"])
        self.assertEqual(texts(found["B"].why), ["Compulsory"])
        self.assertEqual(texts(found["B"].waits_for), ["Comes after A"])

    def test_a_course_waits_for_each_prerequisite_even_one_that_another_implies(self):
        found = explained({"A": {}, "B": {"requires": "A"}, "C": {"requires": ["A", "B"]}})
        self.assertIn("Comes after B", texts(found["C"].waits_for))

    def test_a_course_waits_for_only_one_of_two_alternatives(self):
        found = explained({"A": {}, "B": {}, "C": {"requires": "A or B"}}, {"pinned": {"A": 1, "B": 1}})
        self.assertEqual(len(found["C"].waits_for), 1)

    def test_the_longest_chain_is_critical_and_a_course_beside_it_is_free_to_move(self):
        found = explained({"A": {}, "B": {"requires": "A"}, "C": {"requires": "B"}, "D": {"usual_term": 1}})
        self.assertEqual(
            {code: found[code].critical for code in "ABCD"}, {"A": True, "B": True, "C": True, "D": False}
        )
        self.assertEqual(found["D"].movable_to, (2, 3))
        self.assertEqual(found["B"].reachable_terms, ())

    def test_in_full_terms_a_course_moves_only_if_another_does(self):
        found = explained({"A": {"usual_term": 1}, "B": {"usual_term": 2}}, max_credits=6)
        self.assertEqual(
            (found["A"].movable_to, found["A"].reachable_terms, found["A"].critical), ((), (2,), False)
        )

    def test_an_elective_among_equals_is_a_free_choice(self):
        areas = [{"name": "Electives", "courses": ["*"], "min_credits": 6}]
        (reason,) = explained({"A": {}, "B": {}, "SMALL": {"credits": 3}}, requirements=areas).values()
        self.assertEqual({reason.course, *reason.replacements}, {"A", "B"})
        self.assertTrue(reason.free_choice)

    def test_an_elective_that_beats_its_replacement_is_no_free_choice(self):
        areas = [{"name": "Electives", "courses": ["*"], "min_credits": 6}]
        reason = explained({"A": {}, "BIG": {"credits": 9}}, requirements=areas)["A"]
        self.assertEqual((reason.replacements, reason.free_choice), (("BIG",), False))

    def test_advice_is_told_as_met_or_missed(self):
        defaults = [
            {"course": "B", "register": "passed:A", "delta": 1, "rho": 9},
            {"course": "A", "register": "passed:B", "delta": 1, "rho": 2},
        ]
        found = explained({"A": {}, "B": {}}, defaults=defaults, max_credits=6)
        self.assertEqual(
            [(advice.text, advice.met) for advice in found["B"].advice], [("Take it after A", True)]
        )
        self.assertEqual(
            [(advice.text, advice.met) for advice in found["A"].advice], [("Take it after B", False)]
        )

    def test_reasons_survive_json(self):
        defaults = [{"course": "B", "register": "load", "delta": -1, "rho": 1, "target": 6}]
        found = tuple(explained({"A": {}, "B": {"requires": "A"}}, defaults=defaults).values())
        self.assertEqual(reasons_from_data(json.loads(json.dumps(reasons_to_data(found)))), found)


class Evidence(SimpleTestCase):
    def words(self, kind, evidence):
        default = {
            "course": "B",
            "register": "passed:A",
            "delta": 1,
            "rho": 1,
            "kind": kind,
            "evidence": evidence,
        }
        request = request_for({"A": {}, "B": {}}, defaults=[default])
        return evidence_text(request.programme, request.defaults[0])

    def test_an_outcome_gives_both_groups_and_the_interval(self):
        evidence = {
            "met": {"students": 1200, "rate": 0.97, "bound": "at_least"},
            "missed": {"students": 90, "rate": 0.6, "bound": None},
            "gain": 0.15,
            "interval": [0.11, 0.19],
            "later": {"verdict": "held"},
        }
        text = self.words("outcome", evidence)
        for part in ("1,200", "at least 97%", "about 90", "60%", "15 percentage points", "11 to 19", "Later"):
            self.assertIn(part, text)

    def test_a_habit_that_is_only_timing_says_so(self):
        evidence = {"kept": {"students": 90, "rate": 0.9, "bound": None}}
        self.assertNotIn("usually", self.words("habit", evidence))
        self.assertIn("usually taken in term 3", self.words("habit", evidence | {"usual_term": 3}))

    def test_evidence_of_an_unknown_shape_gives_no_words(self):
        for evidence in ({}, {"kept": 3}, {"kept": {"students": "many", "rate": None}}):
            self.assertEqual(self.words("habit", evidence), "")


class LinksAndDifferences(SimpleTestCase):
    def test_a_link_leads_to_the_equivalent_that_is_planned(self):
        request = request_for({"A": {"equivalent": ["A2"]}, "A2": {}, "B": {"requires": "A"}})
        self.assertEqual(links(request, (("A2",), ("B",))), (Link("A2", "B", "requires"),))

    def test_differences_tell_moved_dropped_and_added_courses(self):
        self.assertEqual(
            differences((("A", "B"), ("C",)), (("A",), ("B", "D"))),
            (Change("B", 1, 2), Change("C", 2, None), Change("D", None, 2)),
        )


class Alternatives(SimpleTestCase):
    def others(self, *args, **keys):
        request = request_for(*args, **keys)
        plan = plan_degree(request, time_limit=120)
        return plan, alternatives(request, plan, time_limit=120)

    def test_the_other_specialisation_and_lighter_terms_are_offered_with_their_price(self):
        courses = {f"{area}{n}": {} for area in "XY" for n in range(6)} | {"Y9": {"credits": 3}}
        parts = [{"name": area, "courses": [f"{area}*"], "all": True} for area in "XY"]
        areas = [{"name": "Track", "choose": 1, "parts": parts}]
        _, found = self.others(courses, requirements=areas, max_credits=21)
        self.assertEqual([other.title for other in found], ["With Y", "Lighter terms"])
        self.assertIn("3 credits more", found[0].trades)
        self.assertIn("1 term longer", found[1].trades)
        self.assertEqual(
            [(other.plan.status, other.plan.proved) for other in found],
            [("feasible", ("terms",)), ("feasible", ())],
        )

    def test_a_degree_with_one_way_through_has_no_alternative(self):
        courses = {"A": {}, "B": {"requires": "A"}}
        self.assertEqual(self.others(courses)[1], ())
