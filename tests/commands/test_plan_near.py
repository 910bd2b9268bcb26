"""`plan` for a student who returns: `--near`, courses that run on, and failing grades."""

import datetime
import json
from pathlib import Path

from studyplanner import demo
from tests.commands.test_plan import FileCase

DEMO = str(Path(demo.__file__).parent / "data" / "programme.yaml")


def printed(*terms, year=2030):
    """A plan from winter on, with one letter for each course."""
    rows = [
        {"season": ("winter", "summer")[at % 2], "courses": list(codes)} for at, codes in enumerate(terms)
    ]
    return {"terms": [row | ({"year": year + at // 2} if year else {}) for at, row in enumerate(rows)]}


class ReturningCase(FileCase):
    def again(self, near, student, *args):
        files = (
            self.write(f"{name}.json", json.dumps(data)) for name, data in (("near", near), ("me", student))
        )
        return self.call("plan", "--json", "--near", next(files), "--student", next(files), *args)

    def schedule(self, near, student):
        status, out, err = self.again(near, student)
        self.assertEqual(status, 0, err)
        return ["".join(term["courses"]) for term in json.loads(out)["terms"]]


class Matching(ReturningCase):
    def test_each_term_has_its_year(self):
        self.assertEqual({term["year"] for term in self.plan()["terms"]}, {datetime.date.today().year})

    def test_terms_are_matched_by_season_and_year(self):
        near = printed("A", "", "C", "B")
        self.assertEqual(self.schedule(near, {"year": 2031, "passed": ["A"]}), ["C", "B"])
        self.assertEqual(self.schedule(near, {"year": 2029, "start": "summer"}), ["", "A", "", "C", "B"])

    def test_a_student_without_a_year_is_placed_by_their_record(self):
        near = printed("A", "", "C", "B", year=2010)
        self.assertEqual(self.schedule(near, {"start": "summer", "passed": ["A"]}), ["", "C", "B"])
        self.assertEqual(self.schedule(near, {"passed": ["A"]}), ["C", "B"])

    def test_attempts_that_name_their_term_place_the_student(self):
        record = [{"course": "B", "term": "Winter 2009/10"}, {"course": "A", "term": "Summer 2009"}]
        near = printed("C", "", "A", "B", year=2010)
        self.assertEqual(self.schedule(near, {"record": record}), ["C"])
        record[0]["term"] = "Winter 2010/11"
        plan = json.loads(self.again(near, {"record": record})[1])
        self.assertEqual(plan["terms"][0]["year"], 2011)

    def test_a_course_of_a_past_term_that_is_not_passed_comes_again(self):
        self.assertEqual(self.schedule(printed("A", "", "C", "B"), {"year": 2031}), ["AC", "B"])
        self.assertEqual(self.schedule(printed("A", "BC"), {"year": 2035, "passed": ["A", "C"]}), ["B"])

    def test_a_plan_without_years_is_matched_where_the_record_tells(self):
        near = printed("A", "", "C", "B", year=None)
        self.assertEqual(self.schedule(near, {"passed": ["A"]}), ["C", "B"])
        self.assertEqual(self.schedule(near, {}), ["A", "", "C", "B"])
        status, _, error = self.again(near, {"failed": ["A"]})
        self.assertEqual(status, 2)
        self.assertIn("add the academic year", error)
        near["terms"][0]["year"] = 2030
        self.assertEqual(self.schedule(near, {"failed": ["A"], "year": 2031}), ["AC", "B"])

    def test_a_needless_course_stays_until_the_student_has_other_credit(self):
        data = (
            Path(self.programme).read_text() + "requirements: [{name: Any, courses: ['*'], min_credits: 6}]"
        )
        self.programme = self.write("any.yaml", data)
        near, student = printed("A", "C"), {"year": 2030, "start": "summer"}
        self.assertEqual(self.schedule(near, student | {"passed": ["A"]}), ["C"])
        self.assertEqual(self.schedule(near, student | {"passed": ["A", "B"]}), [])

    def test_doubtful_files_get_warnings(self):
        self.assertIn("not a course of this", self.again(printed("AX", "BC"), {"year": 2030})[2])
        self.assertIn("check their start", self.again(printed("A", "BC"), {"year": 2030, "passed": ["A"]})[2])

    def test_bad_files_get_errors_with_place_and_cause(self):
        winter = {"season": "winter", "courses": ["A"], "year": 2030}
        for near, expected in (
            ([["A"]], "must be keys with values"),
            ({"status": "impossible", "terms": []}, "status: is impossible"),
            ({"terms": [{"courses": ["A"]}]}, "season: is missing"),
            ({"terms": [winter | {"season": "fall"}]}, "season: must be one of"),
            ({"terms": [winter, winter]}, "year: puts this term no later"),
            ({"terms": [winter | {"year": 2900}]}, "year: is more than 100 terms"),
            (printed("XY"), "terms: has no course"),
        ):
            status, _, error = self.again(near, {"year": 2030})
            self.assertEqual(status, 2, near)
            self.assertIn(expected, error)


class OnTheDemo(ReturningCase):
    def setUp(self):
        super().setUp()
        self.programme = DEMO

    def after(self, first, over, **keys):
        """The student of a plan whose first terms are done."""
        term = first["terms"][over]
        done = [code for own in first["terms"][:over] for code in own["courses"]]
        record = [
            {"course": code, "status": "in_progress", "terms_left": 1} for code in term.get("continuing", ())
        ]
        passed = [code for code in done if code not in (*term.get("continuing", ()), *keys.get("failed", ()))]
        when = {"start": term["season"], "year": term["year"], "term_number": over + 1}
        return {**when, "passed": passed, "record": record, **keys}

    def test_a_student_who_passes_as_planned_keeps_the_rest_exactly(self):
        for goal in ("recommended", "typical"):
            first = self.plan("--goal", goal)
            for over in range(1, len(first["terms"])):
                second = json.loads(self.again(first, self.after(first, over), "--goal", goal)[1])
                self.assertEqual(second["terms"], first["terms"][over:], (goal, over))
                self.assertEqual(second.get("open_choices"), first.get("open_choices"))

    def test_after_a_fail_that_costs_a_term_the_thesis_is_still_last(self):
        first = printed(
            ["CS101", "CS102", "CS110", "MA101", "MA102", "GS110"],
            ["CS120", "CS130", "CS140", "CS240", "GS220"],
            ["CS210", "CS220", "CS230", "MA103", "MA201"],
            ["CS250", "CS260", "CS290", "HC300", "SY330"],
            ["AI310", "GS200", "GS210", "CS380", "DA300", "DA310"],
            ["CS400", "CS401", "DA330", "DA340"],
        )
        for goal in ("recommended", "typical"):
            student = self.after(first, 2, failed=["CS130"])
            terms = json.loads(self.again(first, student, "--goal", goal)[1])["terms"]
            self.assertEqual(
                [(sorted(term["courses"]), term["credits"]) for term in terms[3:]],
                [(["CS290", "DA330", "DA340"], 18), (["CS400", "CS401"], 21)],
            )

    def test_a_project_that_is_half_done_loads_the_first_term(self):
        attempt = {"course": "CS290", "status": "in_progress", "terms_left": 1}
        student = self.write("me.json", json.dumps({"record": [attempt], "max_credits": 30}))
        plan = self.plan("--student", student)
        self.assertEqual((plan["terms"][0]["continuing"], plan["score"]["peak"] <= 30), (["CS290"], True))
        self.assertRegex(self.call("plan", "--student", student)[1], r"CS290 .* \(continued\)")
        self.assertEqual(
            self.call("audit", self.write("plan.json", json.dumps(plan)), "--student", student)[0], 0
        )

    def test_a_conflict_names_the_course_that_runs_on(self):
        attempt = {"course": "CS290", "status": "in_progress", "terms_left": 1}
        student = self.write("me.json", json.dumps({"record": [attempt], "term_credits": {1: 0}}))
        conflict = self.plan("--student", student)["conflict"]
        self.assertEqual([clash["courses"] for clash in conflict], [["CS290"], []])
