import json
from uuid import uuid4

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client, TestCase

from studyplanner.accounts.models import User
from studyplanner.accounts.tokens import issue_token
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import import_programme
from studyplanner.jobs.queueing import run_pending


def programme_file(code="tiny", version="", requires="A"):
    courses = [
        {"code": "A", "name": "Algebra", "credits": 6},
        {"code": "B", "name": "Biology", "credits": 6, "requires": requires},
    ]
    data = {"format": 1, "code": code, "name": "Tiny", "seasons": ["winter", "summer"], "max_credits": 12}
    return json.dumps({**data, "version": version, "courses": courses}).encode()


class ApiCase(TestCase):
    def setUp(self):
        self.client = Client(enforce_csrf_checks=True)
        import_programme(programme_file(version="2020"), "tiny.json", None)

    def post(self, route, body):
        return self.client.post(f"/api/v1/programmes/{route}", body, content_type="application/json")

    def finished(self, response, **headers):
        self.assertEqual(response.status_code, 202, response.content)
        run_pending()
        return self.client.get(response.json()["url"], headers=headers).json()


class Plans(ApiCase):
    def test_programmes_are_listed_once_with_their_versions(self):
        import_programme(programme_file(version="2024"), "tiny.json", None)
        self.assertEqual(
            self.client.get("/api/v1/programmes").json(),
            [{"code": "tiny", "name": "Tiny", "version": "2024", "versions": ["2020", "2024"]}],
        )

    def test_a_programme_comes_as_a_programme_file(self):
        again = import_programme(self.client.get("/api/v1/programmes/tiny").content, "tiny.json", None)
        self.assertFalse(again.changed)

    def test_a_plan_is_queued_and_then_done(self):
        response = self.post("tiny/plans", {"passed": ["A"]})
        url = response.json()["url"]
        self.assertTrue(url.startswith("/api/v1/"))
        self.assertEqual(self.client.get(url).json(), {"state": "queued", "result": None, "error": None})
        answer = self.finished(response)
        self.assertEqual((answer["state"], answer["result"]["terms"][0]["courses"]), ("done", ["B"]))

    def test_a_plan_stays_near_an_earlier_one(self):
        first = self.finished(self.post("tiny/plans", {"year": 2030, "pinned": {"B": 4}}))["result"]
        self.assertEqual([term["year"] for term in first["terms"]], [2030, 2030, 2031, 2031])
        first["terms"][0]["courses"], first["terms"][1]["courses"], first["terms"][2]["courses"] = (
            ["A"],
            [],
            [],
        )
        for record, expected in (({"passed": ["A"]}, [[], [], ["B"]]), ({}, [["A"], [], ["B"]])):
            body = {"year": 2030, "start": "summer", "near": first, **record}
            again = self.finished(self.post("tiny/plans", body))["result"]
            self.assertEqual([term["courses"] for term in again["terms"]], expected)

    def test_a_bad_earlier_plan_is_refused_with_its_place(self):
        response = self.post("tiny/plans", {"near": {"terms": [{"season": "fall", "courses": ["A"]}]}})
        self.assertEqual(response.status_code, 400)
        self.assertRegex(response.json()["problems"][0]["place"], "near.terms.*season")

    def test_each_term_has_a_year_though_the_student_names_none(self):
        self.assertTrue(
            all(term["year"] for term in self.finished(self.post("tiny/plans", {}))["result"]["terms"])
        )

    def test_a_code_may_hold_a_slash(self):
        import_programme(programme_file("CS/B.Sc."), "tiny.json", None)
        self.assertEqual(self.client.get("/api/v1/programmes/CS%2FB.Sc.").json()["code"], "CS/B.Sc.")
        self.assertEqual(self.finished(self.post("CS%2FB.Sc./plans", {}))["state"], "done")

    def test_an_empty_body_is_a_new_student(self):
        self.assertEqual(self.finished(self.post("tiny/plans", ""))["result"]["score"]["terms"], 2)

    def test_an_impossible_plan_is_done(self):
        answer = self.finished(self.post("tiny/plans", {"pinned": {"B": 1}}))
        self.assertEqual((answer["state"], answer["result"]["status"]), ("done", "impossible"))

    def test_each_student_keeps_their_version_of_the_regulations(self):
        import_programme(programme_file(version="2024", requires=[]), "tiny.json", None)
        for body, terms in (({}, 1), ({"version": "2020"}, 2)):
            self.assertEqual(self.finished(self.post("tiny/plans", body))["result"]["score"]["terms"], terms)

    def test_bad_bodies_get_400_with_the_cause(self):
        for body, cause in (
            ({"pased": []}, "passed"),
            ({"passed": ["Z"]}, "Z"),
            ("{", "line"),
            ("[1]", "body"),
        ):
            response = self.post("tiny/plans", body)
            self.assertEqual(response.status_code, 400, body)
            self.assertIn(cause, response.json()["detail"])

    def test_what_does_not_exist_gets_404(self):
        self.assertEqual(self.post("other/plans", {}).status_code, 404)
        self.assertEqual(self.post("ti%00ny/plans", {}).status_code, 404)
        self.assertEqual(self.post("tiny/plans", {"version": "1999"}).status_code, 404)
        self.assertEqual(self.client.get(f"/api/v1/plans/{uuid4()}").status_code, 404)

    def test_an_audit_names_the_broken_rule(self):
        self.assertTrue(
            self.post("tiny/audit", {"student": {"passed": ["A"]}, "plan": [["B"]]}).json()["valid"]
        )
        (violation,) = self.post("tiny/audit", {"plan": [["A", "B"]]}).json()["violations"]
        self.assertEqual((violation["kind"], violation["course"]), ("requires", "B"))

    def test_an_audit_takes_as_many_courses_as_an_imported_plan(self):
        self.assertFalse(self.post("tiny/audit", {"plan": [["A"] * 250] * 2}).json()["valid"])
        response = self.post("tiny/audit", {"plan": [["A"] * 250] * 2 + [["B"]]})
        self.assertEqual(
            (response.status_code, response.json()["problems"]),
            (400, [{"place": "plan", "cause": "A plan can hold at most 500 courses."}]),
        )

    def test_the_description_lists_the_routes_and_its_page_loads_only_our_files(self):
        self.assertIn(
            "/api/v1/programmes/{code}/plans", self.client.get("/api/v1/openapi.json").json()["paths"]
        )
        self.assertNotRegex(self.client.get("/api/v1/docs").text, r'(src|href)="(https?:)?//')


