"""The review of a conversion."""

from dataclasses import replace

from django.conf import settings
from django.urls import reverse
from django.utils import translation

from studyplanner.catalog import store
from studyplanner.catalog.documents import regulations_from
from studyplanner.catalog.drafting.editing import find_area
from studyplanner.catalog.drafting.editors import editor_for
from studyplanner.catalog.models import Catalogue, Draft, Programme, Upload
from studyplanner.catalog.reviewing import cards
from studyplanner.catalog.reviewing.cards import OTHER, ReviewCard
from studyplanner.catalog.reviewing.doubts import open_doubts
from studyplanner.catalog.reviewing.ordering import enforced_prerequisites
from studyplanner.curriculum.formats import catalogue_from_data
from tests.catalog.pages import text_of
from tests.catalog.published import (
    COURSES,
    OPEN,
    OTHER_READING,
    ROWS,
    PublishedCase,
    cards_of,
    degree,
    forms_of,
    table,
)

GONE = "has been published, discarded or deleted"

PORTFOLIO = "<h2>Portfolio</h2><p>All students are required to complete the portfolio.</p>"


def with_portfolio(title="Art, BA", rows=ROWS):
    return degree(rows, title, PORTFOLIO)


def buttons(card):
    return [button.text for button in card.iter("button")]


class OrderTests(PublishedCase):
    SERIES = {
        "401": ("Show I", 3, "ART 401 must be taken as a sequence with either ART 402 or ART 403."),
        "402": ("Show II", 3, "Prerequisite: ART 401."),
        "403": ("Tour", 3, "Prerequisite: ART 401."),
    }

    def test_accept_never_changes_what_plans_follow(self):
        page = self.convert(table(self.SERIES))
        before = list(map(enforced_prerequisites, self.editor.rules.courses))
        while accepting := [card for card in forms_of(page) if "Accept" in buttons(card)]:
            page = self.press(page, "Accept", accepting)
            self.assertEqual(list(map(enforced_prerequisites, self.editor.rules.courses)), before)
        self.assertNotIn("ART 201", self.in_doubt())

    def test_a_reading_that_closes_a_circle_is_shown_but_cannot_be_picked(self):
        self.convert(
            table(
                {
                    "401": ("Show I", 3, "Prerequisite: ART 101 and ART 102 or ART 402."),
                    "402": ("Show II", 3, "Work."),
                }
            )
        )
        self.edit("ART 102", requires='"ART 401"')
        self.edit("ART 402", requires='"ART 401"')
        before, page = (
            self.rule("ART 401"),
            self.client.get(self.open("readings").wsgi_request.path, {"q": "Show"}),
        )
        card = cards_of(page)["ART 401"]
        self.assertIn("Would be its own prerequisite", card.text_content())
        self.assertNotIn("Pick this one", buttons(card))
        self.assertIn(
            "ART 401 would need itself", text_of(self.answer("ART 401", "Accept", page, choice="1"))
        )
        self.assertEqual(self.rule("ART 401"), before)

    def test_a_courses_cards_stand_together(self):
        unsized = {
            number: (name, "", text) for number, (name, _hours, text) in COURSES.items() if number == "301"
        }
        page = self.convert(
            table(
                unsized | {"150": ("Wood", 3, "Prerequisite: ART 101 unless waived."), "140": ("Ink", "", "")}
            )
        )
        doubts = sorted(open_doubts(self.editor), key=lambda doubt: (doubt.key, doubt.course))
        codes = [card.doubt.course for card in cards.cards_of(self.editor, doubts, grouped=False)]
        self.assertEqual(codes[codes.index("ART 301") + 1], "ART 301")
        self.assertIn("Plans follow this now", text_of(page))

    def test_missing_courses_come_last_and_are_answered_together_only_on_request(self):
        gaps = {"102": ("Colour", 3, "Prerequisite: ART 101 or ART 098.")}
        self.assertEqual(list(cards_of(self.convert(table(gaps) | degree())))[-1], "ART 098")
        self.answer("ART 098", "Pick this one")
        self.assertEqual([c.code for c in self.editor.rules.courses if c.offered == ()], ["ART 099"])

    def test_reasons_are_in_the_readers_language_whoever_uploaded(self):
        reason = "“And” and “or” stand together without brackets."
        with translation.override("de"):
            german = translation.gettext(reason)
        self.convert(table())
        self.assertIn(reason, text_of(self.open("readings")))
        self.client.cookies[settings.LANGUAGE_COOKIE_NAME] = "de"
        page = text_of(self.open("readings"))
        self.assertEqual((german in page, reason in page, "names it" in page), (True, False, False))

    def test_what_is_stored_is_the_same_whoever_uploaded(self):
        for language in ("de", "en"):
            self.client.cookies[settings.LANGUAGE_COOKIE_NAME] = language
            self.preview(table() | with_portfolio())
        first, second = Upload.objects.all()
        self.assertEqual({first.job.language, second.job.language}, {"de", "en"})
        self.assertEqual(first.converted, second.converted)
        for item in first.converted["review"]:
            self.assertNotEqual(item["reasons"]["de"], item["reasons"]["en"])


