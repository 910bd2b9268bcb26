"""How the commands name terms, and where a student with a dated record starts."""

import datetime
import json
from pathlib import Path
from typing import Any

from tests.commands.test_plan import PROGRAMME, FileCase

YEAR = datetime.date.today().year
WINTER = f"Winter {YEAR}/{(YEAR + 1) % 100:02}"
RECORD = [{"course": "A", "status": "in_progress", "term": WINTER}]


class Starts(FileCase):
    def planned(self, student: dict[str, Any]) -> tuple[str, int, str]:
        """The first term's season and year, and the warnings."""
        _, out, err = self.call("plan", "--json", "--student", self.write("me.json", json.dumps(student)))
        first = json.loads(out)["terms"][0]
        return first["season"], first["year"], err

    def written(self, term: str, before: dict[str, Any] | None = None) -> tuple[dict[str, Any], str]:
        """The student file and the text of `transcript`."""
        transcript, path = self.write("t.txt", f"{term}\nA Algebra 6 passed\n"), self.write("out.json", "")
        flags = () if before is None else ("--student", self.write("before.json", json.dumps(before)))
        status, out, err = self.call("transcript", transcript, "--output", path, *flags)
        self.assertEqual(status, 0, err)
        return json.loads(Path(path).read_text()), out

    def test_terms_have_the_names_of_the_site(self) -> None:
        text = self.call("plan", "--student", self.write("me.yaml", "year: 2026"))[1]
        self.assertRegex(text, r"(?s)Term 1, Winter 2026/27: .*Term 2, Summer 2027: ")

    def test_a_transcript_gives_the_start_after_its_last_term(self) -> None:
        self.assertEqual(self.planned(self.written(WINTER)[0]), ("summer", YEAR, ""))
        self.assertEqual(self.planned(self.written("Summer 2020")[0]), ("winter", 2020, ""))

    def test_a_missing_term_number_is_named_where_rules_count_terms(self) -> None:
        old = {"record": [{"course": "C", "term": f"Winter {YEAR - 1}/{YEAR % 100:02}"}]}
        self.assertNotIn("term_number", self.written(WINTER)[1])
        for rule in (
            "  - {code: D, credits: 1, due_term: 6}",
            "  - {code: D, credits: 1, requires: from term 2}",
            "requirements: [{name: All, courses: [A, B], all: true, due_term: 6}]",
        ):
            with self.subTest(rule):
                self.write("tiny.yaml", PROGRAMME + rule)
                self.assertIn("write term_number: 2", self.written(WINTER)[1])
                student, text = self.written(WINTER, old | {"start": "winter", "year": YEAR})
                self.assertNotIn("term_number", student)
                self.assertIn("write term_number: 4", text)
                self.assertIn("write term_number: 4", self.planned(student)[2])
                self.assertEqual(self.planned(student | {"term_number": 1})[2], "")
                self.assertNotIn("term_number", self.written(WINTER, {"term_number": 2})[1])
                self.assertEqual(self.planned({"passed": ["A"]})[2], "")

    def test_a_transcript_without_a_credible_term_gives_no_start(self) -> None:
        for term in ("", f"Summer {YEAR + 20}"):
            self.assertFalse({"start", "year"} & self.written(term)[0].keys())

    def test_a_newer_transcript_moves_only_a_start_that_it_has_overtaken(self) -> None:
        before = {"start": "winter", "year": YEAR, "term_number": 3, "pinned": {"C": 2}}
        student, text = self.written(WINTER, before)
        self.assertEqual((student["start"], student["year"], student["term_number"]), ("summer", YEAR, 4))
        self.assertIn("counts its terms from there: pinned", text)
        student, text = self.written(WINTER, before | {"year": YEAR + 2})
        self.assertEqual((student["start"], student["year"]), ("winter", YEAR + 2))
        self.assertNotIn("pinned", text)

    def test_without_a_start_the_season_stays_and_the_year_follows_the_record(self) -> None:
        season, year, warning = self.planned({"record": RECORD})
        self.assertEqual((season, year), ("winter", YEAR + 1))
        self.assertIn(f"write start: summer and year: {YEAR}", warning)
        old = [{"course": "A", "term": "Winter 2010/11"}]
        self.assertEqual(self.planned({"record": old}), ("winter", YEAR, ""))

    def test_a_start_within_the_record_stays_with_a_warning(self) -> None:
        named = self.planned({"record": RECORD, "year": YEAR})
        self.programme = self.write(
            "years.yaml", PROGRAMME + "  - {code: D, name: Dance, credits: 1, years: odd}"
        )
        for season, year, warning in (named, self.planned({"record": RECORD})):
            self.assertEqual((season, year), ("winter", YEAR))
            self.assertIn(f"the record runs to {WINTER}", warning)
