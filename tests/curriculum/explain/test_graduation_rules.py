"""Rules on grades, deadlines and sizes, from the file to what the student is told."""

from decimal import Decimal

from django.test import SimpleTestCase

from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.explain import plan_degree, reasons
from studyplanner.curriculum.search import propose
from studyplanner.curriculum.sizes import Sized
from tests.curriculum.search.requests import request_of

POINTS = {"A": 4, "A-": 3.7, "B": 3, "C": 2, "D": 1, "F": 0}
COURSES = {code: {"credits": 3} for code in ("M1", "M2", "M3", "E1", "E2")}


def graded(**grades):
    return [{"course": code, "grade": grade} for code, grade in grades.items()]


def major(**keys):
    return {"name": "Major", "courses": ["M*"], "min_credits": 6, **keys}


class Case(SimpleTestCase):
    def ask(self, student=None, courses=COURSES, **keys):
        self.request = request_of(courses, student, **keys)
        plan = plan_degree(self.request, time_limit=60)
        if plan.score:
            self.assertEqual(plan.status, "optimal")
            self.assertEqual(audit(self.request, plan.schedule, plan.areas).violations, ())
        return plan

    def planned(self, *details, **keys):
        plan = self.ask(*details, **keys)
        self.assertEqual(plan.status, "optimal")
        return sorted(code for codes in plan.schedule for code in codes)

    def told(self, lines):
        return " ".join(line.text for line in lines)


class MeanTests(Case):
    def test_good_grades_elsewhere_do_not_lift_the_major(self):
        areas = [major(min_average=2.0), {"name": "Electives", "courses": ["E*"], "min_credits": 6}]
        student = {"record": graded(M1="D", M2="D", E1="A", E2="A")}
        plan = self.ask(student, requirements=areas, grade_points=POINTS, min_average=2.0)
        self.assertEqual(plan.score.credits, 3)
        self.assertIn(plan.schedule[0][0], ("M1", "M2", "M3"))
        # (1 + 1 + 4) / 3 = 2
        self.assertIn(
            "in Major is 1.0, and must reach 2.0. That takes an average of 4.0 ", self.told(plan.assumptions)
        )
        record = audit(self.request, ())
        self.assertEqual([one.kind for one in record.violations], ["average"])
        self.assertEqual(
            [(m.area, m.value, m.short) for m in record.means], [("", "2.5", False), ("Major", "1.0", True)]
        )

    def test_a_mean_out_of_reach_says_what_it_would_take(self):
        student = {"record": graded(M1="C", M2="C", M3="C")}
        plan = self.ask(student, requirements=[major()], grade_points=POINTS, min_average=3)
        self.assertIn("too short: with the best grades it would take 9 credits", self.told(plan.assumptions))
        self.assertTrue(plan.assumptions[0].out_of_reach)
        plan = self.ask(student, requirements=[major()], grade_points=POINTS, min_average=3, goal="typical")
        self.assertEqual((plan.score.credits, plan.assumptions[0].out_of_reach), (9, False))

    def test_the_weakest_course_is_retaken_and_what_it_would_take_counts_retakes(self):
        student = {"record": graded(M1="C", M2="D", M3="B", E1="A")}
        keys = {"grade_points": POINTS, "retakes": "last", "min_average": 3, "requirements": [major()]}
        for goal in ("recommended", "typical"):
            self.assertEqual(self.planned(student, goal=goal, **keys), ["M2"])
        plan = self.ask(student, COURSES | {"E2": {"credits": 1}}, **keys)
        self.assertIn("with the best grades it would take 4 credits", self.told(plan.assumptions))

    def test_an_ordinary_mean_comes_without_a_warning(self):
        plan = self.ask({"record": graded(M1=62)}, requirements=[major()], min_average=65)
        self.assertRegex(self.told(plan.assumptions), r"an average of 68 or better in M.\.$")
        student = {"record": [*graded(M1=90), {"course": "M2", "grade": 10, "status": "failed"}]}
        plan = self.ask(student, requirements=[major()], min_average=65, pass_grade=50, retakes="last")
        self.assertIn("Any pass in M2 is enough.", self.told(plan.assumptions))

    def test_no_grade_below_zero_is_asked_for(self):
        student = {"record": graded(M1=4.0, M2=3.7, M3=3.0)}
        plan = self.ask(student, requirements=[major()], grades="lower_is_better", min_average=2.5)
        self.assertIn("Even the best grade", self.told(plan.assumptions))

    def test_letters_are_worth_their_points(self):
        # By their places in the list, A and C would miss B.
        for grades, needs_more in (({"M1": "A", "M2": "C"}, False), ({"M1": "A-", "M2": "C"}, True)):
            student = {"record": graded(**grades)}
            planned = self.planned(student, requirements=[major()], grade_points=POINTS, min_average=3.0)
            self.assertEqual(len(planned), needs_more)

    def test_a_fail_that_was_made_good_costs_no_term(self):
        courses = {"M1": {"credits": 3}, "M2": {"credits": 3, "requires": {"average": 3.0}}}
        student = {"record": [*graded(M1="F"), *graded(M1="A")]}
        for retakes, terms in (("all", 2), ("last", 1), ("best", 1)):
            plan = self.ask(student, courses, grade_points=POINTS, retakes=retakes)
            self.assertEqual(plan.score.terms, terms, retakes)

    def test_the_last_attempt_goes_by_its_term(self):
        record = [
            {"course": "M1", "grade": g, "term": t} for g, t in (("C", "Fall 2025"), ("A", "Fall 2024"))
        ]
        for retakes, mean in (("all", "3.0"), ("last", "2.0"), ("best", "4.0")):
            self.ask({"record": record}, grade_points=POINTS, retakes=retakes)
            self.assertEqual(audit(self.request, ()).means[0].value, mean)

    def test_a_retake_takes_the_place_of_the_attempt_that_it_follows(self):
        student = {"record": graded(M1="D", M2="C"), "banned": ["M3"]}
        plan = self.ask(student, requirements=[major(min_average=2)], grade_points=POINTS, retakes="last")
        self.assertEqual(plan.schedule, (("M1",),))
        self.assertIn("an average of 2.0 or better in M1", self.told(plan.assumptions))


