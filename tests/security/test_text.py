"""Walks the whole site while every name and code in it looks like a formula, HTML, SQL and a template."""

import csv
import io
import json
from collections import defaultdict
from urllib.parse import parse_qs, urljoin, urlsplit

from django.test import TestCase
from django.urls import resolve, reverse
from lxml import etree, html

from studyplanner.files import read_table
from tests.sample_site import fill_site
from tests.security.routes import addresses

MARK = """=1+1"'><x-y x-y=1>');DROP TABLE t;--{{7}}%s&"""


class TextTests(TestCase):
    def test_names_stay_text_in_every_page_drawing_and_export(self):
        site = fill_site(MARK)
        self.shown_in = defaultdict(set)
        self.walk(site.site_admin, addresses(site).values())
        for plan in (site.plan, site.draft, site.impossible_plan):
            self.walk(site.owner, [plan.get_absolute_url()], within=plan.get_absolute_url())
        self.walk(site.advisor, [reverse("advising:inbox")], within="/advising/")
        self.walk(site.advisor, [reverse("records:caseload")], within="/advising/students/")
        self.walk(site.owner, [reverse("records:own")], within="/my-record/")
        self.walk(site.owner, [addresses(site)["records:update_plan"]], within="nowhere")
        pages = [reverse("plans:list"), reverse("plans:download_data"), addresses(site)["plans:what_if"]]
        self.walk(site.owner, pages, within="nowhere")
        self.walk(
            site.admin, [reverse("accounts:tokens"), addresses(site)["catalog:preview"]], within="nowhere"
        )

        self.assertGreater(len(self.shown_in["html"]), 40)
        records = "own looks update_plan caseload student roster preview audit"
        self.assertLessEqual({f"records:{name}" for name in records.split()}, self.shown_in["html"])
        self.assertIn("records:export_audit", self.shown_in["csv"])
        self.assertLessEqual({"catalog:graph", "history:paths"}, self.shown_in["svg"])
        self.assertLessEqual(
            {"plans:export", "catalog:download", "history:export_metrics"}, self.shown_in["csv"]
        )
        self.assertLessEqual(
            {"plans:export", "api:programme", "history:export_defaults"}, self.shown_in["json"]
        )
        self.assertEqual(self.shown_in["xml"], {"history:export_log"})

    def walk(self, user, start, within="/"):
        """Follows links, but of addresses that differ only in the values of their query, just one."""
        self.client.force_login(user)
        waiting, seen = list(start), set()
        while waiting:
            address = waiting.pop()
            parts = urlsplit(address)
            shape = (parts.path, frozenset(parse_qs(parts.query)))
            if shape in seen or parts.netloc or parts.path.startswith(("/static/", "/samples/")):
                continue
            seen.add(shape)
            with self.subTest(address=address):
                links = [urljoin(address, link) for link in self.visit(address)]
                waiting += [link for link in links if link.startswith(within)]

    def visit(self, address):
        response = self.client.get(address)
        if response.status_code != 200:
            return []
        route, body = resolve(response.request["PATH_INFO"]).view_name, response.getvalue()
        kind = response["Content-Type"].partition(";")[0].partition("/")[2]
        self.assertNotIn("<x-y", str(response.headers))
        if kind == "html":
            return self.check_page(route, body)
        if kind == "csv":
            for separator in ",;":
                rows = csv.reader(io.StringIO(body.decode("utf-8-sig")), delimiter=separator)
                self.assertEqual([cell for row in rows for cell in row if cell.startswith(("=", "--"))], [])
            texts = [cell for row in read_table(b"sep=,\n" + body, "export").rows for cell in row]
        elif kind == "xml":
            texts = etree.fromstring(body).xpath("//@*")
        elif kind == "json":
            texts = [json.dumps(json.loads(body)).replace('\\"', '"')]
        else:
            self.assertIn("attachment", response["Content-Disposition"])
            return []
        self.note(kind, route, texts)
        return []

    def check_page(self, route, body):
        if not body.strip():
            return []
        page = html.fromstring(body.decode())
        self.assertEqual(page.xpath("//x-y | //*[@x-y]"), [])
        texts = page.xpath("//text()[not(parent::script)] | //@*")
        self.assertEqual([text for text in texts if "&lt;x-y" in text], [], "escaped twice")
        self.note("html", route, texts)
        self.note("svg", route, page.xpath("//svg//text()"))
        return page.xpath("//a/@href | //@hx-get")

    def note(self, kind, route, texts):
        if any(MARK in text for text in texts):
            self.shown_in[kind].add(route)
