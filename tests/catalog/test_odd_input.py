"""Whatever an admin types or uploads is refused with a message, or stored so that every page still opens."""

from contextlib import suppress

from django.urls import reverse

from studyplanner.catalog import store
from studyplanner.diagnostics import InputError
from tests.catalog.factories import programme_file
from tests.catalog.pages import EditingCase, form_values

ODD_TEXTS = ("a\x00b", "a\nb", '"', "9" * 400, "1e999", "-0", "%s {{ x }}", "a/../b", "٣")


class OddInputTests(EditingCase):
    def assert_pages_open(self):
        store.regulations_at.cache_clear()
        for page in (("programme",), ("courses",), ("graph",), ("manage",), ("download", "csv")):
            self.assertEqual(self.open(*page).status_code, 200)

    def test_odd_text_in_every_field_of_a_form_is_refused_with_a_message(self):
        for route in (("add_course",), ("edit_requirement", "Core"), ("add_group",), ("settings",)):
            page = self.open(*route)
            for text in ODD_TEXTS:
                with self.subTest(route=route, text=text[:20]):
                    values = dict.fromkeys(page.context["form"].fields, text) | {"offered": [], "parent": ""}
                    self.assertTrue(self.send(page, **values).context["form"].errors)

    def test_odd_codes_and_names_are_refused_or_shown(self):
        for text in (*ODD_TEXTS, "\ud800"):
            courses = [
                {"code": text, "name": text, "credits": 1},
                {"code": "B", "credits": 1, "together": [text]},
            ]
            areas = [{"name": text, "courses": ["*"]}]
            for keys in ({"courses": courses, "requirements": areas}, {"name": text}, {"description": text}):
                with self.subTest(ascii(keys)[:80]):
                    with suppress(InputError):
                        store.import_programme(programme_file(**keys), "cs.json", None)
                    self.assert_pages_open()

    def test_a_form_that_names_no_revision_is_a_bad_request(self):
        url = reverse("catalog:settings", args=[self.programme.pk])
        values = form_values(self.client.get(url)) | {"seen": "x"}
        self.assertEqual(self.client.post(url, values).status_code, 400)