class AdmissionTests(Case):
    def test_a_weak_pass_is_retaken_or_another_fills_its_place(self):
        keys = {"requirements": [major(min_grade="C")], "grade_points": POINTS}
        record = graded(M1="D", M2="C")
        self.assertEqual(self.planned({"record": record, "banned": ["M1"]}, **keys), ["M3"])
        plan = self.ask({"record": record, "banned": ["M3"]}, **keys)
        self.assertEqual((plan.schedule, plan.areas["Major"]), ((("M1",),), ("M1", "M2")))
        self.assertEqual(
            self.told(reasons(self.request, plan)[0].why),
            "Taken again, so that it counts in Major. Only grades of C or better count",
        )
        self.assertIn("C or better count. That leaves out M1.", self.told(audit(self.request, ()).violations))
        self.assertEqual(audit(self.request, plan.schedule).progress[0].passed_credits, 3)

    def test_a_weak_pass_is_retaken_under_its_new_code(self):
        courses = {"OLD": {"credits": 3, "offered": [], "equivalent": ["M1"]}, "M1": {"credits": 3}}
        areas = [{"name": "Core", "courses": ["M1"], "all": True, "min_grade": "C"}]
        planned = self.planned({"record": graded(OLD="D")}, courses, requirements=areas, grade_points=POINTS)
        self.assertEqual(planned, ["M1"])

    def test_a_pass_without_a_grade_is_an_assumption(self):
        student = {"record": graded(M1="CR", M2="B")}
        plan = self.ask(student, requirements=[major(min_grade="C")], grade_points=POINTS)
        self.assertEqual((plan.schedule, [one.courses for one in plan.assumptions]), ((), [("M1",)]))
        courses = {"M1": {"credits": 3}, "M2": {"credits": 3, "requires": {"course": "M1", "min_grade": "B"}}}
        plan = self.ask({"passed": ["M1"]}, courses, grade_points=POINTS)
        self.assertIn("no grade for M1. The plan takes it for B or better", self.told(plan.assumptions))

    def test_a_second_pass_fail_result_does_not_count(self):
        student = {"record": graded(M1="P", M2="S")}
        self.assertEqual(self.planned(student, requirements=[major(max_pass_fail=1)]), ["M3"])
        ((_, why),) = audit(self.request, ()).not_counted("Major")
        self.assertEqual(why, "At most 1 course with a pass/fail result may count.")
        self.assertEqual(self.planned(student, requirements=[major(max_pass_fail=2)]), [])

    def test_the_plans_own_areas_hold_where_a_code_has_unlike_passes(self):
        courses = {"M1": {"credits": 3, "repeat": 2}, "E1": {"credits": 3}}
        parts = [{"name": "One", "courses": ["M1"]}, {"name": "Two", "courses": ["*"]}]
        areas = [{"name": "Both", "parts": parts, "min_credits": 6, "max_pass_fail": 1}]
        self.assertEqual(
            self.planned({"record": graded(E1="CR", M1="CR")}, courses, requirements=areas), ["M1"]
        )

    def test_a_shared_part_makes_no_room_for_a_pass_fail_result(self):
        parts = [{"name": "Own", "courses": ["M*"]}, {"name": "Seen", "courses": ["M*"], "shared": True}]
        areas = [{"name": "Major", "parts": parts, "min_credits": 3, "max_pass_fail": 0}]
        self.assertEqual(len(self.planned({"record": graded(M1="P")}, requirements=areas)), 1)

    def test_a_small_pass_does_not_count_and_a_variable_course_is_planned_large_enough(self):
        courses = {"M1": {"credits": 1}, "M2": {"credits": "1-4"}}
        areas = [{"name": "Major", "courses": ["M*"], "min_courses": 1, "min_course_credits": 3}]
        plan = self.ask({"passed": ["M1"]}, courses, requirements=areas)
        self.assertEqual([(term.courses, term.sizes) for term in plan.terms], [(("M2",), {"M2": 3})])
        plan = self.ask({"passed": ["M1"], "banned": ["M2"]}, courses, requirements=areas)
        self.assertIn("3 credits count. Your result in M1 does not count in Major.", self.told(plan.conflict))

    def test_credit_from_elsewhere_does_not_count_where_only_own_courses_do(self):
        for student in (
            {"passed": ["M2"], "transfer": [{"course": "M1"}]},
            {"passed": ["M2"], "record": graded(M1="TR")},
            {"passed": ["M2"], "transfer": [{"credits": 3, "area": "Major"}], "banned": ["M1"]},
        ):
            self.assertEqual(self.planned(student, requirements=[major(own_only=True)]), ["M3"])

    def test_a_compulsory_course_that_was_transferred_is_offered_as_a_retake(self):
        areas = [{"name": "Core", "courses": ["M1"], "all": True, "own_only": True}]
        plan = self.ask({"transfer": [{"course": "M1"}]}, requirements=areas)
        self.assertIn(
            "Transfer credit does not count. You have transfer credit for M1.", self.told(plan.conflict)
        )
        self.assertEqual([(fix.text, fix.student.retake) for fix in plan.fixes], [("Retake M1", ("M1",))])


