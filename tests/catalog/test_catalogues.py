import io
import tempfile
import zipfile
from datetime import timedelta
from pathlib import Path
from unittest import mock

from django.core.exceptions import PermissionDenied
from django.core.management import CommandError, call_command
from django.test import TestCase
from django.utils import timezone

from studyplanner.catalog import store, tasks
from studyplanner.catalog.importing.bundles import read_files, store_bundle
from studyplanner.catalog.models import Catalogue, CatalogueSnapshot, Course, Programme, Snapshot
from studyplanner.catalog.search import matching_courses
from studyplanner.curriculum.formats import archive
from studyplanner.curriculum.formats.bundle import BundleOptions, files_of
from studyplanner.diagnostics import InputError
from tests.catalog.factories import (
    as_files,
    catalogue_data,
    make_admin,
    make_programme,
    make_university,
    university_data,
)


def rules(code):
    return store.regulations(store.find_programme(code))


def load(content, name, user=None, **reading):
    return store_bundle(read_files(files_of(content, name), name, user, BundleOptions(**reading)), name, user)


class StoredCatalogueTests(TestCase):
    def setUp(self):
        files = university_data()
        files["major.yaml"]["courses"] = [{"code": "CS320", "name": "Data Stores"}]
        self.catalogue = make_university(files)
        self.major = store.find_programme("major")

    def test_programmes_share_the_courses_and_store_only_what_they_override(self):
        self.assertEqual(self.major.snapshot.data["courses"], [{"code": "CS320", "name": "Data Stores"}])
        self.assertEqual(Course.objects.count(), 7 + 1)
        self.assertIs(rules("major").catalogue, rules("minor").catalogue)
        self.assertEqual(self.major.course_count, 7)

    def test_loading_does_not_look_for_warnings(self):
        store.regulations_at.cache_clear()
        with mock.patch("studyplanner.curriculum.formats.programme_data.check_programme") as check:
            self.assertEqual(rules("major").by_code["CS320"].credits, 6)
        check.assert_not_called()

    def test_search_finds_each_course_once_as_the_programme_has_it(self):
        self.assertEqual([course.name for course in matching_courses(self.major, "cs320")], ["Data Stores"])
        self.assertEqual([course.name for course in matching_courses(self.catalogue, "cs320")], ["Databases"])
        self.assertEqual(matching_courses(self.major, "").count(), 7)

    def test_only_programmes_on_the_same_catalogue_can_be_added(self):
        alone = make_programme()
        make_programme(code="law")
        minor = store.addable_to(self.major).get()
        self.assertEqual((minor.code, minor.stands_alone, self.major.stands_alone), ("minor", False, True))
        self.assertFalse(store.addable_to(alone))

    def test_a_change_reaches_every_programme_and_leaves_overrides_and_old_snapshots(self):
        make_university({"catalogue.yaml": catalogue_data(CS320={"credits": 9})})
        store.regulations_at.cache_clear()
        course = rules("major").by_code["CS320"]
        self.assertEqual((course.name, course.credits), ("Data Stores", 9))
        self.assertEqual(rules("minor").by_code["CS320"].credits, 9)
        self.assertEqual(store.regulations_at(self.major.snapshot_id).by_code["CS320"].credits, 6)

    def test_a_dropped_course_stays_retired_only_where_it_is_named(self):
        make_university({"catalogue.yaml": catalogue_data(MA201=None)})
        self.assertEqual(rules("minor").by_code["MA201"].offered, ())
        self.assertNotIn("MA201", rules("major").by_code)

    def test_a_change_that_a_programme_cannot_read_changes_nothing(self):
        graded = {"requires": [{"course": "MA101", "min_grade": "B"}]}
        with self.assertRaisesMessage(InputError, "major: catalogue: MA201 asks for the grade"):
            make_university({"catalogue.yaml": catalogue_data(MA201=graded)})
        self.assertEqual((Catalogue.objects.get().revision, Snapshot.objects.count()), (1, 2))

    def test_pruning_keeps_the_catalogue_of_every_snapshot_that_stays(self):
        for credits in (7, 8, 9):
            make_university({"catalogue.yaml": catalogue_data(CS320={"credits": credits})})
        for model in (Snapshot, CatalogueSnapshot):
            model.objects.update(created=timezone.now() - timedelta(days=40))
        self.major.snapshots.filter(revision=1).update(created=timezone.now())
        with mock.patch.object(tasks, "REVISIONS_KEPT", 1):
            tasks.prune_snapshots()
        self.assertEqual([each.revision for each in self.catalogue.snapshots.all()], [4, 1])

    def test_a_lone_file_finds_its_catalogue_by_name_or_by_the_file_that_it_came_from(self):
        for name in ("uni", "uni.yaml", "catalogue.yaml"):
            minor = university_data()["minor.yaml"] | {"code": f"on {name}", "catalogue": name}
            loaded = load(as_files({"m": minor})["m"], "m.yaml")
            self.assertEqual(loaded.programmes["m.yaml"].programme.catalogue, self.catalogue)

    def test_of_two_catalogues_from_like_files_a_programme_keeps_its_own_and_a_new_one_must_say(self):
        make_university({"catalogue.yaml": catalogue_data()}, name="other")
        minor = university_data()["minor.yaml"]
        files = as_files({"old": minor, "new": minor | {"code": "new"}})
        self.assertFalse(load(files["old"], "m.yaml").programmes["m.yaml"].changed)
        with self.assertRaisesMessage(InputError, 'name "other" or "uni"'):
            load(files["new"], "m.yaml")

    def test_a_path_on_the_server_is_no_catalogue(self):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "courses.yaml")
            path.write_bytes(as_files(university_data())["catalogue.yaml"])
            minor = university_data()["minor.yaml"] | {"catalogue": str(path)}
            with self.assertRaisesMessage(InputError, "is no stored catalogue"):
                load(as_files({"m": minor})["m"], "m.yaml")

    def test_another_admin_may_use_a_catalogue_but_not_change_it(self):
        other = make_admin()
        with self.assertRaises(PermissionDenied):
            make_university({"catalogue.yaml": catalogue_data(CS320={"credits": 9})}, user=other)
        minor = university_data()["minor.yaml"] | {"code": "mine"}
        load(as_files({"m": minor})["m"], "m.yaml", other)
        self.assertEqual((other.programmes.count(), other.catalogues.count()), (1, 0))

    def test_another_university_of_the_same_file_name_does_not_replace_it(self):
        files = {"catalogue.yaml": {"courses": [{"code": "X", "credits": 1}]}}
        with self.assertRaisesMessage(InputError, "has mostly other courses"):
            make_university(files)


