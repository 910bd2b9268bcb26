import io
import json
import tempfile
from pathlib import Path

from django.core.management import CommandError, call_command
from django.test import SimpleTestCase

from studyplanner.curriculum.formats import read_defaults
from tests.catalog.factories import make_regulations, programme_data
from tests.history.samples import log_file, log_rows


class MineTests(SimpleTestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.programme = self.folder / "programme.json"
        self.programme.write_text(json.dumps(programme_data()))

    def mine(self, content, *flags):
        path, out = self.folder / "log.csv", io.StringIO()
        path.write_bytes(content)
        call_command("mine", str(path), *map(str, flags), stdout=out)
        return out.getvalue()

    def assert_refused(self, message, content, *flags):
        with self.assertRaisesMessage(CommandError, message) as caught:
            self.mine(content, *flags)
        self.assertEqual(caught.exception.returncode, 2)

    def test_it_prints_what_it_read_skipped_and_found(self):
        text = self.mine(log_file([*log_rows(), ",,CS101,2015.1,pass"]))
        for line in (
            "214 attempts of 40 students in 6 courses, 200 passed",
            "no student: row 216",
            "after CS320",
        ):
            self.assertIn(line, text)

    def test_json_and_the_output_file_are_one_defaults_file(self):
        output = self.folder / "defaults.json"
        data = json.loads(self.mine(log_file(), "--json", "--output", output, "--programme", self.programme))
        self.assertEqual(data, json.loads(output.read_text()))
        self.assertEqual(data["log"], {"students": 40, "courses": 6, "attempts": 214, "passed": 200})
        defaults, _ = read_defaults(output.read_bytes(), "defaults.json", make_regulations())
        orders = {(default.other, default.course) for default in defaults}
        self.assertIn(("CS320", "CS400"), orders)
        self.assertNotIn(("CS101", "CS201"), orders)

    def test_an_untidy_copy_in_another_order_gives_the_same_defaults(self):
        rows = [f" {row} ".replace(",", " ; ").replace("pass", "Bestanden") for row in log_rows()[::-1]]
        untidy = log_file(rows, "Prüfungsamt\n\nMatrikelnummer;Name;Modul;Semester;Ergebnis")
        first, second = (json.loads(self.mine(content, "--json")) for content in (log_file(), untidy))
        self.assertTrue(first["defaults"])
        self.assertEqual(second["defaults"], first["defaults"])

    def test_a_log_without_outcomes_gives_habits_only(self):
        data = json.loads(self.mine(log_file(), "--json", "--outcome-column", ""))
        self.assertEqual({default["kind"] for default in data["defaults"]}, {"habit"})

    def test_each_question_names_the_flag_that_answers_it(self):
        content = b"wer;course;date;grade\n1;OLD;01/02/2020;7\n1;MA101;03/04/2020;3\n2;X;03/04/2020;abwesend"
        flags = ["--programme", self.programme, "--match", "OLD=CS101", "--term-starts", "1,7"]
        for answer in (["--student-column", "wer"], ["--pass-mark", "5,5"], ["--date-order", "day-first"]):
            self.assert_refused(answer[0], content, *flags)
            flags += answer
        data = json.loads(self.mine(content, "--json", "--outcome", "abwesend=fail", *flags))
        self.assertEqual(data["log"], {"students": 2, "courses": 3, "attempts": 3, "passed": 1})
        self.assertEqual(data["reading"]["terms"], ["Jan 2020"])

    def test_flags_that_name_what_is_not_there_are_bad_input(self):
        self.assert_refused("no term “2030.1”", log_file(), "--term-order", "2015.1,2030.1")
        self.assert_refused("no course “Z9”", log_file(), "--programme", self.programme, "--match", "A=Z9")
        self.assert_refused("log.csv: has no column “nota”", log_file(), "--grade-column", "nota")
