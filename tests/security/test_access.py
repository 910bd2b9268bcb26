import json

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, reset_queries, transaction
from django.test import Client, TestCase
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from studyplanner.accounts.tokens import issue_token
from tests.catalog.factories import programme_data
from tests.sample_site import fill_site
from tests.security.routes import ACCESS, ROLES, addresses, routes

# Being refused still counts toward a limit, and as the use of a token.
BOOKKEEPING = ('"accounts_allowance"', '"accounts_apitoken" SET "last_used"')
LOGGED_LOOK = 'INSERT INTO "records_look"'


class AccessTests(TestCase):
    @classmethod
    def setUpTestData(cls):
        cls.site = fill_site()
        cls.addresses = addresses(cls.site)

    def send(self, client, method, name, **options):
        """The answer and what the request wrote, which is then undone."""
        address, cookies = self.addresses[name], dict(client.cookies)
        reset_queries()  # A full log of queries would hide the new ones.
        with transaction.atomic(), CaptureQueriesContext(connection) as queries:
            if method == "GET":
                response = client.get(address, **options)
            elif name in ("api:plans", "api:audit"):
                response = client.post(address, {}, content_type="application/json", **options)
            else:
                file = SimpleUploadedFile("cs.json", json.dumps(programme_data()).encode())
                response = client.post(address, {"file": file}, **options)
            transaction.set_rollback(True)
        client.cookies.clear()
        client.cookies.update(cookies)
        writes = [
            query["sql"] for query in queries if query["sql"].startswith(("INSERT", "UPDATE", "DELETE"))
        ]
        return response, [sql for sql in writes if not any(part in sql for part in BOOKKEEPING)]

    def test_the_table_lists_exactly_the_routes_there_are(self):
        self.assertEqual(set(ACCESS), set(routes()))

    def test_each_role_reaches_what_the_table_allows_and_changes_nothing_else(self):
        for role in ROLES:
            headers = {}
            if role != "visitor":
                user = getattr(self.site, role)
                self.client.force_login(user)
                headers["Authorization"] = f"Bearer {issue_token(user, 'test')}"
            for name in ACCESS:
                with self.subTest(role=role, route=name):
                    self.check_route(name, role, headers)

    def check_route(self, name, role, headers):
        answered = False
        for method in ("GET", "POST"):
            response, writes = self.send(self.client, method, name, headers=headers)
            if response.status_code == 405:
                continue
            answered = True
            allowed = ACCESS[name][method] if isinstance(ACCESS[name], dict) else ACCESS[name]
            sent_to_sign_in = response.get("Location", "").startswith(reverse("accounts:login"))
            refused = sent_to_sign_in or response.status_code in (401, 403, 404)
            self.assertEqual(refused, role not in allowed, f"{method} answered {response.status_code}")
            if refused:
                self.assertEqual(writes, [], method)
            elif method == "GET":
                self.assertEqual([sql for sql in writes if not sql.startswith(LOGGED_LOOK)], [])
        self.assertTrue(answered)

    def test_every_page_refuses_a_post_without_the_csrf_token(self):
        client = Client(enforce_csrf_checks=True)
        client.force_login(self.site.site_admin)
        for name in ACCESS:
            if not name.startswith("api:"):
                with self.subTest(route=name):
                    self.assertTemplateUsed(self.send(client, "POST", name)[0], "403_csrf.html")

    def test_the_api_has_no_csrf_check_so_a_session_opens_nothing_there(self):
        self.client.force_login(self.site.site_admin)
        uploads = [("POST", f"api:{name}") for name in ("programmes", "logs", "roster")]
        for method, name in [*uploads, ("GET", "api:job")]:
            self.assertEqual(self.send(self.client, method, name)[0].status_code, 401)
        self.client.force_login(self.site.owner)
        self.assertEqual(self.client.get(reverse("api:plan", args=[self.site.plan.pk])).status_code, 404)

    def test_an_admin_cannot_reach_another_programmes_rows_through_their_own_address(self):
        self.client.force_login(self.site.other_admin)
        theirs, own = self.site.programme.pk, self.site.other_admin.programmes.get().pk
        for name in (
            "history:delete_log",
            "history:decide",
            "history:discard",
            "history:preview",
            "catalog:preview",
            "records:preview",
        ):
            self.addresses[name] = self.addresses[name].replace(f"/manage/{theirs}/", f"/manage/{own}/")
            response, writes = self.send(self.client, "POST", name)
            self.assertIn(response.status_code, (302, 404), name)
            self.assertEqual(writes, [], name)