class WishTests(Case):
    def test_a_retake_loads_its_term_and_earns_nothing(self):
        student = {"passed": ["M1"], "retake": ["M1"], "pinned": {"M1": 1}, "banned": ["M3"]}
        plan = self.ask(student, requirements=[major()], max_credits=3)
        self.assertEqual((plan.schedule, plan.areas["Major"]), ((("M1",), ("M2",)), ("M1", "M2")))

    def test_a_pin_on_a_passed_course_is_mended_by_a_retake(self):
        plan = self.ask({"passed": ["M1"], "pinned": {"M1": 1}})
        self.assertEqual([fix.text for fix in plan.fixes], ["Retake M1", "Unpin M1"])

    def test_a_conflict_names_a_retake_that_is_not_offered(self):
        plan = self.ask({"passed": ["M1"], "retake": ["M1"]}, {"M1": {"credits": 3, "offered": []}})
        self.assertEqual(self.told(plan.conflict), "You want to take M1 again. M1 is no longer offered.")

    def test_a_year_holds_no_more_than_its_cap(self):
        courses = {f"M{number}": {"credits": 5} for number in range(6)}
        plan = self.ask({"max_year_credits": 15, "start": "summer"}, courses)
        self.assertEqual([term.credits for term in plan.terms], [15, 15])
        self.assertEqual(self.ask({"max_year_credits": 15}, courses).score.terms, 3)
        plan = self.ask({"max_year_credits": 15, "max_terms": 2}, courses)
        self.assertIn("An academic year holds at most 15 credits.", self.told(plan.conflict))
        self.assertIn("Allow 30 credits a year", [fix.text for fix in plan.fixes])

    def test_a_year_of_three_terms_is_offered_three_full_ones(self):
        keys = {"seasons": ["one", "two", "three"], "max_credits": 18}
        plan = self.ask({"max_year_credits": 18, "terms": 3}, {f"M{n}": {} for n in range(9)}, **keys)
        self.assertIn("Allow 54 credits a year", [fix.text for fix in plan.fixes])


