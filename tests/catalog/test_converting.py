"""From published files to a draft."""

import io
import json
import unittest
from email.message import EmailMessage
from pathlib import Path
from tempfile import TemporaryDirectory

from django.core.management import call_command
from django.test import Client
from django.urls import reverse
from django.utils.html import escape

from studyplanner.catalog import store
from studyplanner.catalog.drafting import drafts
from studyplanner.catalog.drafting.editors import editor_for
from studyplanner.catalog.importing.proposal import Proposal
from studyplanner.catalog.importing.published import request_conversion
from studyplanner.catalog.models import Catalogue, Conversion, Draft, Programme, Review, Upload
from studyplanner.catalog.reviewing.doubts import open_doubts, save_answers
from studyplanner.catalog.tasks import prune_reviews
from studyplanner.curriculum.formats import archive
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import run_pending
from tests.catalog.factories import as_files, make_admin, programme_file, university_data
from tests.catalog.pages import text_of
from tests.catalog.published import OPEN, PublishedCase, cards_of, degree, table
from tests.curriculum.converting.pages import invented
from tests.databases import connected_to

OFFER = "Read it as published"


class UploadTests(PublishedCase):
    def test_a_table_and_a_page_become_one_draft_that_students_see_once_it_is_published(self):
        waiting = self.upload(table() | degree())
        self.assertIn("Waiting to start", text_of(waiting))
        preview = self.finished(waiting)
        self.assertIn("Courses7 Programmes1", text_of(preview))
        self.assertFalse(Draft.objects.exists())
        self.press(preview, "Put it into a draft")
        self.assertEqual(self.in_doubt(), OPEN)
        self.assertFalse(Programme.objects.exists() or Catalogue.objects.exists() or Upload.objects.exists())
        self.publish()
        programme = Programme.objects.get()
        self.assertEqual((programme.name, programme.catalogue.name), ("Art, BA", "elm"))
        self.assertEqual(self.in_doubt(), OPEN)
        course = Client().get(reverse("catalog:course", args=[programme.pk, "ART 302"]))
        self.assertIn("As published: Prerequisite: ART 201 or ART 099.", text_of(course))
        self.assertIn("Select one of the following", text_of(Client().get(programme.get_absolute_url())))

    def test_a_page_alone_is_a_programme_with_its_own_courses_in_its_own_seasons(self):
        block = (
            '<div class="courseblock"><p class="courseblocktitle">ART 101. Drawing. 3 Hours.</p>'
            '<p class="courseblockdesc">Lines.</p><p>Terms offered: Fall, Summer</p></div>'
        )
        page = invented.page("<h2>Core</h2>", invented.table("[ART 101] | Drawing | 3"), block)
        self.convert({"art.html": page})
        self.publish()
        rules = store.regulations(Programme.objects.get())
        self.assertIsNone(rules.catalogue)
        self.assertEqual(set(rules.by_code["ART 101"].offered), {"fall", "summer"} & set(rules.seasons))

    def test_a_zip_is_read_without_what_a_browser_saves_beside_a_page(self):
        files = table() | degree() | {"elm-art_files/frame.html": b"<html><body>Advert</body></html>"}
        self.assertIn("Courses7 Programmes1", text_of(self.preview({"elm.zip": archive.pack(files)})))

    def test_published_files_may_be_as_large_as_for_the_command(self):
        rows = [{"code": f"ART {n}", "title": "Art", "credits": 3} for n in range(101, 104)]
        large = {"elm.json": json.dumps(rows).encode() + b" " * (11 * 2**20)}
        for files in (large, {"elm.zip": archive.pack(large)}):
            with self.subTest(list(files)):
                self.assertIn("Courses3", text_of(self.preview(files)))
        self.assertIn("limit of 40 MB", text_of(self.upload({"elm.json": b" " * (41 * 2**20)})))
        self.assertIn("limit of 10 MB", text_of(self.upload({"own.yaml": large["elm.json"]})))

    def test_json_lines_and_pages_saved_as_one_file_are_read_also_in_a_zip(self):
        rows = [{"code": f"ART {n}", "title": "Art", "credits": 3} for n in (101, 102, 103, 301)]
        lines = {"elm.jsonl": "\n".join(map(json.dumps, rows)).encode()}
        message = EmailMessage()
        message.set_content(*degree().values(), "text", "html")
        message.make_related()
        self.assertIn("Courses4 Programmes0", text_of(self.preview(lines)))
        both = archive.pack(lines | {"art.mhtml": message.as_bytes()})
        self.assertIn("Courses4 Programmes1", text_of(self.preview({"elm.zip": both})))

    def test_a_degree_can_be_taken_out_of_the_draft_and_that_can_be_undone(self):
        self.convert(table() | degree() | degree("[ART 201] | Print | 3", "Craft, BA"))
        page = self.open("draft")
        after = self.press(page, "Take it out")
        self.assertIn("changed while you were looking", text_of(self.press(page, "Take it out")))
        self.assertEqual([rules.name for rules in self.editor.bundled], ["Craft, BA"])
        self.press(after, "Undo")
        self.assertEqual(len(self.editor.bundled), 2)
        self.press(self.open("draft"), "Take it out")
        self.publish()
        self.assertEqual(Programme.objects.get().name, "Craft, BA")

    def test_a_catalogues_admin_cannot_edit_anothers_degree_in_its_draft_but_can_take_it_out(self):
        self.convert(table() | degree())
        self.publish()
        self.convert(table() | degree())
        store.add_admin(self.editor.owner, other := make_admin(email="other@example.org"))
        self.client.force_login(other)
        (carried,) = self.editor.bundled_editors
        self.assertEqual(self.open("settings", editor=carried).status_code, 403)
        self.assertNotContains(self.open("readings"), carried.pk)
        self.press(self.open("draft"), "Take it out")
        self.assertIn("Published.", text_of(self.publish()))

    def test_a_catalogue_without_seasons_has_one_tick_for_being_offered(self):
        self.convert(table())
        self.assertIn("Every term", text_of(self.open("edit_course", "ART 099")))
        self.edit("ART 099", offered="every term")
        self.edit("ART 302", offered=None)
        self.edit("ART 101", name="Sketching")
        self.assertEqual([c.code for c in self.editor.rules.courses if c.offered is not None], ["ART 302"])

    def test_a_later_page_joins_the_catalogue_that_has_its_courses_and_leaves_it_as_it_is(self):
        self.convert(table())
        self.publish()
        self.client.force_login(make_admin(email="other@example.org"))
        self.convert(degree())
        self.publish(editor_for(Draft.objects.get()))
        self.assertEqual(Programme.objects.get().catalogue.revision, 1)

    def test_another_admins_catalogue_cannot_be_changed(self):
        self.convert(table())
        self.publish()
        self.client.force_login(make_admin(email="other@example.org"))
        asked = self.press(self.preview(table()), "Preview again", into=self.editor.pk)
        self.assertIn("you are not an admin of", text_of(self.finished(asked)))
        self.assertEqual(self.open("readings").status_code, 403)

    def test_prose_in_our_own_spreadsheet_is_refused_with_the_offer_to_convert_it(self):
        rows = b"Code,Name,Credits,Requires\nA 101,A,3,\nA 201,B,3,A 101 or consent of the instructor\n"
        refused = self.upload({"own.csv": rows})
        self.assertIn("keeps this file from being imported", text_of(refused))
        self.assertIn(f"as it is published: choose “{OFFER}”", text_of(refused))
        self.assertNotIn("studyplanner convert", text_of(refused))
        self.press(self.finished(self.press(refused, OFFER)), "Put it into a draft")
        self.assertRegex(self.rule("A 201"), r"^A 101 or permission")

    def test_our_own_files_start_no_conversion_and_are_offered_none(self):
        broken = university_data(CS101={"credits": "six"})
        for files in (
            {"cs.json": programme_file()},
            {"cs.json": programme_file(max_credits="many")},
            {"uni.zip": archive.pack(as_files(broken))},
            as_files(university_data()),
            {"handbook.pdf": b"%PDF-1.4"},
        ):
            with self.subTest(list(files)):
                self.assertNotIn(OFFER, text_of(self.upload(files)))
                self.assertFalse(Job.objects.exists())

    def test_a_failed_job_names_the_cause_and_runs_again_with_a_named_column(self):
        rows = b"Kennung,Thing,Weight\nalpha,First,3\nbeta,Second,4\n"
        failed = self.finished(self.press(self.preview({"elm.csv": rows}), "Convert again", column_code="Id"))
        self.assertIn('"Id"', text_of(failed))
        self.assertNotIn("Put it into a draft", text_of(failed))
        again = self.press(failed, "Convert again", column_code="Kennung", column_credits="Weight")
        self.press(self.finished(again), "Put it into a draft")
        self.assertEqual({c.code: c.credits for c in self.editor.rules.courses}, {"alpha": 3, "beta": 4})

    def test_a_heading_may_hold_characters_that_a_database_refuses(self):
        rows = [{"co\0de": f"ART {n}", "title\ud800": "Some art", "credits": 3} for n in (101, 102, 103)]
        preview = self.preview({"elm.jsonl": "\n".join(map(json.dumps, rows)).encode()})
        self.assertIn("Courses3", text_of(preview))
        self.assertNotContains(preview, "\0")
        self.assertIn("Null characters", text_of(self.press(preview, "Convert again", column_code="\0")))

    def test_a_cancelled_job_can_be_started_again(self):
        waiting = self.upload(table())
        self.client.post(reverse("jobs:cancel", args=[Job.objects.get().pk]))
        again = self.press(self.finished(waiting), "Preview again")
        self.assertIn("Courses7", text_of(self.finished(again)))

    def test_a_stray_page_or_document_is_left_out_with_a_warning(self):
        strays = {"news.html": b"<html><body><p>News</p></body></html>", "x.pdf": b"%PDF-1.4"}
        preview = self.preview(table() | strays)
        self.assertIn("Courses7", text_of(preview))
        self.assertRegex(text_of(preview), "news.html is left out.*x.pdf is left out")
        self.assertRegex(text_of(self.upload({"x.pdf": strays.pop("x.pdf")})), "x.pdf:? ?[Ii]s a PDF")
        failed = text_of(self.preview(strays))
        self.assertIn("news.html: has no course blocks", failed)
        self.assertNotIn("Name a column", failed)

    def test_a_waiting_upload_shows_its_state_and_can_be_removed(self):
        self.preview({"news.html": b"<html><body><p>News</p></body></html>"})
        self.upload(table())
        home = self.client.get(reverse("catalog:manage_home"))
        self.assertRegex(text_of(home), r"elm.csv\s*Waiting.*news.html\s*Failed")
        self.press(home, "Remove")
        self.assertEqual(Upload.objects.get().name, "news.html")
        self.assertFalse(Job.objects.filter(state__in=Job.ACTIVE).exists())

    def test_confirming_twice_makes_one_draft(self):
        preview = self.preview(table())
        self.press(preview, "Put it into a draft")
        self.assertIn("is imported or has expired", text_of(self.press(preview, "Put it into a draft")))
        self.assertEqual(Draft.objects.count(), 1)

    def test_of_two_drafts_with_one_name_the_second_has_to_take_another(self):
        self.convert(table())
        self.convert(table())
        first, second = map(editor_for, Draft.objects.all())
        self.publish(first)
        refused = self.publish(second)
        self.assertIn("Give this one another name", text_of(refused))
        self.press(refused, "Publish", name="Oak")
        self.assertEqual([each.name for each in Catalogue.objects.all()], ["elm", "oak"])

    def test_a_preview_is_shown_again_if_the_catalogue_was_edited_meanwhile(self):
        self.convert(table())
        preview = self.preview(table(), self.editor)
        self.edit("ART 101", name="Sketching")
        again = self.press(preview, "Put it into a draft")
        self.assertIn("changed since you saw the preview", text_of(again))
        self.press(again, "Put it into a draft")
        self.assertEqual(self.editor.rules.by_code["ART 101"].name, "Sketching")

    def test_files_whose_catalogue_is_deleted_meanwhile_can_become_a_new_one(self):
        self.convert(table())
        self.publish()
        preview = self.preview(table())
        Catalogue.objects.get().delete()
        refused = self.press(preview, "Put it into a draft")
        self.assertIn("Choose again", text_of(refused))
        refused = self.finished(refused)
        self.assertIn("Choose again", text_of(refused))
        self.press(self.finished(self.press(refused, "Preview again")), "Put it into a draft")
        self.assertEqual(self.in_doubt(), OPEN)

    def test_published_text_stays_text(self):
        words, markup = '< 3 & "{{ 7 }}" %(name)s', "<img src=x>"
        preview = self.preview(
            table({"201": (words, 3, f"Prerequisite: ART 101 and ART 102 or ART 103 {words}")})
        )
        self.assertContains(self.press(preview, "Put it into a draft"), escape(words))
        self.edit("ART 201", source=f"{markup} {self.editor.rules.by_code['ART 201'].source}", name=markup)
        self.publish()
        shown = Client().get(reverse("catalog:catalogue_course", args=[self.editor.owner.pk, "ART 201"]))
        for page in (self.open("readings"), shown):
            self.assertContains(page, escape(markup))
            self.assertNotContains(page, markup)

    def test_housekeeping_keeps_only_the_reviews_that_are_in_use(self):
        self.convert(table())
        self.answer("ART 201", "Accept")
        self.publish()
        self.convert(table({"302": None}))
        self.press(self.open("draft"), "Discard")
        prune_reviews()
        self.assertEqual((Review.objects.count(), Conversion.objects.count()), (1, 1))
        self.assertEqual(set(cards_of(self.open("readings"))), {"ART 099", "ART 301"})


