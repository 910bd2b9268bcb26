import json

from django.test import SimpleTestCase

from studyplanner.curriculum.formats import (
    MAX_COURSES,
    programme_from_data,
    programme_to_data,
    read_programme,
    write_programme,
)
from studyplanner.curriculum.rules import AtLeast, Passed
from studyplanner.diagnostics import InputError
from tests.curriculum.samples import full_programme, programme_data, programme_of

HEAD = "code: p\nseasons: [winter, summer]\nmax_credits: 30\n"


class ProgrammeFileTests(SimpleTestCase):
    def test_codes_that_look_like_other_things_stay_text(self):
        text = HEAD + "courses:\n- {code: NO, credits: 1}\n- {code: 6.100, credits: 1}\n"
        text += "- {code: 007, credits: 1, requires: [NO, 6.100]}"
        programme, _ = read_programme(text.encode(), "upload")
        self.assertEqual(programme.by_code["007"].requires, AtLeast(2, (Passed("NO"), Passed("6.100"))))
        self.assertEqual(read_programme(write_programme(programme), "p.yaml")[0], programme)

    def test_a_code_goes_before_its_reading_as_a_rule(self):
        programme = programme_of({"R and D": {}, "X": {"requires": "R and D"}})
        self.assertEqual(programme.by_code["X"].requires, Passed("R and D"))

    def test_every_key_survives_json_and_yaml(self):
        programme = full_programme()
        for content in (json.dumps(programme_to_data(programme)).encode(), write_programme(programme)):
            self.assertEqual(read_programme(content, "upload")[0], programme)

    def test_without_requirements_every_course_is_compulsory(self):
        (area,) = programme_of({"A": {}}).requirements
        self.assertEqual((area.courses, area.all), (("*",), True))

    def test_parts_of_a_shared_area_are_shared(self):
        areas = [{"name": "P", "shared": True, "parts": [{"name": "Q", "courses": ["A"]}]}]
        self.assertTrue(programme_of({"A": {}}, requirements=areas).requirements[0].parts[0].shared)

    def test_all_problems_are_reported_at_once_with_their_lines(self):
        text = HEAD + (
            "courses:\n"
            "- {code: CS101, credits: six}\n"
            "- {code: CS102, credits: 6, requires: CS110 or CS101, ofered: [winter]}\n"
            "- {code: CS101, credits: 6, offered: [spring]}\n"
        )
        with self.assertRaises(InputError) as caught:
            read_programme(text.encode(), "p.yaml")
        self.assertCountEqual(
            map(str, caught.exception.problems),
            [
                'line 5, courses.CS101.credits: must be a number, not "six"',
                'line 6, courses.CS102.ofered: unknown key "ofered"; did you mean "offered"?',
                'line 6, courses.CS102.requires: unknown course "CS110"; did you mean "CS102"?',
                'line 7, courses.CS101.code: "CS101" is already the code of an earlier course (line 5)',
                'line 7, courses.CS101.offered: must be one of winter, summer, not "spring"',
            ],
        )

    def test_bad_courses_are_refused_with_the_cause(self):
        nested = "A"
        for _ in range(25):
            nested = {"any": [nested]}
        cases = [
            ({"credits": -1}, "from 0 to 10,000"),
            ({"credits": "1e999"}, "from 0 to 10,000"),
            ({"credits": "5-2"}, "upper end"),
            ({"repeat": 10**9}, "from 1 to 100"),
            ({"name": "a\0b"}, "U+0000"),
            ({"code": "A*"}, "only patterns may"),
            ({"years": "leap"}, "odd, even"),
            ({"requires": {"any": ["A"], "all": ["A"]}}, "exactly one of"),
            ({"requires": {"at_least": 1}}, "of: is missing"),
            ({"requires": {"credits": 6, "form": ["A"]}}, 'did you mean "from"'),
            ({"requires": "A with grade B"}, "not among the programme's grades"),
            ({"requires": "A or"}, 'cannot read "A or"'),
            ({"requires": nested}, "nest deeper"),
            ({"equivalent": ["Z"]}, 'unknown course "Z"'),
        ]
        for keys, cause in cases:
            with self.subTest(cause), self.assertRaisesMessage(InputError, cause):
                programme_of({"A": {}, "B": keys})

    def test_bad_areas_are_refused_with_the_cause(self):
        part = {"name": "Q", "courses": ["A"]}
        cases = [
            ({"name": "Q", "parts": [part]}, "already the name"),
            ({"courses": ["A"], "parts": [part]}, "either courses or parts"),
            ({}, "needs courses or parts"),
            ({"choose": 2, "parts": [part]}, "more than the number of parts"),
            ({"choose": 1, "courses": ["A"]}, "use min_courses"),
            ({"courses": ["A"], "min_credits": 9, "max_credits": 6}, "below min_credits"),
            ({"courses": ["Z"]}, "requirements.P.courses: unknown course"),
        ]
        for keys, cause in cases:
            with self.subTest(cause), self.assertRaisesMessage(InputError, cause):
                programme_of({"A": {}}, requirements=[{"name": "P", **keys}])

    def test_a_later_format_is_the_only_problem_reported(self):
        with self.assertRaises(InputError) as caught:
            programme_from_data({"format": 2, "modules": []})
        self.assertEqual(
            str(caught.exception), "format: is 2, but this version of Study Planner reads format 1"
        )

    def test_more_than_ten_thousand_courses_are_read_and_too_many_refused(self):
        courses = {f"C{n}": {} for n in range(MAX_COURSES + 1)}
        with self.assertRaisesMessage(InputError, "limit of 20,000 courses"):
            programme_of(courses)
        self.assertEqual(len(programme_of(dict(list(courses.items())[:10_001])).courses), 10_001)

    def test_a_pattern_that_matches_nothing_is_a_warning(self):
        _, warnings = programme_from_data(
            programme_data({"A": {}}, requirements=[{"name": "P", "courses": "B*"}])
        )
        self.assertEqual(list(map(str, warnings)), ['requirements.P.courses: no course matches "B*"'])
