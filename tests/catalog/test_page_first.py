"""A degree that is published from its page alone, and the files that come after it."""

from django.core.files.uploadedfile import SimpleUploadedFile

from studyplanner.catalog import store
from studyplanner.catalog.drafting.editors import editor_for
from studyplanner.catalog.models import Catalogue, Draft, Programme, Upload
from tests.catalog.pages import text_of
from tests.catalog.published import COURSES, ROWS, PublishedCase, degree, table

ASKED = "Add the pages of these degrees"


class PageFirstTests(PublishedCase):
    def setUp(self):
        super().setUp()
        self.convert(degree())
        self.press(self.open("settings"), "Save", max_credits="9", full_credits="120")
        self.publish()
        self.degree = editor_for(Programme.objects.get())

    def assert_joined(self):
        self.publish(editor_for(Draft.objects.get()))
        rules = store.regulations(Programme.objects.get())
        self.assertEqual((rules.catalogue.name, rules.max_credits), ("elm", 9))
        self.assertEqual(rules.courses, rules.catalogue.courses)
        self.assertEqual([area.name for area in rules.areas() if area.check], [])

    def test_the_credits_with_unlisted_courses_are_among_its_facts(self):
        page = self.client.get(self.degree.programme.get_absolute_url())
        self.assertRegex(text_of(page), r"Credits with unlisted courses\s*120")

    def test_courses_and_page_together_move_it_onto_the_new_catalogue(self):
        self.convert(table() | degree())
        self.assert_joined()

    def test_what_its_rows_did_not_say_comes_from_the_catalogue(self):
        preview = self.preview(table({"101": ("Sketching", "3-4", "Lines.")}) | degree())
        self.assertIn("Decisions and edits kept1 ", text_of(preview))
        self.press(preview, "Put it into a draft")
        self.assert_joined()

    def test_they_do_so_as_its_own_update_too(self):
        self.convert(table() | degree(), self.degree)
        self.assert_joined()

    def test_courses_alone_ask_for_its_page(self):
        self.assertIn("Add a file of courses", text_of(self.open("manage", editor=self.degree)))
        self.assertIn(ASKED, text_of(self.preview(table())))
        Upload.objects.all().delete()
        preview = self.preview(table(), self.degree)
        added = self.finished(self.press(preview, "Add them", file=SimpleUploadedFile(*degree().popitem())))
        self.assertNotIn(ASKED, text_of(added))
        self.press(added, "Put it into a draft")
        self.assert_joined()
        self.assertFalse(Upload.objects.exists())

    def test_its_page_joins_a_catalogue_that_was_published_in_between(self):
        self.convert(table())
        self.publish()
        self.convert(degree(), self.degree)
        self.assert_joined()

    def test_next_years_page_finds_it_though_the_catalogue_has_other_titles(self):
        self.convert(table(dict.fromkeys(COURSES, ("Abbr", 3, ""))) | degree())
        self.assert_joined()
        self.assertIn("art-ba · on the catalogue elm Update", text_of(self.preview(degree())))

    def test_its_unpublished_edits_follow_it_onto_the_catalogue(self):
        self.press(self.open("settings", editor=self.degree), "Save", standard_terms="5")
        self.convert(table() | degree())
        self.publish(editor_for(Draft.objects.get(is_new_catalogue=True)))
        self.assert_joined()
        self.assertEqual(Programme.objects.get().standard_terms, 5)

    def test_a_namesake_with_other_courses_is_another_degree_unless_its_code_is_typed(self):
        preview = self.preview(degree(ROWS.replace("ART", "KUN")))
        self.assertIn("art-ba-2 New", text_of(preview))
        self.assertIn("art-ba Update", text_of(self.press(preview, "Preview again", code="art-ba")))

    def test_one_departments_courses_ask_for_its_page_though_most_of_its_courses_are_others(self):
        rows = "".join(f"[MUS {number}] | Song | 3\n" for number in range(101, 109))
        self.convert(degree(ROWS + rows), self.degree)
        self.publish(self.degree)
        more = {str(number): ("More", 3, "") for number in range(400, 420)}
        self.assertIn(ASKED, text_of(self.preview(table(more))))

    def test_another_universitys_courses_do_not_ask_for_its_page(self):
        other = {name: content.replace(b"ART", b"KUN") for name, content in table().items()}
        self.assertNotIn(ASKED, text_of(self.preview(other)))


class DraftFirstTests(PublishedCase):
    def setUp(self):
        super().setUp()
        self.convert(degree())
        self.press(self.open("settings"), "Save", max_credits="9")

    def test_a_degree_that_is_only_a_draft_moves_into_its_catalogues_with_its_edits(self):
        self.assertIn("Add a file of courses", text_of(self.open("readings")))
        preview = self.preview(table())
        self.assertRegex(text_of(preview), f"{ASKED}.*Art, BA")
        added = self.finished(self.press(preview, "Add them", file=SimpleUploadedFile(*degree().popitem())))
        self.press(added, "Put it into a draft")
        self.publish()
        rules = store.regulations(Programme.objects.get())
        self.assertEqual((rules.catalogue.name, rules.max_credits), ("elm", 9))
        self.assertFalse(Draft.objects.exists())

    def test_its_page_updates_that_draft_and_a_namesakes_does_not(self):
        self.convert(degree(ROWS + "[ART 201] | Print | 3"))
        rules = self.editor.rules
        self.assertEqual((rules.max_credits, "ART 201" in rules.by_code), (9, True))
        self.convert(degree(ROWS.replace("ART", "KUN")))
        self.assertEqual(Draft.objects.count(), 2)


class PagesFirstTests(PublishedCase):
    def test_a_list_of_courses_asks_for_the_pages_of_the_degrees_in_its_draft(self):
        self.convert(degree() | degree("[ART 201] | Print | 3", "Craft, BA"))
        self.assertRegex(text_of(self.preview(table(), self.editor)), f"{ASKED}.*Art, BA.*Craft, BA")

    def test_a_longer_list_of_courses_finds_the_catalogue_that_pages_have_made(self):
        self.convert(degree() | degree("[ART 201] | Print | 3", "Craft, BA"))
        self.publish()
        preview = self.preview(table({str(number): ("More", 3, "") for number in range(400, 420)}))
        self.assertRegex(text_of(preview), f"{ASKED}.*Art, BA.*Craft, BA")
        self.press(preview, "Put it into a draft")
        self.assertEqual(Draft.objects.get().catalogue, Catalogue.objects.get())
