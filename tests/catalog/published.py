"""An invented art school's published files, and a coordinator who uploads and reviews them."""

import csv
import io

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import TestCase
from django.urls import reverse
from lxml import html

from studyplanner.catalog.drafting.editors import editor_for
from studyplanner.catalog.models import Catalogue, Draft
from studyplanner.catalog.reviewing.doubts import open_doubts
from studyplanner.curriculum.formats.rule_text import rule_to_text
from studyplanner.jobs.queueing import run_pending
from tests.catalog.factories import make_admin
from tests.curriculum.converting.pages import invented

COURSES = {
    "101": ("Drawing", 3, "Lines."),
    "102": ("Colour", 3, "Paint."),
    "103": ("Form", 3, "Clay."),
    "201": ("Print", 3, "Ink. Prerequisite: ART 101 and ART 102 or ART 103."),
    "202": ("Glass", 3, "Heat. Prerequisite: ART 102 and ART 103 or ART 101."),
    "301": ("Studio", 3, "Work. Prerequisite: ART 101 or ART 102, ART 103 recommended."),
    "302": ("Murals", 3, "Walls. Prerequisite: ART 201 or ART 099."),
}
ROWS = """
    [ART 101] | Drawing | 3
    [ART 301] | Studio | 3
    Select one of the following: | 3
    > [ART 102] | Colour |
    > [ART 103] | Form |
"""
OPEN = {"ART 099", "ART 201", "ART 202", "ART 301"}
"""The courses that `table` leaves in doubt."""
OTHER_READING = "(ART 101 and ART 102) or ART 103"


def table(changes=None):
    """`changes` holds a course's title, hours and description by its number, or None to drop it."""
    rows = [("ART", number, *course) for number, course in (COURSES | (changes or {})).items() if course]
    text = io.StringIO()
    csv.writer(text).writerows([("Subject", "Number", "Title", "Hours", "Description"), *rows])
    return {"elm.csv": text.getvalue().encode()}


def degree(rows=ROWS, title="Art, BA", more=""):
    content = invented.page("<h2>Core</h2>", invented.table(rows), more, title=title)
    return {f"elm-{title.split(',')[0].lower()}.html": content}


def forms_of(page):
    return html.fromstring(page.content.decode()).xpath("//main//form")


def cards_of(page):
    """The review's cards in order, by the first words of their titles: a course's code."""
    cards = [form for form in forms_of(page) if "reading" in form.classes]
    return {" ".join(card.findtext(".//h2").split()[:2]): card for card in cards}


class PublishedCase(TestCase):
    def setUp(self):
        self.admin = make_admin()
        self.client.force_login(self.admin)

    @property
    def editor(self):
        return editor_for(Catalogue.objects.first() or Draft.objects.get())

    def rule(self, code):
        requires = self.editor.rules.by_code[code].requires
        return rule_to_text(requires).replace('"', "") if requires else ""

    def open(self, route, *key, editor=None):
        return self.client.get(reverse(f"catalog:{route}", args=[(editor or self.editor).pk, *key]))

    def upload(self, files, editor=None):
        url = reverse("catalog:reupload", args=[editor.pk]) if editor else reverse("catalog:upload")
        sent = [SimpleUploadedFile(name, content) for name, content in files.items()]
        return self.client.post(url, {"file": sent}, follow=True)

    def finished(self, page):
        run_pending()
        return self.client.get(page.wsgi_request.get_full_path())

    def preview(self, files, editor=None):
        return self.finished(self.upload(files, editor))

    def press(self, page, label, within=None, **values):
        """Sends the form of the first button with these words. A value of None is left out."""
        buttons = [button for form in within or forms_of(page) for button in form.iter("button")]
        button = next(button for button in buttons if button.text_content().strip().startswith(label))
        form = next(button.iterancestors("form"))
        data = {}
        for name, value in form.form_values():
            data.setdefault(name, []).append(value)
        data |= {button.get("name"): button.get("value", "")} if button.get("name") else {}
        data = {name: value for name, value in (data | values).items() if value is not None}
        return self.client.post(form.get("action") or page.wsgi_request.get_full_path(), data, follow=True)

    def convert(self, files, editor=None, **values):
        """Gives the page of the review."""
        return self.press(self.preview(files, editor), "Put it into a draft", **values)

    def answer(self, code, label, page=None, **values):
        page = page or self.open("readings")
        return self.press(page, label, [cards_of(page)[code]], **values)

    def edit(self, code, editor=None, **values):
        return self.press(self.open("edit_course", code, editor=editor), "Save", **values)

    def publish(self, editor=None):
        return self.press(self.open("draft", editor=editor), "Publish")

    def in_doubt(self):
        return {doubt.course for doubt in open_doubts(self.editor)}
