"""Added programmes, optional terms, assumptions and exceptions, in cases small enough to solve on paper."""

from django.test import SimpleTestCase

from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.explain import plan_degree, prospects, shortcut
from studyplanner.curriculum.formats import combine, student_from_data
from studyplanner.curriculum.plan import Request
from tests.curriculum.samples import programme_of

CALENDAR = {"seasons": ["fall", "spring", "summer"], "optional_seasons": {"summer": 12}}
CHAIN = {"A": {}, "B": {"requires": "A"}, "C": {"requires": "B"}}


def ask(courses, student=None, added=(), **keys):
    programme = combine(programme_of(courses, **keys), [programme_of(courses, **own) for own in added])
    return Request(programme, student_from_data(student or {}, programme))


def planned(*arguments, **keys):
    return plan_degree(ask(*arguments, **keys))


def lines(plan):
    return [clash.text for clash in plan.conflict]


def area(courses, name="Core", **keys):
    return [{"name": name, "courses": list(courses), **(keys or {"all": True})}]


class CombinedTests(SimpleTestCase):
    COURSES = {"A": {}, "B": {}, "C": {}, "D": {}}

    def second(self, **overlap):
        return {"code": "two", "requirements": area("ABCD", min_courses=3), "overlap": overlap}

    def test_overlap_makes_a_further_course_and_the_plan_says_which_count_twice(self):
        for limit in ({"max_courses": 2}, {"max_credits": 17}):
            plan = planned(self.COURSES, added=[self.second(**limit)], requirements=area("ABC"))
            twice = set(plan.areas["Core"]) & set(plan.areas["two: Core"])
            self.assertEqual((plan.schedule, len(twice)), ((("A", "B", "C", "D"),), 2))
            self.assertEqual(set(plan.counted_twice["two"]), twice)

    def test_free_electives_are_exempt(self):
        plan = planned(
            self.COURSES, added=[self.second(max_courses=0)], requirements=area("*", min_courses=3, free=True)
        )
        self.assertEqual((plan.score.credits, plan.counted_twice), (18, {"two": ()}))

    def test_a_hand_made_plan_is_told_of_the_limit(self):
        request = ask(self.COURSES, added=[self.second(max_courses=2)], requirements=area("ABC"))
        self.assertEqual(
            [one.kind for one in audit(request, (tuple("ABC"),)).violations], ["area", "overlap"]
        )
        both = {"Core": tuple("ABC"), "two: Core": tuple("ABC")}
        self.assertFalse(audit(request, (tuple("ABCD"),), both).valid)

    def test_a_conflict_names_the_limit(self):
        plan = planned(self.COURSES, added=[self.second(max_courses=1)], requirements=area("ABC"))
        self.assertIn("At most 1 course may count both for two and for another programme.", lines(plan))

    def test_a_course_is_open_to_one_programme_only(self):
        courses = {"A": {"requires": {"programme": ["tw?"]}}, "B": {"credits": 9}}
        keys = {"requirements": area("AB", min_courses=1)}
        self.assertEqual(planned(courses, code="two", **keys).schedule, (("A",),))
        self.assertEqual(planned(courses, added=[{"code": "two", **keys}], **keys).schedule, (("A",),))
        self.assertEqual(planned(courses, **keys).schedule, (("B",),))

    def test_other_programmes_are_ranked_by_what_the_plan_lacks(self):
        request = ask(self.COURSES, requirements=area("AB"))
        minors = {"far": area("CD"), "vague": [{"name": "Any", "check": "six courses"}], "near": area("BC")}
        others = [programme_of(self.COURSES, code=code, requirements=areas) for code, areas in minors.items()]
        ranked = [(one.code, one.credits, one.counting) for one in prospects(request, (("A", "B"),), others)]
        self.assertEqual(ranked, [("near", 6, ("B",)), ("far", 12, ()), ("vague", 0, ())])

    def test_a_prospect_lacks_what_may_not_count_twice(self):
        request = ask(self.COURSES, requirements=area("AB"))
        minor = programme_of(
            self.COURSES, code="minor", requirements=area("ABC", min_courses=2), overlap={"max_courses": 1}
        )
        [found] = prospects(request, (("A", "B"),), [minor])
        self.assertEqual(found.credits, 6)
        self.assertRegex(" ".join(found.missing), "[Aa]t most 1 course")


