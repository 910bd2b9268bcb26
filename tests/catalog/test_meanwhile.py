"""A draft that waits while other things are published."""

from dataclasses import replace
from datetime import timedelta
from importlib import import_module
from unittest import mock

from django.apps import apps
from django.urls import reverse
from django.utils import timezone

from studyplanner.catalog import store, tasks
from studyplanner.catalog.drafting import drafts
from studyplanner.catalog.models import Draft, Edit, Programme, Snapshot
from studyplanner.curriculum.formats import archive, student_from_data
from studyplanner.history import services
from studyplanner.plans.asking.searches import request_plan
from tests.catalog.factories import (
    as_files,
    catalogue_data,
    make_programme,
    make_university,
    programme_data,
    programme_file,
    university_data,
)
from tests.catalog.pages import CatalogueCase, EditingCase, published, text_of
from tests.catalog.test_effects import simulated_log

WARNING = "Publishing overrules"


class ProgrammeTests(EditingCase):
    def start_next_version(self):
        self.assert_saved(self.send(self.open("next_version"), version="2030"))
        self.programme = Draft.objects.get()

    def test_what_both_have_changed_is_named_also_after_many_further_edits(self):
        self.send(self.open("settings"), max_credits="15")
        make_programme(max_credits=18, description="New")
        with mock.patch.object(drafts, "EDITS_KEPT", 2):
            for credits in "789":
                self.send(self.open("edit_course", "CS310"), credits=credits)
        page = text_of(self.review())
        self.assertRegex(page, f"{WARNING}.*Most credits in a term: 18 → 15.*Publish anyway")
        self.assertNotIn("Description", page)
        self.send(self.open("settings"), max_credits="18")
        self.assertNotIn(WARNING, text_of(self.open("draft")))

    def test_a_draft_that_cannot_be_merged_names_all_that_it_undoes(self):
        self.assert_saved(self.send(self.open("remove_course", "CS320")))
        courses = programme_data()["courses"]
        courses[3]["requires"] = ["CS320"]
        make_programme(courses=courses, max_credits=18)
        self.assertRegex(text_of(self.open("draft")), f"{WARNING}.*18 → 12.*CS320 → CS201.*What changes")

    def test_a_renamed_requirement_that_takes_up_a_correction_overrules_nothing(self):
        self.send(self.open("edit_requirement", "Electives"), name="Options")
        core, electives = programme_data()["requirements"]
        make_programme(requirements=[core, electives | {"min_credits": 12}])
        self.assertEqual((self.rules.requirements[1].min_credits, self.editor.overruled), (12, []))

    def test_a_file_of_hundreds_of_changes_is_merged_too(self):
        courses = programme_data()["courses"] + [{"code": f"X{n}", "credits": 1} for n in range(300)]
        self.send(self.preview(programme_file(courses=courses), "cs.json"), confirmed="")
        make_programme(max_credits=18)
        self.publish()
        self.assertEqual((published().max_credits, len(published().courses)), (18, 306))

    def test_the_revision_that_a_draft_began_from_is_not_pruned(self):
        self.send(self.open("edit_course", "CS310"), credits="9")
        make_programme(max_credits=18)
        Snapshot.objects.update(created=timezone.now() - timedelta(days=40))
        with mock.patch.object(tasks, "REVISIONS_KEPT", 1):
            tasks.prune_snapshots()
        store.regulations_at.cache_clear()
        self.assertEqual((self.rules.max_credits, self.rules.by_code["CS310"].credits), (18, 9))

    def test_the_next_version_takes_up_corrections_of_the_last(self):
        self.start_next_version()
        self.send(self.open("edit_course", "CS310"), credits="9")
        form = self.open("settings")
        make_programme(max_credits=18)
        self.assert_saved(self.send(form, description="Next"))
        self.publish()
        new = published()
        self.assertEqual(
            (new.version, new.max_credits, new.description, new.by_code["CS310"].credits),
            ("2030", 18, "Next", 9),
        )

    def test_so_does_one_that_an_earlier_release_began(self):
        self.start_next_version()
        Edit.objects.update(base=None, origins={})
        make_programme(max_credits=18)
        import_module("studyplanner.catalog.migrations.0007_draft_origins").find_origins(apps, None)
        self.assertEqual((self.rules.version, self.rules.max_credits), ("2030", 18))

    def test_a_version_that_was_published_meanwhile_is_not_displaced_unseen(self):
        self.start_next_version()
        page = self.review()
        make_programme(version="2031")
        self.send(page, publish="")
        self.assertEqual(published().version, "2031")
        self.assertRegex(text_of(self.review()), r"now get Computer Science \(2031\).*Publish anyway")

    def test_the_next_version_keeps_the_code(self):
        self.start_next_version()
        self.assertIn("keeps the code “cs”", text_of(self.send(self.open("identity"), code="other")))
        self.assert_saved(self.send(self.open("identity"), version="2031"))
        edit = self.editor.edit
        edit.data, edit.pk, edit.number = edit.data | {"code": "other"}, None, 9
        edit.save()
        self.assertIn("keeps the code “cs”", text_of(self.client.get(self.publish().url)))
        self.assertEqual(Programme.objects.count(), 1)

    def test_a_programme_from_nothing_cannot_take_a_code_in_use_at_any_step(self):
        page, keys = self.client.get(reverse("catalog:new_programme")), {"seasons": "a", "max_credits": "6"}
        for code, version in (("cs", ""), ("cs", "2"), ("CS", "2")):
            refused = self.send(page, code=code, version=version, name="X", **keys)
            self.assertIn("Computer Science has the code “cs”", text_of(refused))
        self.send(self.preview(programme_file(code="art", version="2"), "art.json"), confirmed="draft")
        self.programme = Draft.objects.get()
        self.assertIn("has the code “cs”", text_of(self.send(self.open("identity"), code="cs")))
        store.add_admin(art := make_programme(code="art", name="Art"), self.programme.owner)
        self.assertIn("Art has the code “art”", text_of(self.open("draft")))
        self.publish()
        self.assertEqual(store.find_programme("art"), art)

    def test_restoring_asks_before_it_replaces_edits_and_the_history_does_not_name_them(self):
        make_programme(max_credits=18)
        self.send(self.open("edit_course", "CS310"), name="Translators")
        question = self.client.post(reverse("catalog:restore", args=[self.programme.pk, 1]))
        self.assertIn("Changed CS310 Translators", text_of(question))
        self.assertNotIn("while you were looking", text_of(question))
        self.send(self.open("edit_course", "CS320"), name="Stores")
        question = self.send(question)
        self.assertRegex(text_of(question), "changed while you were looking.*Changed CS320 Stores")
        self.assert_saved(self.send(question))
        self.assertIn("Changed CS320 Stores Replaced", text_of(self.open("draft")))
        self.assertNotIn(WARNING, text_of(self.open("draft")))
        self.publish()
        self.assertEqual(store.find_programme("cs").snapshot.summary, "Restored revision 1")

    def test_the_history_does_not_name_edits_that_an_upload_replaced(self):
        self.send(self.open("edit_course", "CS310"), name="Translators")
        self.send(self.preview(programme_file(max_credits=18), "cs.json"), confirmed="")
        self.publish()
        self.assertEqual(store.find_programme("cs").snapshot.summary, "Imported cs.json")

    def test_a_table_lists_the_edits_that_it_replaces(self):
        self.send(self.open("edit_course", "CS310"), name="Translators")
        table = "Code,Credits\n" + "".join(f"{code},6\n" for code in published().by_code)
        page = text_of(self.preview(table.encode(), "cs.csv", as_update=True))
        self.assertRegex(page, "replaces these edits.*Changed CS310 Translators.*Replace the draft")
        self.assertNotIn("The rest stays", page)

    def test_a_version_has_one_draft(self):
        form = self.open("next_version")
        self.start_next_version()
        self.assertIn("has a draft already", text_of(self.send(form, version="2030")))
        preview = self.preview(programme_file(version="2030", max_credits=18), "cs.json")
        self.assertRegex(text_of(preview), "replaces these edits.*Began from")
        self.send(preview, confirmed="")
        self.assertEqual((Draft.objects.count(), self.rules.max_credits), (1, 18))

    def test_an_upload_warns_of_a_code_that_differs_only_in_case(self):
        page = self.preview(programme_file(code="CS"), "cs.json")
        self.assertIn("Computer Science has the code “cs”", text_of(page))

    def test_a_delete_page_asks_again_when_more_would_go(self):
        page = self.open("delete")
        request_plan(self.programme, student_from_data({}, published()))
        page = self.send(page, code="cs")
        self.assertRegex(text_of(page), "Saved plans ?1.*has changed since you opened")
        self.assert_saved(self.send(page, code="cs"))
        self.assertNotIn("the plan", text_of(self.client.get(page.wsgi_request.path)))

    def test_a_name_with_a_full_stop_ends_a_sentence_with_one(self):
        make_programme(name="B.Sc.")
        page = self.preview(programme_file(), "cs.json")
        self.assertIn("draft of B.Sc. You", text_of(page))
        page = self.client.get(self.send(self.open("edit_course", "CS310"), name="Etc.").url)
        self.assertRegex(text_of(page), r"Changed CS310 Etc\.(?!\.)")