class TimingTests(Case):
    writing = {"name": "Writing", "courses": ["E*"], "min_courses": 1, "due_term": 2}

    def test_one_of_two_courses_is_due_and_a_conflict_names_the_area(self):
        keys = {"requirements": [self.writing, major()], "max_credits": 3}
        plan = self.ask({"pinned": {"M1": 1}}, **keys)
        self.assertIn(plan.schedule[1], [("E1",), ("E2",)])
        plan = self.ask({"pinned": {"M1": 1, "M2": 2}}, **keys)
        self.assertIn("It must be met by the end of term of study 2.", self.told(plan.conflict))
        self.assertEqual(self.ask({"pinned": {"M1": 1, "M2": 2}, "term_number": 3}, **keys).score.terms, 3)

    def test_a_later_pass_still_counts_toward_the_total(self):
        plan = self.ask({"pinned": {"E2": 3}}, requirements=[self.writing], total_credits=6)
        self.assertEqual(plan.areas["Writing"], ("E1", "E2"))

    def test_an_introduction_is_closed_after_the_advanced_course(self):
        courses = {
            "INTRO": {"credits": 3, "requires": "not ADV", "offered": ["summer"]},
            "ADV": {"credits": 3, "offered": ["winter"]},
        }
        self.assertEqual(self.ask({}, courses).schedule, ((), ("INTRO",), ("ADV",)))
        self.assertIn(
            "INTRO is closed to those who have passed ADV.",
            self.told(self.ask({"passed": ["ADV"]}, courses).conflict),
        )
        courses["ADV"]["offered"] = ["summer"]
        self.assertEqual(self.ask({}, courses).score.terms, 2)

    def test_a_threshold_leaves_out_what_is_excepted(self):
        rule = {"credits": 3, "from": ["M*"], "except": ["M1"]}
        courses = {"M1": {"credits": 3}, "M2": {"credits": 3}, "E1": {"credits": 3, "requires": rule}}
        self.assertEqual(self.ask({"passed": ["M1"]}, courses).schedule, (("M2",), ("E1",)))

    def test_a_long_course_runs_on_through_the_optional_terms_in_use(self):
        keys = {"seasons": ["fall", "june", "july"], "optional_seasons": {"june": 6, "july": 6}}
        courses = {"M1": {"credits": 6, "duration": 2, "offered": ["june"]}}
        for used, loads in ((["june", "july"], [0, 3, 3]), (["june"], [0, 3, 0, 3])):
            plan = self.ask({"extra_seasons": used}, courses, **keys)
            self.assertEqual([term.credits for term in plan.terms], loads)


class RecordTests(Case):
    def test_a_topic_passed_twice_in_one_term_earns_twice(self):
        student = {"record": [{"course": "M1", "term": "Fall 2025"}] * 2}
        self.assertEqual(
            self.planned(student, {"M1": {"credits": 3, "repeat": 3}}, requirements=[major()]), []
        )

    def test_a_pass_stands_for_its_equivalents(self):
        courses = {"OLD": {"credits": 3, "equivalent": ["M1"]}, "M1": {"credits": 3}}
        lab = courses | {"M2": {"credits": 3, "together": ["M1"]}}
        self.assertEqual(self.planned({"passed": ["OLD"]}, lab), ["M2"])
        rival = courses | {"M2": {"credits": 3, "excludes": ["M1"]}}
        self.assertEqual(self.ask({"passed": ["OLD"]}, rival).status, "impossible")

    def test_fails_under_an_old_code_use_up_the_attempts(self):
        courses = {"OLD": {"credits": 3, "equivalent": ["M1"]}, "M1": {"credits": 3}}
        self.assertEqual(self.ask({"failed": ["OLD", "M1"]}, courses, max_attempts=2).status, "impossible")

    def test_two_passes_that_exclude_each_other_are_an_assumption(self):
        courses = {"M1": {"credits": 3, "excludes": ["M2"]}, "M2": {"credits": 3}}
        plan = self.ask({"passed": ["M1", "M2"]}, courses)
        self.assertEqual([one.courses for one in plan.assumptions], [("M1", "M2")])