class OptionalTermTests(SimpleTestCase):
    def test_a_project_pauses_in_the_summer(self):
        for student in ({}, {"extra_seasons": ["summer"]}):
            plan = planned(
                {"P": {"duration": 2, "offered": ["spring"]}}, {"start": "spring", **student}, **CALENDAR
            )
            self.assertEqual(
                [(term.credits, term.continuing) for term in plan.terms], [(3, ()), (0, ()), (3, ("P",))]
            )

    def test_the_summer_is_used_only_on_request(self):
        self.assertEqual(planned(CHAIN, **CALENDAR).schedule, (("A",), ("B",), (), ("C",)))
        for student in ({"extra_seasons": ["summer"]}, {"term_credits": {3: 6}}):
            self.assertEqual(planned(CHAIN, student, **CALENDAR).schedule, (("A",), ("B",), ("C",)))

    def test_the_default_leaves_room_for_twenty_regular_terms(self):
        self.assertEqual(ask(CHAIN, **CALENDAR).student.max_terms, 29)

    def test_a_summer_is_offered_only_where_it_saves_time(self):
        courses = {"A": {"offered": ["spring"]}, "B": {"requires": "A", "offered": ["spring", "summer"]}}
        request = ask(courses | {"C": {"requires": "B", "offered": ["fall"]}}, **CALENDAR)
        fix = shortcut(request, plan_degree(request))
        self.assertEqual((fix.text, fix.terms), ("One summer term would save you a year", 4))
        request = ask({"A": {}, "B": {"requires": "A"}}, **CALENDAR)
        self.assertIsNone(shortcut(request, plan_degree(request)))

    def test_a_summer_in_place_of_the_next_autumn_is_offered_too(self):
        request = ask({"A": {}, "B": {"requires": "A"}, "C": {"requires": "B"}}, **CALENDAR)
        fix = shortcut(request, plan_degree(request))
        self.assertEqual((fix.text, fix.terms), ("One summer term would save you a term", 3))

    def test_a_course_of_the_optional_term_has_that_term_as_its_fix(self):
        plan = planned({"A": {"offered": ["summer"]}}, **CALENDAR)
        self.assertIn("The summer term is used only if you ask for it.", lines(plan))
        self.assertEqual([fix.student.extra_seasons for fix in plan.fixes], [("summer",)])


class ExceptionTests(SimpleTestCase):
    def test_a_confirmed_course_runs_there_and_only_there(self):
        request = ask({"A": {"offered": []}}, {"offered": {"A": [2]}})
        self.assertEqual(plan_degree(request).schedule, ((), ("A",)))
        self.assertFalse(audit(request, ((), (), (), ("A",))).valid)

    def test_a_substitute_replaces_a_compulsory_course_and_opens_what_needs_it(self):
        courses, student = {**CHAIN, "S": {}}, {"substitutes": {"A": "S"}}
        self.assertEqual(planned(courses, student, requirements=area("AB")).schedule, (("S",), ("B",)))
        self.assertEqual(
            planned(courses, student | {"passed": ["S"]}, requirements=area("AB")).schedule, (("B",),)
        )
        self.assertEqual(
            planned(courses, student | {"passed": ["A"]}, requirements=area("S")).schedule, (("S",),)
        )

    def test_a_course_counts_where_an_exception_lists_it(self):
        student = {"passed": ["S"], "counted": {"S": "Core"}}
        self.assertEqual(
            planned({"A": {}, "S": {}}, student, requirements=area("A", min_credits=6)).schedule, ()
        )

    def test_a_term_abroad_is_off_and_its_credits_count_from_the_next(self):
        courses = {"A": {}, "B": {"requires": "A"}, "T": {"requires": "30 credits"}}
        abroad = {
            "term_credits": {2: 0},
            "transfer": [{"credits": 24, "term": 2}, {"course": "A", "term": 2}],
        }
        plan = planned(courses, abroad, total_credits=42)
        self.assertEqual(
            (plan.schedule, plan.areas["Compulsory courses"]), (((), (), ("B", "T")), ("A", "B", "T"))
        )
        self.assertEqual(planned({"A": {}}, abroad).schedule, ((), ()))

    def test_only_so_much_transfer_credit_counts(self):
        keys = {"requirements": area("*", min_courses=0), "total_credits": 18}
        self.assertEqual(
            planned({"A": {}, "B": {}}, {"transfer": 30}, max_transfer=12, **keys).score.credits, 6
        )

    def test_terms_of_study_open_and_close_courses(self):
        courses = {"A": {"requires": {"term": 3}}, "B": {"due_term": 4, "offered": ["summer"]}}
        plan = planned(courses)
        self.assertEqual(plan.schedule, ((), ("B",), ("A",)))
        self.assertIn("A requires term of study 3 or later.", lines(planned(courses, {"pinned": {"A": 2}})))
        self.assertIn("B must be done by term of study 4.", lines(planned(courses, {"pinned": {"B": 6}})))
        self.assertEqual(planned(courses, {"term_number": 5}).schedule, (("A",), ("B",)))

    def test_a_students_own_deadline_and_a_clash(self):
        plan = planned({"A": {"clashes": ["B"]}, "B": {}}, {"due": {"B": 1}})
        self.assertEqual(plan.schedule, (("B",), ("A",)))


