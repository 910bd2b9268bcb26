import csv
import json
from itertools import chain
from pathlib import Path

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.django import TestCase as PropertyTest

from studyplanner.catalog.store import regulations
from studyplanner.curriculum.formats import read_schedule
from studyplanner.plans.keeping.exchange import KEYS
from studyplanner.plans.models import SavedPlan
from tests.plans.support import BEST, COURSES, StudentTest, make_degree

RELEASE_1 = Path(__file__).parents[1] / "fixtures" / "release-1" / "saved-plan.json"
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.sampled_from(["", "cs", "CS101", "\0", "\ud800"]),
    lambda inner: (
        st.lists(inner) | st.dictionaries(st.sampled_from(["code", "passed", "terms", "year"]), inner)
    ),
    max_leaves=6,
)


def upload(client, content):
    file = SimpleUploadedFile("plan.json", content)
    return client.post(reverse("plans:import"), {"file": file}, follow=False)


def release_1_with(**changes):
    return json.dumps(json.loads(RELEASE_1.read_bytes()) | changes).encode()


class ExportTests(StudentTest):
    def export(self, kind):
        return self.client.get(self.url("export", kind))

    def rows(self):
        return list(csv.DictReader(self.export("csv").content.decode("utf-8-sig").splitlines()))

    def test_the_spreadsheet_has_a_row_for_each_course(self):
        self.ask()
        rows = self.rows()
        self.assertEqual([row["Code"] for row in rows], list(chain(*BEST)))
        self.assertEqual(
            list(rows[-1].values()),
            ["3", "Winter 2028/29", "CS400", "Thesis", "12", "Core", "meets every rule", ""],
        )

    def test_a_name_that_looks_like_a_formula_stays_text(self):
        self.programme = make_degree(courses=[COURSES[0] | {"name": "=1+1"}, *COURSES[1:]])
        self.ask()
        self.assertEqual(self.rows()[0]["Course"], "'=1+1")

    def test_the_curricular_analytics_file_reads_back_as_the_same_terms(self):
        self.ask()
        content = self.export("curricular-analytics").content
        self.assertEqual(
            [sorted(term) for term in read_schedule(content, "plan.csv", regulations(self.programme))], BEST
        )

    def test_a_draft_says_so_in_every_export(self):
        self.ask()
        self.move("CS201", 2, 1)
        data = self.export("json").json()
        self.assertEqual((data["valid"], data["plan"], bool(data["broken_rules"])), (False, None, True))
        self.assertEqual({row["Plan"] for row in self.rows()}, {"DRAFT, breaks rules"})
        self.assertIn("draft", self.export("csv")["Content-Disposition"])
        self.assertEqual(self.export("curricular-analytics").status_code, 404)
        self.assertContains(self.client.get(self.url("print")), "not a valid plan")

    def test_an_export_is_imported_whole_under_its_own_regulations(self):
        before = self.ask(passed=["MA101"], max_credits="12", goal="balanced")
        make_degree(version="2030")
        self.follow(upload(self.client, self.export("json").content))
        after = self.audited()
        self.assertEqual((after.request, after.schedule), (before.request, before.schedule))
        self.assertEqual(after.saved.programme, self.programme)


class ImportTests(StudentTest):
    def test_a_plan_exported_by_release_1_opens_whole(self):
        self.follow(upload(self.client, RELEASE_1.read_bytes()))
        audited = self.audited()
        self.assertEqual((audited.saved.name, audited.graduation), ("With a term off", "Summer 2029"))
        self.assertEqual(audited.plan.schedule, (("CS101",), (), ("CS201", "CS320"), ("CS400",)))
        self.assertEqual((audited.student.record[0].grade, audited.student.pinned), ("80", {"CS320": 3}))

    def test_a_files_own_verdict_is_never_believed(self):
        self.follow(upload(self.client, RELEASE_1.read_bytes()))
        self.assertNotContains(self.page(), "Proved shortest")
        self.follow(upload(self.client, release_1_with(schedule=[["CS400"]])))
        self.assertContains(self.page(), "Draft: ")
        self.assertContains(self.press("replan", "around"), "Proved shortest")

    def test_a_move_in_an_imported_plan_is_kept_when_replanning(self):
        self.follow(upload(self.client, RELEASE_1.read_bytes()))
        self.move("CS400", 4, 5)
        self.press("replan", "around")
        self.assertEqual(self.schedule()[4], ["CS400"])

    def test_a_bad_file_is_refused_with_its_cause(self):
        for content, cause in [
            (b"{", "line 1"),
            (b"[]", "could not be imported"),
            (release_1_with(format=2), "newer release"),
            (release_1_with(programme={"code": "law"}), "does not have that programme"),
            (release_1_with(schedule=[["XY999"]]), "XY999"),
            (release_1_with(schedule=[["CS101"] * 501]), "at most 500"),
            (release_1_with(student={"pased": []}), "passed"),
        ]:
            with self.subTest(cause):
                self.assertContains(upload(self.client, content), cause)
        self.assertFalse(SavedPlan.objects.exists())


class ImportProperties(PropertyTest):
    @classmethod
    def setUpTestData(cls):
        make_degree()

    @settings(derandomize=True, database=None, deadline=None, max_examples=60)
    @given(st.sampled_from(KEYS), JSON)
    def test_any_value_under_any_key_gives_a_page_or_a_reason(self, key, value):
        response = upload(self.client, release_1_with(**{key: value}))
        if response.status_code == 302:
            self.assertContains(self.client.get(response.url), 'id="board"')
        else:
            self.assertContains(response, "could not be imported")