class SizeTests(Case):
    def test_a_total_is_reached_by_a_larger_size(self):
        courses = {"A": {"credits": "2-6"}, "B": {"credits": 6}}
        plan = self.ask({}, courses, total_credits=12)
        self.assertEqual([(term.credits, term.sizes) for term in plan.terms], [(12, {"A": 6})])
        self.assertEqual(
            self.ask({"course_credits": {"A": 5}}, courses, total_credits=12).status, "impossible"
        )

    def test_a_larger_size_saves_a_term(self):
        courses = {"T": {"credits": "6-12"}, "B": {"credits": 6, "requires": "T"}}
        plan = self.ask({}, courses, requirements=[{"name": "R", "courses": ["T", "B"], "min_credits": 12}])
        self.assertEqual([(term.courses, term.sizes) for term in plan.terms], [(("T",), {"T": 12})])

    def test_a_typical_plan_takes_an_elective_rather_than_a_larger_size(self):
        courses = COURSES | {"M1": {"credits": "3-9"}}
        areas = [{"name": "Core", "courses": ["M1"], "all": True}, {"name": "Rest", "courses": ["*"]}]
        plan = self.ask({}, courses, requirements=areas, total_credits=9, goal="typical")
        self.assertEqual([term.sizes for term in plan.terms if term.sizes], [])

    def test_a_retake_is_as_large_as_the_pass_that_it_redeems(self):
        student = {"record": [{"course": "M1", "grade": "D", "credits": 30}]}
        areas = [major(min_credits=30, min_grade="C")]
        plan = self.ask(student, {"M1": {"credits": "6-30"}}, requirements=areas, grade_points=POINTS)
        self.assertEqual(plan.terms[0].sizes, {"M1": 30})
        self.assertEqual([one.kind for one in audit(self.request, (("M1",),)).violations], ["size"])

    def test_a_course_that_is_needed_small_stands_in_for_no_elective(self):
        courses = {"X": {"credits": "1-6"}, "B": {"requires": "X"}, "E": {"requires": {"concurrent": "B"}}}
        areas = [{"name": "Core", "courses": ["B"], "all": True}, major(courses=["X", "E"])]
        plan = self.ask({"term_credits": {1: 1}}, courses, requirements=areas, max_credits=12)
        self.assertEqual(plan.schedule, (("X",), ("B", "E")))

    def test_the_peak_is_proved_though_only_a_needless_course_has_finer_sizes(self):
        courses = {code: {"credits": 3} for code in ("M1", "M2", "M3", "E1")} | {"E2": {"credits": "2-4"}}
        courses["M1"]["offered"], courses["M2"]["offered"] = ["winter"], ["summer"]
        seen = {"name": "Seen", "courses": ["M2", "M3"], "shared": True, "min_courses": 1}
        areas = [{"name": "Core", "courses": ["E1"], "all": True}, major(), seen]
        plan = self.ask({"max_terms": 4}, courses, requirements=areas, max_credits=6)
        self.assertEqual((plan.score.peak, plan.timed_out), (6, False))

    def test_a_kept_plan_keeps_its_sizes(self):
        courses = {"X": {"credits": "1-8"}, "Y": {"credits": "1-8"}, "B": {"credits": 4}, "C": {"credits": 4}}
        self.ask({}, courses, max_credits=12, total_credits=18)
        near = ((Sized("X", Decimal(8)), "B"), (Sized("Y", Decimal(2)), "C"))
        plan = propose(self.request, time_limit=60, near=near, keep=True)
        self.assertEqual([term.sizes for term in plan.terms], [{"X": 8}, {"Y": 2}])

    def test_a_conflict_names_a_size_that_the_student_fixed(self):
        plan = self.ask({"course_credits": {"T": 6}}, {"T": {"credits": "6-30"}, "B": {}}, total_credits=36)
        self.assertIn("You take T with 6 credits.", self.told(plan.conflict))
        self.assertEqual([fix.text for fix in plan.fixes], ["Leave the size of T open"])

    def test_the_audit_takes_only_a_whole_size_in_the_range(self):
        self.ask({}, {"A": {"credits": "2-6"}})
        for size, kinds in (("2", []), ("6", []), ("7", ["size"]), ("1", ["size"]), ("2.5", ["size"])):
            found = audit(self.request, ((Sized("A", Decimal(size)),),))
            self.assertEqual([one.kind for one in found.violations], kinds, size)