class Uploads(ApiCase):
    def setUp(self):
        super().setUp()
        admin = User.objects.create_user("registry@example.org", is_staff=True)
        self.bearer = f"Bearer {issue_token(admin, 'campus')}"

    def upload(self, route, name, content, authorization=None, **fields):
        headers = {"Authorization": authorization or self.bearer}
        return self.client.post(
            f"/api/v1/{route}", {"file": SimpleUploadedFile(name, content), **fields}, headers=headers
        )

    def test_a_token_adds_and_then_updates_a_programme(self):
        first = self.upload("programmes", "p.json", programme_file("own"))
        second = self.upload("programmes", "p.json", programme_file("own", requires=[]))
        self.assertEqual((first.status_code, second.status_code, second.json()["revision"]), (201, 200, 2))

    def test_a_wrong_token_changes_nothing(self):
        self.assertEqual(
            self.upload("programmes", "p.json", programme_file("own"), "Bearer x").status_code, 401
        )
        self.assertEqual(Programme.objects.count(), 1)

    def test_a_token_does_not_reach_the_programmes_of_others(self):
        self.assertEqual(self.upload("programmes", "p.json", programme_file()).status_code, 403)
        self.assertEqual(self.upload("programmes/tiny/logs", "log.csv", b"x").status_code, 403)

    def test_a_log_is_imported_by_a_job(self):
        self.upload("programmes", "p.json", programme_file("own"))
        log = b"student,course,term,outcome\n1,A,2020.1,pass\n1,B,2020.2,fail\n"
        answer = self.finished(self.upload("programmes/own/logs", "log.csv", log), Authorization=self.bearer)
        self.assertEqual(answer, {"state": "done", "error": None})

    def test_a_log_that_cannot_be_read_fails_with_the_reason(self):
        self.upload("programmes", "p.json", programme_file("own"))
        answer = self.finished(
            self.upload("programmes/own/logs", "log.csv", b"a,b\n1,2\n"), Authorization=self.bearer
        )
        self.assertEqual(answer["state"], "failed")
        self.assertIn("column", answer["error"])

    def test_bad_choices_are_refused_at_once(self):
        self.upload("programmes", "p.json", programme_file("own"))
        for choices in ("[1]", '{"nonsense": 1}', "{", '{"pass_mark": "\\u0000"}'):
            self.assertEqual(
                self.upload("programmes/own/logs", "log.csv", b"x", choices=choices).status_code, 400
            )