class ZipTests(CatalogueCase):
    def files(self, **major):
        files = university_data()
        files["major.yaml"] |= major
        return files

    def upload(self, **major):
        preview = self.preview(archive.pack(as_files(self.files(**major))), "uni.zip")
        self.assert_saved(self.send(preview, confirmed=""))
        return preview

    def test_an_edit_of_one_of_its_programmes_is_kept_or_named(self):
        self.upload(max_credits=15, standard_terms=4)
        make_university(self.files(max_credits=18, description="Corrected"))
        self.assertRegex(text_of(self.open("draft")), f"{WARNING}.*Major: Most credits in a term: 18 → 15")
        self.publish()
        major = published("major")
        self.assertEqual((major.max_credits, major.standard_terms, major.description), (15, 4, "Corrected"))

    def test_a_programmes_draft_and_next_version_get_a_course_back_with_the_catalogue(self):
        before = published("major").by_code["CS400"]
        make_university({"catalogue.yaml": catalogue_data(CS400=None)})
        self.programme = major = store.find_programme("major")
        self.send(self.open("settings"), max_credits="15")
        self.send(self.open("next_version"), version="2030")
        self.programme = Draft.objects.get(predecessor=major)
        self.publish()
        make_university({"catalogue.yaml": catalogue_data()})
        self.programme = major
        self.assertEqual([rules.by_code["CS400"] for rules in (published("major"), self.rules)], [before] * 2)
        self.assertEqual(
            ([change.key for change in self.editor.changes], self.editor.overruled), (["max_credits"], [])
        )

    def test_a_programme_that_took_the_code_meanwhile_is_not_replaced_unseen(self):
        self.upload(code="art", name="Art")
        store.add_admin(make_programme(code="art", name="Fine Art"), self.admin)
        self.assertRegex(text_of(self.open("draft")), f"{WARNING}.*Name: Fine Art → Art")

    def test_a_new_version_is_shown_as_one_and_gets_history_and_corrections(self):
        old = store.find_programme("major")
        services.add_log(old, simulated_log(all=(12, {"2023.1": ["CS101"]})), "log.csv")
        preview = self.upload(version="2030", max_credits=15)
        make_university(self.files(description="Corrected"))
        for page in (preview, self.open("draft")):
            self.assertRegex(text_of(page), "New version.*Most credits in a term 12 →becomes 15")
            self.assertNotIn("The rules are the same", text_of(page))
        self.publish()
        new = store.find_programme("major")
        self.assertEqual((new.version, new.description, new.logs.count()), ("2030", "Corrected", 1))
        self.assertEqual(new.history.key, old.history.key)

    def test_an_edit_of_a_dropped_course_outlasts_its_return(self):
        before = published("major").by_code["CS400"]
        make_university({"catalogue.yaml": catalogue_data(CS400=None)})
        self.programme = store.find_programme("major")
        self.assert_saved(self.send(self.open("edit_course", "CS400"), usual_term="3"))
        make_university({"catalogue.yaml": catalogue_data()})
        self.publish()
        self.assertEqual(published("major").by_code["CS400"], replace(before, usual_term=3))

    def test_a_deleted_version_leaves_the_draft_and_overrules_nothing_if_it_is_put_back(self):
        old = store.find_programme("major")
        make_university(self.files(version="2030", max_credits=18))
        self.upload(max_credits=15)
        page = self.client.get(reverse("catalog:delete", args=[old.pk]))
        self.assertIn("Its update in the draft of the catalogue uni", text_of(page))
        self.assert_saved(self.send(page, code="major"))
        self.assertEqual(self.editor.bundled, ())
        self.assertIn("Took Major out of the draft", text_of(self.open("draft")))
        self.send(self.open("draft"), undo="")
        self.assertNotIn(WARNING, text_of(self.open("draft")))
