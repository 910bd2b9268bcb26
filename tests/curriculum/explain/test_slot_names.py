import random
from collections import Counter
from dataclasses import replace

from django.test import SimpleTestCase

from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.explain import candidates, slot_name
from studyplanner.curriculum.formats import combine
from tests.curriculum.explain.requests import request_for

FREE = {"name": "Free", "courses": ["*"], "free": True}


def area(name, courses, least=0, **keys):
    return {"name": name, "courses": courses.split(), "min_courses": least, **keys}


def laid_out(request, decided, slots):
    """A term for each course, the slots first."""
    plan = audit(request, tuple((code,) for code in (*slots, *decided))).as_plan()
    terms = (replace(term, open=term.courses if term.courses[0] in slots else ()) for term in plan.terms)
    return replace(plan, terms=tuple(terms))


def names(areas, slots, decided="", courses=(), **keys):
    request = request_for({code: {} for code in "ABCDEFGH"} | dict(courses), requirements=areas, **keys)
    plan = laid_out(request, decided, slots)
    return Counter(slot_name(request.programme, plan, code) for code in slots)


class PurposeTests(SimpleTestCase):
    NESTED = [
        area("Humanities", "A B C D E F G", 4, shared=True),
        area("Writing", "A B C D E F", 2, shared=True),
        FREE,
    ]

    def test_an_area_has_as_many_slots_as_it_needs_and_a_narrow_one_serves_a_wide_one(self):
        self.assertEqual(names(self.NESTED, "ABCDEF"), {"Writing": 2, "Humanities": 2, "Free": 2})

    def test_decided_and_passed_courses_count_first(self):
        passed = {"record": [{"course": "G", "status": "passed"}]}
        self.assertEqual(
            names(self.NESTED, "ABCD", "F", student=passed), {"Writing": 1, "Humanities": 1, "Free": 2}
        )

    def test_a_slot_offers_the_courses_of_its_purpose(self):
        request = request_for(
            {code: {} for code in "ABCH"}, requirements=[area("Writing", "A B C", 1, shared=True), FREE]
        )
        plan = laid_out(request, "", "AB")
        offered = {
            slot_name(request.programme, plan, code): {
                one.course for one in candidates(request, plan, code, term)
            }
            for term, code in enumerate("AB", 1)
        }
        self.assertEqual(offered, {"Writing": {"A", "C"}, "Free": {"B", "C", "H"}})

    def test_a_minimum_on_a_parent_and_a_part_that_is_not_chosen(self):
        parent = {
            "name": "Business",
            "min_courses": 2,
            "parts": [area("Law", "A B", 1), area("Trade", "C D")],
        }
        self.assertEqual(names([parent, FREE], "ACD"), {"Law": 1, "Business": 1, "Free": 1})
        parts = [area("Law", "A B", 1, shared=True), area("Trade", "C D", 1, shared=True)]
        self.assertEqual(
            names([{"name": "Either", "choose": 1, "parts": parts}, FREE], "C", "A"), {"Free": 1}
        )

    def test_a_spare_slot_of_the_own_subject_says_so_where_prose_may_ask_for_it(self):
        for name, total, expected in (
            ("Restricted electives", 18, {"Elective in your major": 1, "Free": 1}),
            ("History subjects", 60, {"Elective in your major": 1, "Free": 1}),
            ("Swimming test", 18, {"Free": 2}),
        ):
            areas = [area("Core", "A", all=True), {"name": name, "check": "Ask an advisor"}, FREE]
            self.assertEqual(names(areas, "BC", "A", subjects=["A", "B"], total_credits=total), expected)

    def test_a_prerequisite_says_of_what(self):
        courses = {"H": {"requires": {"any": ["A", "B"]}}}
        self.assertEqual(names([FREE], "AC", "H", courses), {"Prerequisite of H": 1, "Free": 1})

    def test_a_slot_beyond_every_minimum_where_no_area_is_free(self):
        self.assertEqual(
            names([area("Arts", "A B C", 1)], "AB", total_credits=12), {"Arts": 1, "Further elective": 1}
        )

    def test_by_the_audit_no_area_has_too_many_slots_and_none_needs_a_free_one(self):
        for seed in range(150):
            draw, codes = random.Random(seed), list("ABCDEFGH")
            areas = [
                area(
                    name,
                    " ".join(draw.sample(codes, draw.randint(3, 6))),
                    draw.randint(1, 2),
                    shared=name != "Own",
                )
                for name in ("Own", "Red", "Blue", "Green")
            ]
            request = request_for({code: {} for code in codes}, requirements=[*areas, FREE])
            draw.shuffle(codes)
            plan = laid_out(request, codes[:2], codes[2:])
            named = {code: slot_name(request.programme, plan, code) for code in codes[2:]}
            for each in audit(request, (tuple(codes[:2]),)).progress[:-1]:
                short = max(0, each.needed_courses - len(each.courses))
                self.assertLessEqual(list(named.values()).count(each.name), short, seed)
            self.assertTrue(audit(request, tuple((c,) for c in codes if named.get(c) != "Free")).valid, seed)


class WordTests(SimpleTestCase):
    def name(self, own, titles, parent="Required Subjects"):
        courses = {code: {"name": title} for code, title in zip("ABCDEFGH", titles, strict=False)}
        [name] = names([{"name": parent, "parts": [area(own, " ".join(courses), 1)]}], "A", courses=courses)
        return name

    def test_a_serial_number_gives_way_to_the_options(self):
        long = ["Principles of Microeconomic Theory", "Microeconomic Theory and Public Policy"]
        for titles, expected in (
            (["Optics", "Waves"], "A Optics or B Waves"),
            (long, "A or B"),
            (["Calculus"] * 5, "Calculus"),
            ([f"Differential {each}" for each in "WXYZ"], "Required Subjects"),
        ):
            for own in (
                "Required Subjects 8",
                "Required Subjects 2 1",
                "Required Subjects, further",
                "Option B",
            ):
                self.assertEqual(self.name(own, titles), expected)

    def test_a_course_that_the_plan_has_is_no_option(self):
        parent = {"name": "Core", "parts": [area("Core 1", "A B C", 2)]}
        self.assertEqual(names([parent], "B", "A"), {"B or C": 1})

    def test_a_minimum_is_named_for_its_courses(self):
        for own, expected in (
            ("Minimum Level 1 Science Credits", "Level 1 Science"),
            ("Minimum of 12 credits", "Minimum of 12 credits"),
            ("Minimum", "Minimum"),
        ):
            self.assertEqual(self.name(own, ["Optics", "Waves"]), expected)

    def test_serial_words_are_known_in_other_languages(self):
        for own in ("Pflichtbereich, Module", "Gruppe 2", "Opción B"):
            self.assertEqual(self.name(own, ["Optik", "Wellen"], "Pflichtbereich"), "A Optik or B Wellen")

    def test_a_name_that_says_something_stays(self):
        for own in ("Tier 2", "Level 3 Electives", "Required Subjects: Biology"):
            self.assertEqual(self.name(own, ["Optics", "Waves"]), own)
        self.assertEqual(self.name("Economics (2)", ["Optics", "Waves"]), "Economics")

    def test_an_added_programme_goes_by_its_name(self):
        courses = {"A": {}, "B": {}}
        major = request_for(courses, requirements=[FREE])
        minor = request_for(
            courses, requirements=[area("Sources", "A B", 1)], code="m21", name="History minor"
        )
        request = replace(major, programme=combine(major.programme, [minor.programme]))
        self.assertEqual(
            slot_name(request.programme, laid_out(request, "", "A"), "A"), "History minor: Sources"
        )
