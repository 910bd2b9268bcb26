from django.db import connection
from django.template.loader import render_to_string
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.plans.support import StudentTest, make_degree, publish_advice


class PageTests(StudentTest):
    def visit_every_page(self, size):
        """The text and the number of queries of each, for a degree of so many compulsory courses."""
        self.client = Client()
        courses = [
            {"code": f"C{n}", "name": f"Course {n}", "credits": 1, "usual_term": 1 + n % 2}
            for n in range(size)
        ]
        self.programme = make_degree(
            code=f"of-{size}", courses=courses, requirements=None, max_credits=size // 2
        )
        publish_advice(self.programme, "C1", "passed:C0")
        self.ask()
        start = reverse("plans:start", args=[self.programme.pk])
        addresses = [
            *("/", start, f"{start}courses/?find_record=course", reverse("plans:list")),
            *(self.url(), f"{self.url()}?course=C1&term=2", f"{self.url()}?to=1&q=course"),
            *(self.url("edit"), self.url("print"), self.url("export", "csv"), self.url("export", "json")),
            self.press("share").context["link"],
            self.press("ask", "term_off", term=1).request["PATH_INFO"],
            self.press("alternatives").request["PATH_INFO"],
        ]
        visits = [self.visit(self.client.get, address) for address in addresses]
        move = {"action": "move", "course": "C1", "term": 2, "to": 1}
        return [
            *visits,
            self.visit(self.client.post, self.url("change"), move, headers={"HX-Request": "true"}),
        ]

    def visit(self, method, *args, **options):
        with CaptureQueriesContext(connection) as queries:
            response = method(*args, **options)
        self.assertEqual(response.status_code, 200)
        return response.content.decode(), len(queries)

    def test_queries_do_not_grow_with_the_courses_and_no_page_has_jargon_or_inline_code(self):
        small, large = self.visit_every_page(6), self.visit_every_page(40)
        self.assertEqual([queries for _, queries in small], [queries for _, queries in large])
        for text, _ in small:
            self.assertNotRegex(text, r"δ|ρ|\bILP\b|MvPOP|<style| style=|<script(?![^>]* src=\"/static/)")

    def test_error_pages_need_no_request(self):
        for name in ("400", "403", "403_csrf", "404", "413", "429", "500"):
            with self.subTest(name):
                self.assertRegex(render_to_string(f"{name}.html"), r"data-reason>\w")

    def test_a_form_without_its_token_says_that_it_has_expired(self):
        response = self.post_form(Client(enforce_csrf_checks=True))
        self.assertContains(response, "This form has expired", status_code=403)