class DegreeReviewTests(PublishedCase):
    def setUp(self):
        super().setUp()
        self.convert(table() | with_portfolio() | with_portfolio("Craft, BA"))

    def decide(self, editor, label, **values):
        return self.answer("Portfolio", label, self.open("readings", editor=editor), **values)

    def asked(self, editors):
        return [any("portfolio" in doubt.text for doubt in open_doubts(editor)) for editor in editors]

    def published(self):
        return [editor_for(programme) for programme in Programme.objects.all()]

    def test_a_guessed_cap_is_not_called_published(self):
        card = cards_of(self.open("readings", editor=self.editor.bundled_editors[0]))["Art, BA"]
        self.assertIn("were assumed", card.text_content())
        self.assertNotIn("As published", card.text_content())

    def test_the_same_words_are_dropped_from_all_degrees_of_a_draft_in_one_edit(self):
        page = self.decide(self.editor.bundled_editors[0], "Drop the words")
        self.assertEqual([find_area(rules, "Portfolio") for rules in self.editor.bundled], [None, None])
        self.press(page, "Undo")
        self.decide(self.editor.bundled_editors[0], "Keep as a check", elsewhere=None)
        self.assertEqual(self.asked(self.editor.bundled_editors), [False, True])

    def test_published_degrees_are_answered_together_on_request_but_only_ones_own(self):
        self.publish()
        art, craft = self.published()
        page = self.open("readings", editor=art)
        (ticked,) = cards_of(page)["Portfolio"].xpath(".//input[@name='elsewhere' and not(@checked)]/@value")
        craft.programme.admins.clear()
        self.press(self.answer("Portfolio", "Keep", page, elsewhere=ticked), "Undo")
        self.assertFalse(Draft.objects.exists())
        craft.programme.admins.add(self.admin)
        self.assertIn(
            "also in the draft of Craft", text_of(self.answer("Portfolio", "Keep", page, elsewhere=ticked))
        )
        self.assertEqual(self.asked(self.published()), [False, False])

    def test_a_renamed_requirement_is_still_asked_about_also_next_year(self):
        self.publish()
        art = self.published()[0]
        self.press(self.open("edit_requirement", "Portfolio", editor=art), "Save", name="Folder")
        self.publish(art)
        self.convert(with_portfolio(), art)
        self.answer("Folder", "Drop the words", self.open("readings", editor=art))
        self.assertNotIn("portfolio", str(self.published()[0].rules.requirements))

    def test_unpublished_answers_outlast_next_years_files_and_hide_none_of_their_changes(self):
        self.publish()
        art = self.published()[0]
        self.decide(art, "Drop the words")
        self.convert(table() | with_portfolio(rows=ROWS + "> [ART 202] | Glass |"))
        self.assertContains(self.open("draft"), 'disclosure" open')
        self.publish()
        self.publish(art)
        self.convert(with_portfolio(rows=ROWS + "> [ART 202] | Glass |"), art)
        areas = list(self.published()[0].rules.areas())
        self.assertNotIn("Portfolio", [area.name for area in areas])
        self.assertTrue(any("ART 202" in area.courses for area in areas))

    def test_a_kept_check_stays_answered_when_files_are_published_before_the_answer_is(self):
        self.publish()
        self.decide(self.published()[0], "Keep as a check")
        self.convert(table() | with_portfolio())
        self.publish()
        self.assertEqual(self.asked(self.published()), [False, True])


