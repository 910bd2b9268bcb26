import json
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from io import StringIO
from pathlib import Path
from unittest import mock

from django.core.management import CommandError, call_command
from django.test import SimpleTestCase

from studyplanner.curriculum.explain import plan_degree
from studyplanner.curriculum.formats import plan_from_data, read_programme
from tests.history.test_outlook import OUTLOOK

PROGRAMME = """\
format: 1
code: tiny
name: Tiny degree
seasons: [winter, summer]
max_credits: 12
courses:
  - {code: A, name: Algebra, credits: 6}
  - {code: B, name: Biology, credits: 6, requires: A}
  - {code: C, name: Chemistry, credits: 4.5}
"""


class FileCase(SimpleTestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.programme = self.write("tiny.yaml", PROGRAMME)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return str(self.folder / name)

    def call(self, command, *args):
        """The exit status, standard output, and the error or the warnings."""
        out, err = StringIO(), StringIO()
        try:
            with redirect_stdout(out), redirect_stderr(err):
                call_command(command, self.programme, *args)
        except CommandError as error:
            return error.returncode, out.getvalue(), str(error)
        return 0, out.getvalue(), err.getvalue()

    def plan(self, *args):
        return json.loads(self.call("plan", "--json", *args)[1])


class PlanCommand(FileCase):
    def test_json_has_the_documented_shape(self):
        plan = self.plan()
        self.assertEqual(plan["status"], "optimal")
        self.assertEqual(plan["score"], {"terms": 2, "credits": 16.5, "shortfall": 0, "peak": 10.5})
        self.assertEqual([term["season"] for term in plan["terms"]], ["winter", "summer"])
        self.assertNotIn("reasons", plan)

    def test_people_get_a_table_and_the_proof(self):
        status, text, _ = self.call("plan")
        self.assertEqual(status, 0)
        for part in ("Term 2, Summer", "B Biology", "Proved optimal"):
            self.assertIn(part, text)

    def test_an_optimal_plan_says_if_time_ran_out_among_its_equals(self):
        def late(request, **options):
            return replace(plan_degree(request, **options), timed_out=True)

        self.assertNotIn("Time ran out", self.call("plan")[1])
        with mock.patch("studyplanner.management.commands.plan.plan_degree", late):
            self.assertRegex(self.call("plan")[1], "Proved optimal: .* Time ran out")

    def test_flags_override_the_student_file(self):
        student = self.write("me.yaml", "max_credits: 12\nterms: 2\nmax_terms: 2\n")
        score = self.plan("--student", student, "--max-credits", "6", "--terms", "4")["score"]
        self.assertEqual((score["terms"], score["peak"]), (4, 6))

    def test_defaults_steer_the_plan(self):
        for delta, term in ((1, 1), (-1, 0)):
            default = {"course": "C", "register": "passed:A", "delta": delta, "rho": 5}
            plan = self.plan("--defaults", self.write("d.json", json.dumps({"defaults": [default]})))
            self.assertIn("C", plan["terms"][term]["courses"])

    def test_defaults_with_a_tested_forecast_add_the_outlook(self):
        findings = {"defaults": [], "insight": {"forecasts": {"format": 1, "outlook": OUTLOOK}}}
        plan = self.plan("--defaults", self.write("d.json", json.dumps(findings)))
        self.assertEqual(plan["outlook"], {"terms": 2, "interval": [2, 3]})
        self.assertNotIn("outlook", self.plan("--defaults", self.write("d.json", '{"defaults": []}')))

    def test_an_impossible_wish_ends_with_status_3_and_the_conflict(self):
        status, text, _ = self.call("plan", "--terms", "1", "--json")
        plan = json.loads(text)
        self.assertEqual((status, plan["status"]), (3, "impossible"))
        self.assertTrue(plan["conflict"])
        self.assertIn("Take 2 terms", self.call("plan", "--terms", "1")[1])

    def test_bad_input_ends_with_status_2_and_names_file_place_and_cause(self):
        status, text, error = self.call("plan", "--student", self.write("me.yaml", "pased: [A]"), "--json")
        self.assertEqual((status, text), (2, ""))
        for part in ("me.yaml", "line 1", "passed"):
            self.assertIn(part, error)

    def test_bad_flags_and_missing_files_are_bad_input(self):
        for flags in (["--max-credits", "nan"], ["--terms", "-1"], ["--student", str(self.folder / "none")]):
            self.assertEqual(self.call("plan", *flags)[0], 2, flags)

    def test_warnings_stay_out_of_the_json(self):
        default = {"course": "GONE", "register": "passed:A", "delta": 1, "rho": 5}
        defaults = self.write("d.json", json.dumps({"defaults": [default]}))
        _, text, warnings = self.call("plan", "--defaults", defaults, "--json")
        self.assertEqual(json.loads(text)["status"], "optimal")
        self.assertIn("GONE", warnings)

    def test_reasons_and_alternatives_come_on_request(self):
        plan = self.plan("--explain", "--alternatives")
        self.assertEqual({reason["course"] for reason in plan["reasons"]}, {"A", "B", "C"})
        self.assertIn("alternatives", plan)
        self.assertIn("Comes after A Algebra", self.call("plan", "--explain", "--alternatives")[1])

    def test_a_bad_flag_is_bad_input_in_a_calling_process_too(self):
        for flags in (("--goal", "fast"), ("--time-limit", "soon"), ("--colour",)):
            status, _, message = self.call("plan", *flags)
            self.assertEqual(status, 2)
            self.assertIn(flags[0], message)

    def test_a_conflict_leaves_out_no_fact_that_it_rests_on(self):
        self.programme = self.write("more.yaml", PROGRAMME + "  - {code: E, credits: 1, equivalent: [C]}\n")
        for student, fact in (
            ("{terms: 3, max_terms: 2}", "exactly 3 terms, but may take at most 2"),
            ("{passed: [C], pinned: {E: 1}}", "already passed C Chemistry"),
            ("terms: 0", "Every course is compulsory"),
        ):
            self.assertIn(fact, self.call("plan", "--student", self.write("me.yaml", student))[1])

    def test_the_code_column_of_a_table_may_have_a_short_or_german_heading(self):
        for title in ("Modul-Nr.", "Course No.", "Module ID"):
            self.programme = self.write("table.csv", f"{title};ECTS\nA1;7,5\n")
            self.assertEqual(self.plan()["terms"][0]["courses"], ["A1"])

    def test_a_cap_is_said_to_be_assumed_only_where_none_is_given(self):
        self.programme = self.write("table.csv", "Code,Credits\nA,6\nB,6\n")
        self.assertIn("is assumed", self.call("plan")[2])
        for flags in (("--max-credits", "6"), ("--student", self.write("me.yaml", "max_credits: 6"))):
            self.assertNotIn("is assumed", self.call("plan", *flags)[2])


class AuditCommand(FileCase):
    def test_a_proposed_plan_passes(self):
        path = self.write("plan.json", json.dumps(self.plan("--explain")))
        status, text, _ = self.call("audit", path)
        self.assertEqual(status, 0)
        self.assertIn("obeys every rule", text)

    def test_a_hand_made_plan_gets_its_broken_rules(self):
        status, text, _ = self.call("audit", self.write("plan.yaml", "[[B], [A]]"), "--json")
        self.assertEqual(status, 3)
        self.assertEqual({one["kind"] for one in json.loads(text)["violations"]}, {"requires", "area"})

    def test_without_a_plan_it_says_what_the_record_lacks(self):
        text = self.call("audit", "--student", self.write("me.yaml", "passed: [A, B]"))[1]
        self.assertIn("Chemistry", text)

    def test_a_plan_written_as_csv_passes_against_itself(self):
        path = str(self.folder / "plan.csv")
        self.call("plan", "--csv", path)
        self.programme = path
        self.assertEqual(self.call("audit", path)[0], 0)

    def test_a_planned_size_is_shown_and_read_again(self):
        self.write("tiny.yaml", PROGRAMME.replace("4.5", "2-8") + "total_credits: 17\n")
        table = str(self.folder / "plan.csv")
        self.assertRegex(self.call("plan", "--csv", table)[1], r"C Chemistry +5\n")
        printed = self.write("plan.json", json.dumps(self.plan()))
        for path in (printed, table):
            status, text, _ = self.call("audit", path)
            self.assertEqual(status, 0)
            self.assertRegex(text, r"C Chemistry +5\n")
        self.assertIn({"C": 5}, [term.get("sizes") for term in self.plan("--near", printed)["terms"]])
        too_large = self.write("large.yaml", "[[A], [B], {courses: [C], sizes: {C: 9}}]")
        self.assertEqual(self.call("audit", too_large)[0], 3)

    def test_the_mean_is_given_with_its_minimum(self):
        self.write("tiny.yaml", PROGRAMME + "grade_points: {A: 4, B: 3, C: 2}\nmin_average: 3\n")
        student = self.write("me.yaml", "passed: [{course: A, grade: B}, {course: B, grade: C}]")
        self.assertIn("Overall: 2.5, short of the minimum of 3", self.call("audit", "--student", student)[1])
        (mean,) = json.loads(self.call("audit", "--student", student, "--json")[1])["means"]
        self.assertEqual(mean, {"area": "", "value": "2.5", "needed": "3", "short": True, "weakest": "B"})

    def graded(self, conditions, record):
        """The texts of `plan` and of its `audit`, and the plan's data."""
        area = f"{{name: Major, courses: [A, B, C], all: true, {conditions}}}"
        self.write(
            "tiny.yaml", f"{PROGRAMME}grade_points: {{A: 4, B: 3, C: 2, D: 1}}\nrequirements: [{area}]"
        )
        flags = "--student", self.write("me.yaml", f"record: {record}")
        data = self.plan(*flags)
        results = (
            self.call("plan", *flags),
            self.call("audit", self.write("p.json", json.dumps(data)), *flags),
        )
        self.assertEqual([status for status, _out, _err in results], [0, 0])
        return results[0][1], results[1][1], data

    def test_a_retake_is_marked_and_the_audit_says_what_does_not_count(self):
        plan, audit, _data = self.graded("min_grade: C", "[{course: A, grade: D}]")
        for text in (plan, audit):
            self.assertRegex(text, r"A Algebra +6  retake")
            self.assertEqual(text.count("retake, earns"), 1)
        self.assertIn("Not counted: your result in A Algebra. Only grades of C or better count.", audit)

    def test_an_area_with_a_short_mean_is_met_only_if_that_improves(self):
        plan, audit, data = self.graded("min_average: 2", "[{course: A, grade: D}]")
        self.assertIn("met, if its average reaches 2", audit)
        self.assertNotIn("NOT ENOUGH", plan + audit)
        self.assertNotIn("out_of_reach", json.dumps(data))

    def test_a_mean_that_is_out_of_reach_is_no_promise(self):
        plan, audit, data = self.graded("min_average: 3.9", "[{course: A, grade: D}, {course: B}]")
        for text in (plan, audit):
            self.assertIn("NOT ENOUGH TO GRADUATE", text.splitlines()[2])
            self.assertIn("does not earn the degree", text.splitlines()[-1])
        self.assertEqual([one.get("out_of_reach") for one in data["assumptions"]], [True])
        programme = read_programme(Path(self.programme).read_bytes(), "tiny.yaml")[0]
        self.assertTrue(plan_from_data(data, programme).assumptions[0].out_of_reach)


CATALOGUE = """\
courses:
  - {code: CS101, name: Programming, credits: 6}
  - {code: CS201, name: Algorithms, credits: 6, requires: CS101, due_term: 2}
  - {code: CS310, name: Graphics, credits: 6}
  - {code: CS320, name: Security, credits: 6}
  - {code: MA101, name: Calculus, credits: 6, requires: {permission: the lecturer}}
"""
MAJOR = """\
code: cs
catalogue: shared/catalogue.yaml
seasons: [fall, spring]
standard_terms: 3
max_credits: 12
requirements:
  - {name: Core, courses: [CS101, CS201], all: true}
  - {name: Elective, courses: ["CS3*"], min_credits: 6}
"""
MINOR = """\
code: maths
catalogue: shared/catalogue.yaml
overlap: {max_courses: 1}
requirements: [{name: Basics, courses: [CS101, CS201, MA101], min_courses: 2}]
"""


class UniversityCommands(FileCase):
    def setUp(self):
        super().setUp()
        (self.folder / "shared").mkdir()
        self.write("shared/catalogue.yaml", CATALOGUE)
        self.programme, self.minor = self.write("cs.yaml", MAJOR), self.write("maths.yaml", MINOR)

    def test_a_minor_is_planned_and_audited_with_its_major(self):
        plan = self.plan("--with", self.minor)
        self.assertEqual((plan["status"], plan["score"]["credits"]), ("optimal", 24))
        self.assertIn("MA101", plan["areas"]["maths: Basics"])
        self.assertEqual([one["courses"] for one in plan["assumptions"]], [["MA101"]])
        self.assertEqual(
            self.call("audit", self.write("both.json", json.dumps(plan)), "--with", self.minor)[0], 0
        )
        alone = self.write("alone.json", json.dumps(self.plan()))
        self.assertEqual(
            [self.call("audit", alone, *more)[0] for more in ([], ["--with", self.minor])], [0, 3]
        )

    def test_a_missing_catalogue_is_named(self):
        (self.folder / "shared/catalogue.yaml").unlink()
        status, _, error = self.call("plan")
        self.assertEqual(status, 2)
        self.assertIn("catalogue.yaml", error)

    def test_a_slot_is_shown_as_a_slot_and_stored_as_a_course(self):
        plan = self.plan("--goal", "typical")
        self.assertEqual((len(plan["terms"]), plan["fewest_terms"]), (3, 2))
        [stand_in] = [code for term in plan["terms"] for code in term["open"]]
        self.assertIn(stand_in, plan["terms"][2]["courses"])
        text = self.call("plan", "--goal", "typical", "--csv", str(self.folder / "plan.csv"))[1]
        self.assertRegex(text, r"\[Elective\] +6  your choice")
        self.assertRegex((self.folder / "plan.csv").read_text(), r"\bElective\b")

    def test_an_interest_closes_the_slot(self):
        plan = self.plan("--goal", "typical", "--student", self.write("me.yaml", "interests: [secur]"))
        self.assertEqual((plan["terms"][2]["courses"], plan["terms"][2]["open"]), (["CS320"], []))

    def test_a_limit_that_has_passed_is_dropped_with_a_warning(self):
        status, _, warning = self.call("plan", "--student", self.write("me.yaml", "term_number: 3"))
        self.assertEqual(status, 0)
        self.assertIn("CS201", warning)
