"""What the environment's variables mean, in processes of their own."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from django.test import SimpleTestCase

from tests.certificates import self_signed
from tests.mail_server import mail_server
from tests.servers import Process, Site, binary, free_port, listens

SETUP = "import django, json; from django.conf import settings; django.setup()"


class SettingsTest(SimpleTestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(TemporaryDirectory()))

    def run_with(self, code, **variables):
        site = Site(
            DJANGO_SETTINGS_MODULE="studyplanner.settings", STUDYPLANNER_DATA=self.folder, **variables
        )
        return site.run("-c", f"{SETUP}; {code}")

    def value(self, expression, imports="pass", **variables):
        done = self.run_with(f"{imports}; print(json.dumps({expression}))", **variables)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)


class DollarTests(SettingsTest):
    def test_values_are_taken_as_they_are(self):
        found = self.value(
            "[str(settings.SECRET_KEY), settings.PSEUDONYM_KEY, settings.OIDC_RP_CLIENT_SECRET]",
            STUDYPLANNER_SECRET_KEY="$2b$one",
            STUDYPLANNER_PSEUDONYM_KEY="$$two",
            STUDYPLANNER_OIDC_CLIENT_SECRET="$three",
        )
        self.assertEqual(found, ["$2b$one", "$$two", "$three"])

    def test_a_value_that_names_a_variable_which_is_set_has_its_value(self):
        found = self.value(
            "[settings.PSEUDONYM_KEY, settings.DATABASES['default']['NAME']]",
            STUDYPLANNER_PSEUDONYM_KEY="$VAULT_KEY",
            VAULT_KEY="the real key",
            DATABASE_URL="$SITE_DATABASE",
            SITE_DATABASE="postgres://localhost/plans",
        )
        self.assertEqual(found, ["the real key", "plans"])

    def test_a_number_that_is_none_is_named(self):
        done = self.run_with("pass", STUDYPLANNER_MAX_UPLOAD_MB="$LIMIT")
        self.assertIn("STUDYPLANNER_MAX_UPLOAD_MB must be a number", done.stderr)

    def test_sessions_signed_with_the_generated_key_outlive_the_upgrade(self):
        imports = "from django.contrib.sessions.backends.db import SessionStore as Store"
        stored = self.value("Store().encode({'visitor': 'v'})", imports)
        read = f"Store().decode({stored!r})"
        self.assertEqual(self.value(read, imports, STUDYPLANNER_SECRET_KEY="$key"), {"visitor": "v"})
        self.assertEqual(self.value(read, imports, STUDYPLANNER_SECRET_KEY="changed"), {})


class TlsTests(SettingsTest):
    def test_smtps_speaks_tls_from_the_start_and_checks_the_certificate(self):
        certificate = self_signed(self.folder / "server.pem")
        send = "from django.core.mail import send_mail; send_mail('Hello', '', None, ['ada@example.org'])"
        with mail_server(certificate) as server:
            url = f"smtps://localhost:{server.port}"
            self.assertIn("CERTIFICATE_VERIFY_FAILED", self.run_with(send, EMAIL_URL=url).stderr)
            self.run_with(send, EMAIL_URL=url, SSL_CERT_FILE=certificate)
        self.assertEqual([mail["Subject"] for mail in server.mails], ["Hello"])

    def test_smtps_on_the_port_of_starttls_keeps_working(self):
        modes = "[settings.EMAIL_USE_TLS, settings.EMAIL_USE_SSL]"
        self.assertEqual(self.value(modes, EMAIL_URL="smtps://localhost:587"), [True, False])

    def test_rediss_needs_a_trusted_certificate_for_its_host(self):
        certificate, port = self_signed(self.folder / "server.pem"), free_port()
        command = [binary("redis-server"), "--bind", "127.0.0.1", "--port", "0", "--tls-port", str(port)]
        command += ["--tls-cert-file", certificate, "--tls-key-file", certificate, "--tls-auth-clients", "no"]
        imports = "from studyplanner.hosting.health import broker_state"
        with Process(command, cwd=self.folder).wait_for(lambda: listens(port)):
            for address, variables, state in (
                (f"localhost:{port}/0", {}, "unreachable"),
                (f"localhost:{port}/0", {"SSL_CERT_FILE": certificate}, "ok"),
                (f"localhost:{port}/0?ssl_ca_certs={certificate}", {}, "ok"),
                (f"127.0.0.1:{port}/0?ssl_ca_certs={certificate}", {}, "unreachable"),
            ):
                with self.subTest(address):
                    found = self.value(
                        "broker_state()", imports, REDIS_URL=f"rediss://{address}", **variables
                    )
                    self.assertEqual(found, state)