class ReviewTests(PublishedCase):
    def setUp(self):
        super().setUp()
        self.page = self.convert(table() | degree())

    def test_what_a_degree_needs_comes_first_and_like_phrasings_share_a_card(self):
        cards = cards_of(self.page)
        self.assertEqual(list(cards), ["ART 301", "ART 201", "ART 099"])
        self.assertIn("Needed for a degree", cards["ART 301"].text_content())
        self.assertIn("Prerequisite: ART 101 and ART 102 or ART 103.", cards["ART 201"].text_content())
        self.assertIn("(ART 101 and ART 102) or ART 103", cards["ART 201"].text_content())

    def test_one_click_picks_the_other_reading_for_all_that_are_worded_alike(self):
        self.answer("ART 201", "Pick this one")
        self.assertEqual(self.rule("ART 201"), OTHER_READING)
        self.assertEqual(self.rule("ART 202"), "(ART 102 and ART 103) or ART 101")
        self.assertEqual(self.in_doubt(), {"ART 099", "ART 301"})

    def test_one_can_be_accepted_alone_and_undone(self):
        before = self.rule("ART 201")
        page = self.answer("ART 201", "Accept", alike=None)
        self.assertEqual(self.rule("ART 201"), "ART 101 and (ART 102 or ART 103)")
        self.assertEqual(self.in_doubt(), OPEN - {"ART 201"})
        self.press(page, "Undo")
        self.assertEqual((self.rule("ART 201"), self.in_doubt()), (before, OPEN))

    def test_words_that_are_kept_as_a_check_stay_in_the_rule_and_leave_the_review(self):
        self.answer("ART 301", "Keep as a check")
        self.assertIn("check (ART 101 or ART 102, ART 103 recommended)", self.rule("ART 301"))
        self.assertNotIn("ART 301", self.in_doubt())

    def test_a_check_inside_a_choice_is_not_said_to_be_taken_on_trust(self):
        (doubt,) = (each for each in open_doubts(self.editor) if each.course == "ART 301")
        inside = replace(doubt, converted={"any": ["ART 103", {"check": doubt.text}]})
        said = [ReviewCard(self.editor, [each], OTHER).choices[-1].text for each in (doubt, inside)]
        self.assertEqual([text.startswith("Plans") for text in said], [True, False])

    def test_every_choice_settles_its_card_though_a_reading_may_hold_the_check(self):
        self.convert(table({"400": ("Show", 3, "Prerequisite: ART 201 unless waived.")}), self.editor)
        page = self.open("readings")
        for code, card in cards_of(page).items():
            for button in card.xpath(".//button"):
                with self.subTest(code, choice=button.get("value")):
                    after = self.answer(code, button.text, page, choice=button.get("value"))
                    self.assertNotIn(code, cards_of(after))
                    self.press(after, "Undo")

    def test_an_answer_is_stored_as_it_is_remembered(self):
        self.answer("ART 201", "Pick this one")
        self.answer("ART 301", "Accept")
        editor = self.editor
        stored = catalogue_from_data(editor.edit.data, editor.name)[0]
        self.assertEqual(editor.rules.courses, stored.courses)
        self.assertEqual(
            list(editor.bundled), [regulations_from(each, stored) for each in editor.edit.programmes]
        )

    def test_the_editor_settles_a_doubt_and_leads_back_to_the_review(self):
        (link,) = cards_of(self.page)["ART 301"].xpath(".//a[contains(., 'Edit')]/@href")
        back = self.press(self.client.get(link), "Save", requires='"ART 103"')
        self.assertEqual(list(cards_of(back)), ["ART 201", "ART 099"])

    def test_a_programme_is_reviewed_in_its_catalogues_draft_and_on_its_own_afterwards(self):
        self.convert(degree("[ART 101] | Drawing | 3\nA portfolio must be handed in. |"), self.editor)
        (carried,) = self.editor.bundled_editors
        known, page = open_doubts(carried), self.open("readings", editor=carried)
        self.press(page, "Keep as a check")
        left = open_doubts(*self.editor.bundled_editors)
        self.assertEqual(len(left), len(known) - 1)
        self.assertIn(f"{len(OPEN) + len(left)} readings are not reviewed", text_of(self.open("draft")))
        self.publish()
        self.assertEqual(open_doubts(editor_for(Programme.objects.get())), left)

    def test_a_second_tab_keeps_the_first_ones_answers(self):
        self.answer("ART 201", "Pick this one", self.page)
        self.assertIn("settled already", text_of(self.answer("ART 201", "Accept", self.page)))
        self.answer("ART 301", "Accept", self.page)
        self.assertEqual((self.rule("ART 201"), self.rule("ART 301")), (OTHER_READING, "ART 101 or ART 102"))

    def test_a_second_tab_does_not_undo_what_it_has_not_seen(self):
        first = self.answer("ART 301", "Accept")
        self.answer("ART 201", "Accept")
        self.assertIn("changed while you were looking", text_of(self.press(first, "Undo")))
        self.assertEqual(self.in_doubt(), {"ART 099"})

    def test_a_page_from_before_another_conversion_answers_nothing(self):
        self.convert(table(), self.editor)
        self.assertIn("converted anew", text_of(self.answer("ART 201", "Accept", self.page)))
        self.assertEqual(self.in_doubt(), OPEN)

    def test_a_page_left_open_says_that_its_draft_is_published(self):
        self.publish()
        self.assertIn(GONE, text_of(self.answer("ART 201", "Accept", self.page)))
        self.assertFalse(Draft.objects.exists())

    def test_a_page_left_open_says_that_its_draft_is_discarded(self):
        self.press(self.open("draft"), "Discard")
        self.assertIn(GONE, text_of(self.answer("ART 201", "Accept", self.page)))

    def test_a_page_left_open_says_that_its_catalogue_is_deleted(self):
        self.publish()
        page = self.answer("ART 301", "Accept")
        store.delete_programme(Programme.objects.get())
        Catalogue.objects.get().delete()
        self.assertIn(GONE, text_of(self.answer("ART 201", "Accept", page)))

    def test_answers_after_publishing_wait_in_a_draft_and_go_with_it(self):
        self.publish()
        self.answer("ART 201", "Pick this one")
        self.assertNotEqual(self.editor.published, self.editor.rules)
        self.press(self.open("draft"), "Discard")
        self.assertEqual(self.in_doubt(), OPEN)

    def test_a_restored_revision_asks_again_what_was_decided_since(self):
        self.answer("ART 301", "Accept")
        self.publish()
        self.answer("ART 201", "Accept")
        self.answer("ART 099", "Pick this one")
        self.publish()
        self.convert(table({"201": ("Print", 3, "Ink.")}))
        self.publish()
        self.assertEqual(self.in_doubt(), set())
        self.client.post(reverse("catalog:restore", args=[self.editor.pk, 1]))
        self.publish()
        self.assertEqual(self.in_doubt(), OPEN - {"ART 301"})

    def test_restoring_a_catalogue_keeps_the_review_of_a_programme_in_its_draft(self):
        self.publish()
        self.convert(table() | degree("[ART 101] | Drawing | 3\nA portfolio must be handed in. |"))
        before = open_doubts(*self.editor.bundled_editors)
        self.client.post(reverse("catalog:restore", args=[self.editor.pk, 1]))
        self.assertEqual(open_doubts(*self.editor.bundled_editors), before)
        self.assertIn("A portfolio", "".join(doubt.text for doubt in before))
