from django.test import SimpleTestCase

from studyplanner.curriculum.formats import (
    catalogue_from_data,
    combine,
    parse_rule,
    programme_from_data,
    programme_to_data,
    rule_to_text,
    student_from_data,
    student_to_data,
)
from studyplanner.curriculum.rules import AtLeast, Average, FromTerm, InProgramme, Passed, Permission
from studyplanner.diagnostics import InputError
from tests.curriculum.samples import programme_data, programme_of
from tests.curriculum.search.university_requests import university_request

COURSES = [
    {"code": "A", "credits": "2-6", "offered": ["Fall", "iap"], "level": 1, "popularity": 0.25},
    {
        "code": "B",
        "credits": 6,
        "requires": {"course": "A", "min_grade": "b"},
        "clashes": ["A"],
        "due_term": 4,
    },
]
CATALOGUE, _ = catalogue_from_data({"format": 1, "courses": COURSES}, "all.yaml")
MAJOR = {
    "code": "cs",
    "catalogue": "all.yaml",
    "seasons": ["fall", "spring"],
    "max_credits": 30,
    "grades": ["A", "B"],
}


def read(data, **keys):
    return programme_from_data(data, catalogues={"all.yaml": CATALOGUE}.__getitem__, **keys)


class CatalogueTests(SimpleTestCase):
    def test_a_fault_in_a_list_that_a_course_only_inherits_is_told(self):
        rules = ["A", {"course": "A", "min_grade": "Z"}]
        catalogue, _ = catalogue_from_data(
            {"courses": [COURSES[0], COURSES[1] | {"requires": rules}]}, "all.yaml"
        )
        data = MAJOR | {"courses": [{"code": "B", "usual_term": 2}]}
        with self.assertRaisesMessage(InputError, 'courses.B.requires.min_grade: the grade "Z"'):
            programme_from_data(data, catalogues=lambda _: catalogue)

    def test_a_fault_that_courses_share_is_told_for_each(self):
        wrong = {"credits": -1, "offered": [None], "requires": {"any": ["Z"]}, "level": "x"}
        with self.assertRaises(InputError) as caught:
            catalogue_from_data({"courses": [{"code": code} | wrong for code in "AB"]}, "all.yaml")
        places = [line.split(": ")[1] for line in str(caught.exception).splitlines()]
        keys = ("credits", "offered", "requires.any", "level")
        self.assertEqual(places, [f"courses.{code}.{key}" for code in "AB" for key in keys])

    def test_a_value_is_not_taken_for_an_earlier_one_that_python_calls_equal(self):
        courses = [{"code": "A", "credits": 1, "level": 1}, {"code": "B", "credits": 1, "level": True}]
        with self.assertRaisesMessage(InputError, "courses.B.level: must be a whole number"):
            catalogue_from_data({"courses": courses}, "all.yaml")

    def test_courses_are_fitted_to_the_programmes_seasons_and_grades(self):
        programme, warnings = read(MAJOR)
        self.assertEqual(
            (programme.by_code["A"].offered, programme.by_code["B"].requires), (("fall",), Passed("A", "B"))
        )
        self.assertIn('"iap"', warnings[0].cause)
        with self.assertRaisesMessage(InputError, 'B asks for the grade "b"'):
            read(MAJOR | {"grades": "higher_is_better"})

    def test_an_entry_overrides_keys_and_is_all_that_is_written_back(self):
        entries = [
            {"code": "A", "credits": 9, "credits_up_to": None},
            {"code": "B", "requires": None},
            {"code": "C", "name": "C", "credits": 1},
        ]
        programme, _ = read(MAJOR | {"courses": entries})
        a, b, _ = programme.courses
        self.assertEqual((a.credits, a.credits_up_to, a.level, b.requires, b.due_term), (9, None, 1, None, 4))
        self.assertEqual(programme_to_data(programme)["courses"], entries)
        self.assertEqual(read(programme_to_data(programme))[0], programme)

    def test_a_catalogue_that_is_not_at_hand_is_named(self):
        with self.assertRaisesMessage(InputError, 'the catalogue "all.yaml" is not at hand'):
            programme_from_data(MAJOR)

    def test_only_an_added_programme_may_leave_out_the_calendar(self):
        minor = {"code": "m", "catalogue": "all.yaml", "overlap": {"max_courses": 1}}
        with self.assertRaisesMessage(InputError, "seasons: is missing"):
            read(minor)
        added, _ = read(minor, addable=True)
        self.assertEqual(read(programme_to_data(added), addable=True)[0], added)
        names = [area.name for area in combine(read(MAJOR)[0], [added]).areas()]
        self.assertEqual(names, ["Compulsory courses", "m: Compulsory courses"])

    def test_a_minimum_with_no_list_is_left_to_an_advisor(self):
        programme, warnings = read(
            MAJOR | {"requirements": [{"name": "General", "min_credits": 12, "courses": []}]}
        )
        self.assertEqual(
            programme.requirements[0].check,
            "It needs 12 credits, from courses that the programme does not list.",
        )
        self.assertTrue(any("lists no course" in warning.cause for warning in warnings))


