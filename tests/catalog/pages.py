"""Fills in a page's form as a browser would."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import TestCase
from django.urls import reverse
from lxml import html

from studyplanner.catalog import store
from studyplanner.catalog.drafting.editors import editor_for
from studyplanner.jobs.queueing import run_pending
from tests.catalog.factories import make_admin, make_programme, make_university


def form_values(response):
    """What the page's last form would send untouched."""
    values = {}
    for name, value in html.fromstring(response.content.decode()).forms[-1].form_values():
        values.setdefault(name, []).append(value)
    return values


def text_of(response):
    main = html.fromstring(response.content.decode()).find(".//main")
    return " ".join(main.text_content().split())


def published(code="cs"):
    return store.regulations(store.find_programme(code))


class EditingCase(TestCase):
    def setUp(self):
        self.programme = make_programme()
        self.client.force_login(make_admin(self.programme))

    @property
    def editor(self):
        return editor_for(type(self.owner).objects.get(pk=self.owner.pk))

    @property
    def owner(self):
        return self.programme

    @property
    def rules(self):
        """The draft's."""
        return self.editor.rules

    def review(self):
        """The draft's page, with its effects worked out."""
        url = reverse("catalog:draft", args=[self.owner.manage_path])
        self.client.post(url)
        run_pending()
        return self.client.get(url)

    def publish(self):
        return self.send(self.open("draft"), publish="")

    def open(self, route, *key):
        return self.client.get(reverse(f"catalog:{route}", args=[self.owner.manage_path, *key]))

    def send(self, page, **values):
        return self.client.post(page.wsgi_request.get_full_path(), form_values(page) | values)

    def preview(self, content, name, *, as_update=False):
        url = (
            reverse("catalog:reupload", args=[self.owner.manage_path])
            if as_update
            else reverse("catalog:upload")
        )
        return self.client.post(url, {"file": SimpleUploadedFile(name, content)}, follow=True)

    def assert_saved(self, response):
        self.assertEqual(response.status_code, 302, response.content and text_of(response))

    def assert_unsaved(self, response, text):
        self.assertIn(text, text_of(response))
        self.assertIsNone(self.editor.draft)


class CatalogueCase(EditingCase):
    def setUp(self):
        self.admin = make_admin()
        self.catalogue = self.programme = make_university(user=self.admin)
        self.client.force_login(self.admin)
