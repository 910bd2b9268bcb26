from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import TestCase

from studyplanner.accounts.tokens import issue_token
from studyplanner.curriculum.formats import archive
from tests.catalog.factories import as_files, catalogue_data, make_admin, university_data


class CatalogueTests(TestCase):
    def setUp(self):
        self.admin = make_admin()
        self.first = self.post(
            "programmes", "Archive.zip", archive.pack(as_files(university_data())), name="uni"
        )

    def post(self, route, file_name, content, user=None, **fields):
        headers = {"Authorization": f"Bearer {issue_token(user or self.admin, 'test')}"}
        data = {"file": SimpleUploadedFile(file_name, content), **fields}
        return self.client.post(f"/api/v1/{route}", data, headers=headers)

    def get(self, route):
        return self.client.get(f"/api/v1/{route}").json()

    def test_a_zip_is_published_at_once(self):
        self.assertEqual(self.first.status_code, 201)
        self.assertEqual([each["code"] for each in self.first.json()["programmes"]], ["major", "minor"])
        listed = {"name": "uni", "revision": 1, "courses": 7, "programmes": ["major", "minor"]}
        self.assertEqual(self.get("catalogues"), [listed])
        self.assertEqual(
            [(p["catalogue"], p.get("stands_alone", True)) for p in self.get("programmes")],
            [("uni", True), ("uni", False)],
        )

    def test_what_is_read_can_be_sent_back(self):
        files = as_files({"minor": self.get("programmes/minor"), "uni": self.get("catalogues/uni")})
        minor = self.post("programmes", "minor.json", files["minor"])
        self.assertEqual((minor.status_code, minor.json()["revision"]), (200, 1))
        self.assertEqual(self.post("catalogues", "uni.json", files["uni"]).json()["catalogue"]["revision"], 1)

    def test_only_its_admins_change_a_catalogue(self):
        content = as_files({"c": catalogue_data(CS101={"credits": 9})})["c"]
        other = make_admin(email="other@example.org")
        for route in ("programmes", "catalogues"):
            self.assertEqual(self.post(route, "uni.yaml", content, other).status_code, 403)
        self.assertEqual(self.post("catalogues", "uni.yaml", content).status_code, 200)
        self.assertEqual(self.get("catalogues/uni")["courses"][0]["credits"], 9)

    def test_an_unknown_catalogue_is_refused_with_the_known_ones(self):
        minor = university_data()["minor.yaml"] | {"catalogue": "../other.yaml"}
        response = self.post("programmes", "minor.json", as_files({"m": minor})["m"])
        self.assertEqual(response.status_code, 400)
        self.assertIn('or name "uni"', response.json()["problems"][0]["cause"])
