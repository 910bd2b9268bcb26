"""Reads every page of the sample site in both languages."""

import re
from urllib.parse import parse_qs, urljoin, urlsplit

from django.test import TestCase, override_settings
from django.utils import translation
from lxml import html

from tests.sample_site import fill_site
from tests.security.routes import ACCESS, ROLES, addresses

ENGLISH = re.compile(r"\b(the|and|of|is|are|to|for|with|your?|not|terms?|courses?|credits?)\b", re.I)
NAMES = ("Is this wise?", "It is hard.", "Retired a course")
"""What the sample's people wrote."""
SPOKEN = ("aria-label", "title", "placeholder", "alt", "data-confirm", "data-text", "data-copied", "label")
SPOKEN += ("data-new", "data-later")
SYNTAX = "self::script or self::code or self::textarea"
VARYING = (
    "@name='csrfmiddlewaretoken' or @name='token' or @name='reading' or @inputmode='decimal'"
    " or ancestor-or-self::form/button/@value='retry'"
)
"""Tokens, a value whose signature holds the time, a number that is read with either decimal mark, and the
offer to explain in this language."""


class GermanSiteTests(TestCase):
    def test_pages_are_german_and_what_programs_read_stays_the_same(self):
        with override_settings(LANGUAGE_CODE="de"), translation.override("de"):
            site = fill_site()
        self.seen = set()
        for name, address in addresses(site).items():
            if not name.startswith("api:") and (
                roles := [role for role in ROLES[2:] if role in ACCESS[name]]
            ):
                self.client.force_login(getattr(site, roles[0]))
                self.walk(address)
        self.client.force_login(site.owner)
        self.walk(site.draft.get_absolute_url())
        self.walk(site.impossible_plan.get_absolute_url())
        self.assertGreater(len(self.seen), 80)

    def walk(self, address):
        """With the links that open another part of the page, one of each kind."""
        parts = urlsplit(address)
        if (shape := (parts.path, frozenset(parse_qs(parts.query)))) in self.seen:
            return
        self.seen.add(shape)
        if (german := self.read(address, "de")) is None:
            return
        with self.subTest(address=address):
            self.assertEqual(english_in(german), [])
            self.assertEqual(for_programs(german), for_programs(self.read(address, "en")))
        for link in german.xpath("//a/@href"):
            if urlsplit(link := urljoin(address, link)).path == parts.path:
                self.walk(link)

    def read(self, address, language):
        response = self.client.get(address, headers={"Accept-Language": language})
        is_page = response["Content-Type"].startswith("text/html") and response.getvalue().strip()
        return html.fromstring(response.text) if is_page else None


def english_in(page):
    texts = page.xpath(f"//text()[not(parent::*[{SYNTAX}])] | " + " | ".join(f"//@{name}" for name in SPOKEN))
    # The syntax of rules and settings is English, and help texts quote it.
    texts = (re.sub(r"„.*?“|CS101 und \(.*", "", text) for text in texts if not any(n in text for n in NAMES))
    return [text.strip() for text in texts if " " in text.strip() and ENGLISH.search(text)]


def for_programs(page):
    """The numbers in addresses, coordinates, styles, data attributes and the values of forms."""
    return [
        (element.tag, name, re.sub(r"\?question=[^&]*", "", value))
        for element in page.xpath(f"//*[not({VARYING})]")
        for name, value in element.items()
        if name not in SPOKEN and re.search(r"\d", value)
    ]