class AssumptionTests(SimpleTestCase):
    HONOURS = {"A": {}, "H": {"requires": {"average": 65}}}

    def test_an_average_that_falls_short_is_assumed_later_with_both_figures(self):
        plan = planned(self.HONOURS, {"record": [{"course": "A", "grade": 60}]})
        self.assertEqual(plan.schedule, ((), ("H",)))
        [assumption] = plan.assumptions
        self.assertEqual(
            (assumption.text, assumption.courses), ("Your average, now 60, reaches 65 in time for H.", ("H",))
        )

    def test_a_good_average_needs_no_assumption_and_a_missing_one_does(self):
        for record, assumed in (({"course": "A", "grade": 65}, 0), ({"course": "A"}, 1)):
            plan = planned(self.HONOURS, {"record": [record]})
            self.assertEqual((plan.schedule, len(plan.assumptions)), ((("H",),), assumed))

    def test_nothing_is_assumed_inside_a_choice(self):
        consent, keys = {"permission": "the lecturer's consent"}, {"requirements": area("B")}
        plan = planned({"A": {}, "B": {"requires": {"any": ["A", consent]}}}, **keys)
        self.assertEqual((plan.schedule, plan.assumptions), ((("A",), ("B",)), ()))
        self.assertEqual(planned({"B": {"requires": {"any": [consent]}}}, **keys).status, "impossible")
        self.assertEqual(len(planned({"B": {"requires": consent}}, **keys).assumptions), 1)

    def test_a_part_that_is_only_a_check_is_chosen_only_by_name(self):
        parts = [{"name": "Own design", "check": "Approved by the dean"}, *area("A", "Standard")]
        keys = {"requirements": [{"name": "Track", "choose": 1, "parts": parts}]}
        self.assertEqual(planned({"A": {}}, **keys).schedule, (("A",),))
        plan = planned({"A": {}}, {"specialisation": ["Own design"]}, **keys)
        self.assertEqual(
            [one.text for one in plan.assumptions], ["An advisor confirms Own design: Approved by the dean."]
        )


class LimitTests(SimpleTestCase):
    COURSES = {"X1": {}, "X2": {}, "X3": {}, "A": {"credits": 9}}

    def test_a_third_course_from_outside_adds_nothing(self):
        areas = [*area(["X*"], "Outside", max_courses=2), *area("A", min_courses=0)]
        request = ask(self.COURSES, {"passed": ["X1", "X2", "X3"]}, requirements=areas, total_credits=18)
        self.assertEqual(
            (audit(request, ()).total_credits, len(audit(request, ()).areas["Outside"])), (12, 2)
        )
        self.assertEqual(plan_degree(request).schedule, (("A",),))

    def test_a_plan_past_a_shared_ceiling_exceeds_it(self):
        for limit in ({"max_courses": 2}, {"max_credits": 12}):
            request = ask(self.COURSES, requirements=area(["X*"], shared=True, **limit))
            [progress] = audit(request, (("X1", "X2", "X3"),)).progress
            self.assertEqual((progress.met, progress.exceeded), (False, True))


class ConflictTests(SimpleTestCase):
    def test_like_causes_share_a_line_among_many_courses(self):
        courses = {f"F{n}": {} for n in range(300)} | {"E": {"excludes": ["M1", "M2"]}, "M1": {}, "M2": {}}
        courses |= {f"S{n}": {"requires": "M1 or M2"} for n in range(15)}
        minor = {"code": "stat", "requirements": area(["S*"], min_credits=24)}
        plan = planned(courses, added=[minor], requirements=[*area("E"), *area("*", "Free", min_credits=60)])
        _, compulsory, required, excluded = lines(plan)
        self.assertEqual(compulsory, "E is compulsory in Core.")
        self.assertRegex(required, r"^S\d+, S\d+, S\d+ and 9 others each require M1 or M2\.$")
        self.assertEqual(excluded, "E excludes each of M1 and M2.")

    def test_a_long_chain_is_told_in_six_lines_at_most(self):
        courses = {"C0": {}} | {f"C{n}": {"requires": f"C{n - 1}"} for n in range(1, 12)}
        plan = planned(courses, {"max_terms": 11})
        self.assertLessEqual(len(plan.conflict), 6)
        self.assertEqual({code for clash in plan.conflict for code in clash.courses}, set(courses))

    def test_an_overload_that_no_university_would_grant_is_no_fix(self):
        plan = planned({code: {} for code in "ABCDEF"}, {"max_terms": 1}, max_credits=18)
        self.assertEqual([fix.text for fix in plan.fixes], ["Take 2 terms"])
        plan = planned({code: {} for code in "ABCD"}, {"max_terms": 1}, max_credits=18)
        self.assertEqual([fix.text for fix in plan.fixes][:2], ["Take 2 terms", "Allow 24 credits in term 1"])


class GivenAreasTests(SimpleTestCase):
    def test_two_passes_of_one_course_may_serve_a_programme_each(self):
        areas = [{"name": "Any", "courses": ["*"], "min_courses": 1}]
        minor = {"code": "minor", "requirements": areas, "overlap": {"max_courses": 0}}
        request = ask({"A": {"repeat": 2}}, added=[minor], requirements=areas)
        found = audit(request, (("A",), ("A",)), {"Any": ("A",), "minor: Any": ("A",)})
        self.assertEqual(found.violations, ())
