from tests.curriculum.audit.cases import AuditCase

FOUR = {code: {} for code in ("A1", "A2", "S1", "S2")}
TRACKS = {
    "name": "Track",
    "choose": 1,
    "parts": [
        {"name": "AI", "courses": ["A*"], "min_courses": 2},
        {"name": "Systems", "courses": ["S*"], "min_credits": 12},
    ],
}


def area(name, courses, **keys):
    return {"name": name, "courses": courses.split(), **keys}


class AreaTests(AuditCase):
    def test_a_course_in_two_areas_counts_in_one(self):
        self.given(
            {"X": {}, "Y": {}}, requirements=[area("P", "X Y", min_credits=6), area("Q", "X", min_credits=6)]
        )
        self.assert_breaks("X", "area")
        self.assertEqual(self.assert_valid("X Y").areas, {"P": ("Y",), "Q": ("X",)})

    def test_a_partition_that_greed_misses_is_found(self):
        courses = {f"C{at}": {"credits": size} for at, size in enumerate((5, 5, 4, 4, 3, 3, 3))}
        self.given(courses, requirements=[area(name, "*", min_credits=9) for name in "PQR"])
        self.assertEqual([part.credits for part in self.assert_valid(" ".join(courses)).progress], [9, 9, 9])

    def test_enough_credits_that_cannot_be_split_are_not_enough(self):
        self.given(
            {code: {} for code in "ABC"}, requirements=[area(name, "*", min_credits=9) for name in "PQ"]
        )
        (text,) = self.assert_breaks("A B C", "area")
        self.assertIn("Still needs 3 more credits.", text)

    def test_credits_are_cut_at_the_cap_and_a_course_in_no_area_adds_nothing(self):
        self.given(FOUR, requirements=[area("P", "*", max_credits=9, **{"except": ["S2"]})], total_credits=12)
        texts = self.assert_breaks("A1 A2 S2", "total")
        self.assertEqual(texts, ["The degree needs 12 credits, and the plan reaches 9: 3 short."])

    def test_a_compulsory_course_counts_where_it_is_compulsory(self):
        self.given(FOUR, requirements=[area("Free", "*", min_credits=6), area("Core", "A*", all=True)])
        self.assertEqual(self.assert_breaks("A1", "area", "area")[1], "Core: Still needs A2.")

    def test_a_class_is_excepted_when_any_member_is(self):
        self.given({"A": {"equivalent": "B"}, "B": {}}, requirements=[area("P", "A", **{"except": ["B"]})])
        self.assertEqual(self.audit("A").areas, {"P": ()})

    def test_patterns_are_case_sensitive_and_know_no_brackets(self):
        self.given({"a1": {}, "A1": {}, "[A]1": {}}, requirements=[area("P", "[A]* a?")])
        self.assertEqual(self.audit("a1 A1 [A]1").areas, {"P": ("a1", "[A]1")})

    def test_only_the_chosen_part_counts(self):
        self.given(FOUR, requirements=[TRACKS])
        result = self.assert_valid("S1 S2 A1")
        self.assertEqual((result.areas, result.total_credits), ({"Systems": ("S1", "S2")}, 12))
        texts = self.assert_breaks("A1", "area")
        self.assertEqual(texts, ["AI, your nearest choice for Track: Still needs 1 more course."])

    def test_the_students_specialisation_binds_the_choice(self):
        self.given(FOUR, {"specialisation": "AI"}, requirements=[TRACKS])
        self.assertEqual(self.assert_breaks("S1 S2", "area"), ["AI: Still needs 2 more courses."])
        self.given(FOUR, {"specialisation": ["AI", "Systems"]}, requirements=[TRACKS])
        self.assert_breaks("A1 A2 S1 S2", "specialisation")

    def test_the_one_good_choice_among_thousands_is_found(self):
        parts = [area(f"Big{n}", "B", min_courses=2) for n in range(15)]
        parts += [area(f"Small{n}", f"C{n}", min_courses=1) for n in range(5)]
        courses = {"B": {"credits": 9}} | {f"C{n}": {"credits": 1} for n in range(5)}
        self.given(courses, requirements=[{"name": "T", "choose": 5, "parts": parts}])
        self.assertEqual(set(self.assert_valid(" ".join(courses)).areas), {f"Small{n}" for n in range(5)})

    def test_a_shared_area_sees_every_pass_and_hands_up_nothing(self):
        self.given(FOUR, requirements=[area("Core", "A*"), area("W", "?1", shared=True, min_courses=2)])
        result = self.assert_valid("A1 S1")
        self.assertEqual((result.areas["W"], result.total_credits), (("A1", "S1"), 6))

    def test_a_ceiling_binds_planned_courses_but_not_the_record(self):
        ceiling = [area("Intro", "*", shared=True, max_credits=6)]
        self.given(FOUR, {"passed": ["A1", "A2"]}, requirements=ceiling)
        self.assert_valid("")
        self.assertEqual(self.audit("S1").violations[0].related, ("S1",))

    def test_transfer_credit_for_an_area_counts_only_through_it(self):
        student = {"transfer": [{"credits": 10, "area": "P"}]}
        self.given(FOUR, student, requirements=[area("P", "A1", min_credits=6, max_credits=8)])
        self.assertEqual(self.assert_valid("").total_credits, 8)

    def test_progress_tells_the_record_from_the_plan(self):
        self.given(FOUR, {"passed": ["S1"]}, requirements=[TRACKS, area("Core", "A*", all=True)])
        track, core = self.audit("S2 A1").progress
        self.assertEqual(
            (track.met, track.credits, track.passed_credits, track.needed_credits), (True, 12, 6, 12)
        )
        self.assertEqual([part.chosen for part in track.parts], [False, True])
        self.assertEqual((core.met, core.needed_credits, core.needed_courses), (False, 12, 2))
        self.assertEqual(core.missing, "Still needs A2.")


class GivenAssignmentTests(AuditCase):
    def setUp(self):
        self.given(FOUR, requirements=[area("P", "A*", min_credits=6), area("Q", "A1", min_credits=6)])

    def test_a_poor_assignment_is_not_mended(self):
        self.assert_valid("A1 A2", {"P": ["A2"], "Q": ["A1"]})
        self.assert_breaks("A1 A2", "area", areas={"P": ["A1", "A2"], "Q": []})

    def test_a_pass_counted_twice_unlisted_or_missing_is_a_violation(self):
        for extra in ({"Q": ["A1", "A1"]}, {"Q": ["A1", "S1"]}, {"Q": ["A1", "S2"]}, {"Z": []}):
            self.assert_breaks("A1 A2 S1", "assignment", areas={"P": ["A2"], "Q": ["A1"], **extra})

    def test_counting_in_more_parts_than_may_be_chosen_is_a_violation(self):
        self.given(FOUR, requirements=[TRACKS])
        self.assert_breaks("A1 A2 S1", "assignment", areas={"AI": ["A1", "A2"], "Systems": ["S1"]})

    def test_passes_of_one_course_that_differ_in_size_go_where_they_fit(self):
        student = {"record": [{"course": "V", "credits": 5}]}
        areas = [area("P", "V", min_credits=2), area("Q", "V", min_credits=5)]
        self.given({"V": {"credits": "2-5", "repeat": 2}}, student, requirements=areas)
        self.assert_valid("V", {"P": ["V"], "Q": ["V"]})
