"""The Caddyfile and the gunicorn command of `deploy/`, on loopback and with Caddy's own certificates."""

import http.client
import json
import os
import re
import socket
import ssl
import subprocess
import time
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from studyplanner.accounts.models import User
from studyplanner.accounts.tokens import issue_token
from studyplanner.plans.models import Variant
from tests.catalog.factories import make_admin, make_programme
from tests.faults.base import ClusterTest
from tests.servers import ROOT, Process, binary, free_port

DEPLOY = ROOT / "deploy"
NAMES = ("planner.localhost", "study.localhost", "plan.localhost")
HOSTS = "planner.localhost,study.localhost, .plan.localhost"
PLANS = "/api/v1/programmes/cs/plans"
GUNICORN_OPTIONS = [
    option
    for option in json.loads(re.search(r"^CMD (.*)", (DEPLOY / "Dockerfile").read_text(), re.M)[1])[2:]
    if not option.startswith("--bind")
]


def pieces(content):
    """With no length to go by, the client sends these chunked."""
    return (content[at : at + 50_000] for at in range(0, len(content), 50_000))


class ProxyTests(ClusterTest):
    @classmethod
    def setUpClass(cls):
        binary("caddy")
        super().setUpClass()
        cls.home, cls.tls_port = Path(cls.enterClassContext(TemporaryDirectory())), free_port()

    def setUp(self):
        super().setUp()
        self.programme = make_programme()
        site = self.make_site(
            STUDYPLANNER_PRODUCTION=1,
            STUDYPLANNER_SECRET_KEY="long enough for production " * 2,
            STUDYPLANNER_HOSTS=HOSTS,
            STUDYPLANNER_MAX_UPLOAD_MB=4,
            DATABASE_URL=self.postgres.url,
            REDIS_URL=self.redis.url,
        )
        self._running("web", lambda: site.gunicorn(self.port, *GUNICORN_OPTIONS))
        self._running("proxy", lambda: Process(**self.caddy("run")).wait_for(self.has_certificates))

    def caddy(self, action):
        local = [
            "admin off",
            "default_bind 127.0.0.1",
            f"https_port {self.tls_port}",
            f"http_port {free_port()}",
        ]
        local += ["auto_https disable_redirects", "local_certs", "skip_install_trust"]
        variables = {
            "PATH": os.environ["PATH"],
            "HOME": str(self.home),
            "CADDY_OPTIONS": "\n".join(local),
            "STUDYPLANNER_HOSTS": HOSTS,
            "STUDYPLANNER_UPSTREAM": f"127.0.0.1:{self.port}",
        }
        return {
            "command": ["sh", DEPLOY / "proxy.sh", action, "--config", DEPLOY / "Caddyfile"],
            "env": variables,
        }

    def has_certificates(self):
        with suppress(OSError, StopIteration):
            for name in NAMES:
                self.connect(name).close()
            return True

    def connect(self, name):
        trust = ssl.create_default_context(cafile=next(self.home.rglob("root.crt")))
        connection = http.client.HTTPConnection(name)
        with socket.create_connection(("127.0.0.1", self.tls_port), 60) as plain:
            connection.sock = trust.wrap_socket(plain, server_hostname=name)
        return connection

    def send(self, path, body=None, headers=None, name=NAMES[0]):
        with closing(self.connect(name)) as connection:
            connection.request("GET" if body is None else "POST", path, body, headers or {})
            response = connection.getresponse()
            return response.status, response.read().decode()

    def test_each_host_name_is_served_over_https(self):
        for name in NAMES:
            status, text = self.send("/api/v1/programmes", name=name)
            self.assertEqual((status, json.loads(text)[0]["code"]), (200, "cs"))

    def test_caddy_gives_up_an_idle_connection_before_gunicorn_does(self):
        adapt = self.caddy("adapt")
        config = subprocess.check_output(
            adapt["command"], env=adapt["env"], stderr=subprocess.DEVNULL, text=True
        )
        caddy_seconds = int(re.search(r'"idle_timeout":(\d+)', config)[1]) / 1e9
        self.assertGreater(
            int(re.search(r"--keep-alive=(\d+)", " ".join(GUNICORN_OPTIONS))[1]), caddy_seconds
        )
        with closing(http.client.HTTPConnection("127.0.0.1", self.port)) as direct:
            for pause in (0, 3.5):  # Left to itself, gunicorn closes after two seconds.
                time.sleep(pause)
                direct.request("GET", "/healthz")
                self.assertIn(b"ok", direct.getresponse().read())

    def test_a_chunked_student_is_planned_for_with_their_record(self):
        status, text = self.send(PLANS, pieces(b'{"passed": ["CS101"]}'))
        self.assertEqual(status, 202, text)
        self.assertIn("CS101", json.dumps(Variant.objects.get().student))

    def test_a_chunked_form_is_read(self):
        token = "t" * 32
        form = {"email": "ada@example.org", "password": "purple monkey lamp", "csrfmiddlewaretoken": token}
        headers = {
            "Content-Type": "application/x-www-form-urlencoded",
            "Cookie": f"csrftoken={token}",
            "Origin": f"https://{NAMES[0]}",
        }
        self.assertEqual(self.send("/account/sign-up/", pieces(urlencode(form).encode()), headers)[0], 302)
        self.assertEqual(User.objects.get().email, "ada@example.org")

    def test_a_chunked_upload_arrives_whole_within_its_senders_limit(self):
        admin = {"Authorization": f"Bearer {issue_token(make_admin(self.programme), 'campus')}"}
        for headers, size, status in (({}, 2, 413), (admin, 4, 413), (admin, 3, 202)):
            body = encode_multipart(BOUNDARY, {"file": SimpleUploadedFile("log.csv", b"x" * size * 2**20)})
            answer = self.send(
                "/api/v1/programmes/cs/logs", pieces(body), {"Content-Type": MULTIPART_CONTENT, **headers}
            )
            self.assertEqual(answer[0], status, answer)
        self.assertEqual(bytes(self.programme.uploads.get().content), b"x" * 3 * 2**20)

    def test_a_chunked_body_that_breaks_off_plans_nothing(self):
        head = f"POST {PLANS} HTTP/1.1\r\nHost: {NAMES[0]}\r\nX-Forwarded-Proto: https"
        for rest in ("2\r\n{}\r\n", "9\r\n{}", "2\r\n{}\r\nzz\r\n"):
            with socket.create_connection(("127.0.0.1", self.port), 60) as direct:
                direct.sendall(f"{head}\r\nTransfer-Encoding: chunked\r\n\r\n{rest}".encode())
                direct.shutdown(socket.SHUT_WR)
                self.assertIn(b" 400 ", direct.recv(100))
        self.assertFalse(Variant.objects.exists())