class ArchiveTests(TestCase):
    def test_folders_and_litter_are_taken_as_people_zip_them(self):
        files = university_data()
        files["minor.yaml"]["catalogue"] = "../Catalogue.yaml"
        files["minors\\minor.yaml"] = files.pop("minor.yaml")
        packed = {f"Our Uni/{path}": content for path, content in as_files(files).items()}
        packed |= {"__MACOSX/Our Uni/._major.yaml": b"\0\5", "Our Uni/.DS_Store": b"\0", "notes.pdf": b""}
        packed |= {"Our Uni/cases.csv": b"programme,with\nmajor,minor\n", "Our Uni/me.yaml": b"passed: []"}
        content = archive.pack(packed)
        bundle = read_files(files_of(content, "Archive.zip"), "Archive.zip", None, BundleOptions())
        self.assertEqual(bundle.catalogue.name, "our-uni")
        self.assertCountEqual([each.code for each in bundle.programmes.values()], ["major", "minor"])
        self.assertCountEqual(bundle.skipped, ["Our Uni/cases.csv", "Our Uni/me.yaml"])

    def test_a_table_is_a_catalogue_beside_programmes_and_alone_still_a_programme(self):
        table = b"Code,Credits\nA,6\nB,6\n"
        self.assertIsNone(load(table, "catalogue.csv").catalogue)
        loaded = load(
            archive.pack({"minor.csv": b"Catalogue,all.csv\nCode\nA\n", "a/../all.csv": table}), "u.zip"
        )
        self.assertEqual((loaded.catalogue.catalogue.name, list(loaded.programmes)), ("all", ["minor.csv"]))

    def test_the_problems_of_all_files_are_told_and_nothing_is_stored(self):
        files = university_data()
        files["major.yaml"]["max_credits"] = "many"
        files["twin.yaml"] = files["minor.yaml"]
        with self.assertRaises(InputError) as caught:
            load(archive.pack(as_files(files)), "uni.zip")
        self.assertRegex(
            str(caught.exception), r"major.yaml, .*max_credits.*\n.*twin.yaml, code: .*same code"
        )
        self.assertFalse(Catalogue.objects.exists())

    def test_what_cannot_be_unpacked_is_refused_with_its_cause(self):
        squeezed = io.BytesIO()
        with zipfile.ZipFile(squeezed, "w", zipfile.ZIP_BZIP2) as file:
            file.writestr("a.yaml", "code: a")
        two = {name: catalogue_data() for name in ("a/catalogue.yaml", "b/catalogue.yaml")}
        for content, cause in [
            (b"not a zip", "is not a ZIP file"),
            (archive.pack({"a.yaml": b"code: a"})[1:], "or is damaged"),
            (squeezed.getvalue(), "unusual method"),
            (archive.pack({"readme.txt": b""}), "holds no programme"),
            (archive.pack({"a.yaml": b" " * (11 * 2**20)}), "a.yaml: is larger than the limit of 10 MB"),
            (archive.pack({f"{n}.yaml": b"" for n in range(1001)}), "limit of 1,000 files"),
            (archive.pack(as_files(two)), "both catalogues"),
        ]:
            with self.subTest(cause), self.assertRaisesMessage(InputError, cause):
                load(content, "uni.zip")


class CommandTests(TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()), "uni")
        self.folder.mkdir()
        for name, content in as_files(university_data()).items():
            (self.folder / name).write_bytes(content)

    def load(self, *flags):
        output = io.StringIO()
        call_command("load", self.folder, *flags, stdout=output, stderr=io.StringIO())
        return output.getvalue()

    def test_a_folder_is_loaded_once(self):
        admin = make_admin()
        self.assertIn(
            "Catalogue uni: 7 courses, added.\nProgrammes: 2 added", self.load("--admin", admin.email)
        )
        self.assertIn("0 added, 0 updated, 2 unchanged", self.load())
        self.assertEqual((admin.catalogues.count(), admin.programmes.count()), (1, 2))

    def test_a_bad_file_ends_it_with_status_2(self):
        (self.folder / "bad.yaml").write_text("code: [")
        with self.assertRaisesMessage(CommandError, "bad.yaml") as caught:
            self.load()
        self.assertEqual((caught.exception.returncode, Programme.objects.count()), (2, 0))