class CombiningTests(SimpleTestCase):
    def test_the_first_definition_wins_and_nobody_must_take_the_others_courses(self):
        both = combine(programme_of({"A": {}}), [programme_of({"A": {"credits": 1}, "B": {}}, code="m")])
        self.assertEqual([(course.code, course.credits) for course in both.courses], [("A", 6), ("B", 6)])
        self.assertEqual(both.requirements[0].courses, ("A",))

    def test_a_programme_cannot_be_added_to_itself(self):
        with self.assertRaisesMessage(InputError, '"p" is given twice'):
            combine(programme_of({"A": {}}), [programme_of({"A": {}})])


class NewKeyTests(SimpleTestCase):
    def test_rules_as_text(self):
        text = (
            'programme (37*, cs) and from term 3 and average of 2,5 or better and permission (of the "dean")'
        )
        rules = (InProgramme(("37*", "cs")), FromTerm(3), Average("2,5"), Permission("of the dean"))
        self.assertEqual(parse_rule(text), AtLeast(4, rules))
        self.assertEqual(
            parse_rule("TERM 1 or PERMISSION"), AtLeast(1, (Passed("TERM 1"), Passed("PERMISSION")))
        )

    def test_random_rules_and_students_are_written_as_they_are_read(self):
        for seed in range(60):
            request = university_request(seed)
            programme = request.programme
            data = student_to_data(request.student, programme)
            self.assertEqual(
                student_to_data(student_from_data(data | {"course_credits": None}, programme), programme),
                {k: v for k, v in data.items() if k != "course_credits"},
            )
            again, _ = programme_from_data(programme_to_data(programme))
            self.assertEqual([c.requires for c in again.courses], [c.requires for c in programme.courses])
            for course in programme.courses:
                self.assertEqual(parse_rule(rule_to_text(course.requires)), course.requires)

    def test_bad_values_name_their_place(self):
        programme = programme_of({"A": {}}, requirements=[{"name": "Core", "courses": ["A"]}])
        for student, message in (
            ({"substitutes": {"A": "A"}}, "substitutes.A: is the course itself"),
            ({"counted": {"A": "Cor"}}, 'counted.A: unknown area "Cor"; did you mean "Core"?'),
            ({"extra_seasons": ["iap"]}, "extra_seasons: must be one of winter, summer"),
            ({"transfer": [{"course": "A", "area": "Core"}]}, "area: cannot go with course"),
        ):
            with self.assertRaisesMessage(InputError, message):
                student_from_data(student, programme)
        with self.assertRaisesMessage(InputError, "at least one season must be a regular one"):
            programme_from_data(programme_data({"A": {}}, optional_seasons={"winter": 6, "summer": 6}))
