import io
import json
import tempfile
from pathlib import Path

from django.core.management import CommandError, call_command
from django.test import SimpleTestCase

from tests.catalog.factories import programme_data
from tests.history.samples import log_file, log_rows


class ForecastTests(SimpleTestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "programme.json").write_text(json.dumps(programme_data()))
        self.warnings = io.StringIO()

    def forecast(self, content, *flags):
        path, out = self.folder / "log.csv", io.StringIO()
        path.write_bytes(content)
        programme = self.folder / "programme.json"
        call_command("forecast", str(programme), "--log", str(path), *flags, stdout=out, stderr=self.warnings)
        return json.loads(out.getvalue()) if "--json" in flags else out.getvalue()

    def test_as_of_gives_exactly_what_the_cut_file_gives(self):
        later = ["id-7000,,CS310,2019.1,exempt", "ID-7002,,cs320,2019.1,no show", "id-9,,NEW,2019.2,pass"]
        rows = [*later, *log_rows(), "id-7002,,CS310,,exempt"]
        cut = [row for row in rows if row.split(",")[3] <= "2017.2"]
        order = ("--term-order", "2017.1,2017.2,2019.1")
        self.assertEqual(
            self.forecast(log_file(rows), "--as-of", "2017-2", *order, "--chances", "--json"),
            self.forecast(log_file(cut), "--chances", "--json"),
        )

    def test_students_go_by_the_logs_own_ids(self):
        rows = [row.replace("id-", "00") for row in log_rows()]
        data = self.forecast(log_file(rows), "--as-of", "2017.2", "--json")
        self.assertEqual([s["student"] for s in data["students"]], [f"00{n}" for n in range(7002, 7040, 4)])
        self.assertNotIn("chances", data)

    def test_it_prints_seats_and_students_and_warns_of_what_is_untested(self):
        text = self.forecast(log_file(), "--as-of", "2017.2", "--chances")
        for line in ("As of 2017.2", "CS320 Databases", "Enrolled students: 10", "id-7002   CS400"):
            self.assertIn(line, text)
        self.assertIn("Warning: The forecast of seats is untested", self.warnings.getvalue())

    def test_it_says_where_it_gives_last_years_seats(self):
        path = [("CS101", "MA101", "CS310"), ("CS201", "CS320", "CS400")]
        rows = [
            f"{year}-{n},,{code},{year}.{term},pass"
            for year in range(2010, 2018)
            for n in range(30)
            for term, codes in enumerate(path, 1)
            for code in (*codes, f"X{term}", f"Y{term}")
        ]
        more = [{"code": code, "credits": 6} for code in ("X1", "X2", "Y1", "Y2")]
        degree = programme_data(courses=programme_data()["courses"] + more)
        (self.folder / "programme.json").write_text(json.dumps(degree))
        text = self.forecast(log_file(rows))
        self.assertIn("These are last year's figures", text)
        self.assertRegex(text, r"30 \(30 to 30\) +CS101")

    def test_what_cannot_be_forecast_is_refused_with_its_cause(self):
        for message, content, flags in (
            ("--as-of: the log has no term “1999.1”", log_file(), ("--as-of", "1999.1")),
            ("semester numbers", b"student,course,fachsemester\n1,CS101,1", ()),
            ("none of the programme's courses", b"student,course,term\n1,X,2020.1", ()),
            ("Which column holds the term", b"student,course\n1,X", ("--as-of", "2020.1")),
            ("--pass-mark", b"student,course,term,grade\n1,X,2020.1,70", ("--as-of", "2020.1")),
        ):
            with self.subTest(message), self.assertRaisesMessage(CommandError, message) as caught:
                self.forecast(content, *flags)
            self.assertEqual(caught.exception.returncode, 2)
