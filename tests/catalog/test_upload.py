from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import TestCase
from django.urls import reverse
from django.utils import timezone

from studyplanner.catalog import store
from studyplanner.catalog.models import Programme, Upload
from studyplanner.catalog.tasks import discard_abandoned_uploads
from studyplanner.curriculum.formats import archive
from tests.catalog.factories import (
    as_files,
    make_admin,
    make_programme,
    make_university,
    programme_data,
    programme_file,
    university_data,
)
from tests.catalog.pages import form_values, text_of

TABLE = b"Code;Name;Credits;Offered;Prerequisites\nA;Alpha;7,5;winter;\nB;Beta;6;spring;A\n"


class UploadTests(TestCase):
    def setUp(self):
        self.admin = make_admin()
        self.client.force_login(self.admin)

    def upload(self, content, name="cs.json", programme=None):
        url = reverse("catalog:reupload", args=[programme.pk]) if programme else reverse("catalog:upload")
        return self.client.post(url, {"file": SimpleUploadedFile(name, content)}, follow=True)

    def send(self, page, **values):
        return self.client.post(page.wsgi_request.path, form_values(page) | values, follow=True)

    def own_programme(self):
        programme = make_programme()
        store.add_admin(programme, self.admin)
        return programme

    def test_nothing_is_saved_until_the_preview_is_confirmed(self):
        preview = self.upload(programme_file())
        self.assertIn("A new student can finish in 3 terms", text_of(preview))
        self.assertFalse(Programme.objects.exists())
        self.assertIn("Computer Science is imported", text_of(self.send(preview, confirmed="")))
        self.assertEqual(store.find_programme("cs").courses.count(), 6)
        self.assertFalse(Upload.objects.exists())

    def test_confirming_twice_imports_once(self):
        preview = self.upload(programme_file())
        self.send(preview, confirmed="")
        self.assertIn("is imported or has expired", text_of(self.send(preview, confirmed="")))
        self.assertEqual(store.find_programme("cs").revision, 1)

    def test_all_problems_are_listed_and_the_import_is_refused(self):
        courses = [{"code": "A", "credits": "six"}, {"code": "B", "credits": 6, "requires": ["Z"]}]
        preview = self.upload(programme_file(courses=courses, requirements=None))
        self.assertIn("2 problems keep this file", text_of(preview))
        self.send(preview, confirmed="")
        self.assertFalse(Programme.objects.exists())

    def test_a_course_that_can_never_be_taken_is_a_warning(self):
        lost = {"code": "X", "name": "Lost", "credits": 6, "requires": [{"credits": 900}]}
        preview = self.upload(programme_file(courses=[*programme_data()["courses"], lost]))
        self.assertRegex(text_of(preview), "1 warning.*X Lost")
        self.assertContains(preview, "Import the programme")

    def test_a_table_takes_code_name_seasons_and_cap_from_the_admin(self):
        settings = {"code": "ab", "name": "Letters", "seasons": "winter, spring", "max_credits": "10"}
        self.send(self.send(self.upload(TABLE, "courses.csv"), **settings), confirmed="")
        rules = store.regulations(store.find_programme("ab"))
        self.assertEqual(
            (rules.name, rules.seasons, rules.max_credits), ("Letters", ("winter", "spring"), 10)
        )

    def test_a_table_that_updates_a_programme_starts_from_its_settings(self):
        preview = self.upload(b"Code,Name,Credits\nA,Alpha,6\n", "export.csv", self.own_programme())
        self.assertEqual(form_values(preview)["seasons"], ["winter, summer"])
        self.assertContains(preview, "Import the update")

    def test_an_update_lists_what_it_changes(self):
        courses = programme_data()["courses"]
        courses[3:5] = [courses[3] | {"credits": 9}, {"code": "CS330", "name": "Graphics", "credits": 6}]
        preview = self.upload(programme_file(courses=courses, max_credits=15), programme=self.own_programme())
        self.assertRegex(
            text_of(preview),
            "Most credits in a term 12 →becomes 15 CS310 Compilers Credits 6 →becomes 9 "
            "CS320 Databases Removed.*CS330 Graphics Added",
        )

    def test_an_update_waits_in_the_draft(self):
        draft = self.send(
            self.upload(programme_file(max_credits=18), programme=self.own_programme()), confirmed=""
        )
        self.assertEqual(store.regulations(store.find_programme("cs")).max_credits, 12)
        self.send(draft, publish="")
        self.assertEqual(store.regulations(store.find_programme("cs")).max_credits, 18)

    def test_a_new_programme_can_be_kept_as_a_draft(self):
        draft = self.send(self.upload(programme_file()), confirmed="draft")
        self.assertFalse(Programme.objects.exists())
        self.send(draft, publish="")
        self.assertCountEqual(store.find_programme("cs").admins.all(), [self.admin])

    def test_a_zip_brings_a_catalogue_and_its_programmes_under_the_name_that_the_admin_gives(self):
        preview = self.upload(archive.pack(as_files(university_data())), "Archive.zip")
        self.assertIn("Courses in the catalogue7 Programmes2", text_of(preview))
        done = self.send(preview, catalogue_name="Our Uni", confirmed="")
        self.assertIn("2 programmes are imported", text_of(done))
        self.assertEqual(self.admin.catalogues.get().name, "our-uni")
        self.assertEqual(self.admin.programmes.count(), 2)

    def test_a_zip_that_changes_catalogue_and_programme_together_is_one_draft(self):
        make_university(user=self.admin)
        files = university_data(MA301={"credits": 6})
        files["minor.yaml"]["requirements"][0]["courses"].append("MA301")
        draft = self.send(self.upload(archive.pack(as_files(files)), "uni.zip"), confirmed="")
        self.assertRegex(text_of(draft), "MA301 Added.*Uploaded with it: Minor in Mathematics")
        self.assertEqual(store.find_programme("minor").revision, 1)
        self.send(draft, publish="")
        self.assertIn("MA301", store.regulations(store.find_programme("minor")).requirements[0].courses)

    def test_downloads_import_again_as_the_same_rules(self):
        catalogue = make_university(user=self.admin)
        minor = store.find_programme("minor")
        for route, pk, kind in [
            ("catalogue_download", catalogue.pk, "zip"),
            ("catalogue_download", catalogue.pk, "yaml"),
            ("download", minor.pk, "zip"),
            ("download", minor.pk, "yaml"),
        ]:
            with self.subTest(route=route, kind=kind):
                file = self.client.get(reverse(f"catalog:{route}", args=[pk, kind]))
                preview = self.upload(file.content, file["Content-Disposition"].split('"')[1])
                self.assertIn("had these rules already", text_of(self.send(preview, confirmed="")))

    def test_a_table_is_a_catalogue_if_the_admin_says_so(self):
        preview = self.send(self.upload(TABLE, "letters.csv"), is_catalogue="on")
        self.send(preview, confirmed="")
        self.assertEqual((self.admin.catalogues.get().name, Programme.objects.count()), ("letters", 0))

    def test_the_name_of_someone_elses_catalogue_is_refused_until_another_is_given(self):
        make_university()
        refused = self.upload(as_files(university_data())["catalogue.yaml"], "uni.yaml")
        self.assertIn("catalogue that you are not an admin of", text_of(refused))
        self.send(self.send(refused, catalogue_name="mine"), confirmed="")
        self.assertEqual(self.admin.catalogues.get().name, "mine")

    def test_naming_a_version_keeps_the_old_rules_beside_the_new(self):
        old = self.own_programme()
        preview = self.send(self.upload(programme_file(max_credits=18), programme=old), version="2030")
        self.send(self.send(preview, confirmed=""), publish="")
        caps = {each.version: store.regulations(each).max_credits for each in old.versions()}
        self.assertEqual(caps, {"": 12, "2030": 18})

    def test_an_edit_made_after_the_preview_is_not_overwritten_unseen(self):
        preview = self.upload(programme_file(max_credits=18), programme=self.own_programme())
        make_programme(name="Informatics")
        self.assertIn("Check it again", text_of(self.send(preview, confirmed="")))
        self.assertEqual(store.find_programme("cs").name, "Informatics")

    def test_the_code_of_someone_elses_programme_is_refused(self):
        make_programme()
        refused = self.send(self.upload(programme_file(name="Mine")), version="2", confirmed="")
        self.assertIn("not an admin of", text_of(refused))
        self.assertEqual(Programme.objects.get().name, "Computer Science")

    def test_an_upload_is_seen_only_by_its_admin(self):
        preview = self.upload(programme_file())
        self.client.force_login(make_admin(email="other@example.org"))
        self.send(preview, confirmed="")
        self.assertFalse(Programme.objects.exists())

    def test_files_that_are_no_programme_get_a_message(self):
        for name, content in {"a.yaml": b"", "b.xlsx": b"PK\x03\x04", "c.csv": bytes(range(256))}.items():
            with self.subTest(name):
                self.assertRegex(text_of(self.upload(content, name)), "is empty|keeps this file")

    def test_abandoned_uploads_are_discarded_after_a_day(self):
        self.upload(TABLE, "old.csv")
        Upload.objects.update(created=timezone.now() - timedelta(hours=25))
        self.upload(TABLE, "new.csv")
        discard_abandoned_uploads()
        self.assertEqual(Upload.objects.get().name, "new.csv")