class BackupTests(unittest.TestCase):
    """Not Django's own class, whose database is the runner's."""

    def test_a_backup_brings_back_a_review_and_an_upload_that_waits(self):
        def converted():
            upload = Upload.objects.create(user=admin, name="elm", content=b"")
            for name, content in (table() | degree()).items():
                upload.files.create(name=name, content=content)
            request_conversion(upload, {})
            run_pending()
            return Proposal(Upload.objects.get(), {})

        def waiting():
            return [doubt.id for doubt in open_doubts(editor_for(Catalogue.objects.get()))]

        with TemporaryDirectory() as folder, connected_to(f"sqlite:///{folder}/db"):
            call_command("migrate", verbosity=0)
            admin, path = make_admin(), Path(folder, "backup.zip")
            (editor,) = (proposal := converted()).save(proposal.stamp)
            save_answers(editor, [(open_doubts(editor)[0], {})], admin)
            drafts.publish(editor := editor_for(editor.draft), admin, editor.state)
            before, stamp = waiting(), converted().stamp
            call_command("backup", path, stdout=io.StringIO())
            Upload.objects.all().delete()
            Catalogue.objects.update(review=None)
            call_command("restore", path, "--replace", stdout=io.StringIO())
            self.assertEqual((len(before), waiting()), (len(OPEN) - 1, before))
            self.assertEqual(Proposal(Upload.objects.get(), {}).stamp, stamp)
