"""What OpenID Connect leaves to a provider, against a strict one on a free port."""

import base64
import json
import os
import threading
import time
from contextlib import contextmanager
from unittest import mock
from urllib.parse import parse_qsl, unquote_plus, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from django.contrib.auth import get_user
from django.test import TestCase, override_settings
from django.urls import reverse
from werkzeug import Request, Response
from werkzeug.serving import WSGIRequestHandler, make_server

from studyplanner.accounts import oidc
from studyplanner.accounts.models import User
from tests.accounts.test_oidc import BACKENDS

RSA, OTHER_RSA = (rsa.generate_private_key(65537, 2048) for _ in range(2))
CURVE, EDWARDS = ec.generate_private_key(ec.SECP256R1()), ed25519.Ed25519PrivateKey.generate()
CLIENT, SECRET = "urn:planner", "a+b/c= d%41:ü" * 3


def public(key, algorithm="RS256", **members):
    return jwt.get_algorithm_by_name(algorithm).to_jwk(key.public_key(), as_dict=True) | members


class Provider:
    def __init__(self):
        self.algorithm, self.key, self.header = "RS256", RSA, {"kid": "1"}
        self.keys, self.described, self.claims, self.signed_info = [public(RSA, kid="1")], {}, {}, None
        self.issuer, self.asked = "", {}

    def __call__(self, environ, start_response):
        request = Request(environ)
        answer = getattr(self, request.path.rpartition("/")[2].replace("-", "_"))(request)
        if isinstance(answer, dict):
            answer = Response(json.dumps(answer), mimetype="application/json")
        return answer(environ, start_response)

    def openid_configuration(self, request):
        names = ("authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri")
        description = {name: f"{self.issuer}/{name}" for name in names} | {"issuer": self.issuer}
        description["id_token_signing_alg_values_supported"] = [self.algorithm]
        return {name: value for name, value in (description | self.described).items() if value}

    def jwks_uri(self, request):
        return {"keys": self.keys}

    def token_endpoint(self, request):
        if self.described.get("token_endpoint_auth_methods_supported") == ["client_secret_post"]:
            given = [request.form.get("client_id"), request.form.get("client_secret")]
        else:  # RFC 6749, 2.3.1
            pair = base64.b64decode(request.headers["Authorization"].split()[1]).decode("latin-1")
            given = [unquote_plus(part) for part in pair.split(":", 1)]
        if given != [CLIENT, SECRET]:
            return Response(status=401)
        claims = {"iat": int(time.time()), "exp": int(time.time()) + 60, "nonce": self.asked["nonce"]}
        return {"access_token": "a", "id_token": self.signed(claims | self.claims)}

    def userinfo_endpoint(self, request):
        if self.signed_info is None:
            return {"sub": "s1"}
        return Response(self.signed(self.signed_info), mimetype="application/jwt")

    def signed(self, claims):
        usual = {"iss": self.issuer, "aud": CLIENT, "sub": "s1", "email": "ada@uni.example"}
        return jwt.encode(usual | claims, self.key, self.algorithm, self.header)


@override_settings(OIDC_RP_CLIENT_ID=CLIENT, OIDC_RP_CLIENT_SECRET=SECRET, AUTHENTICATION_BACKENDS=BACKENDS)
class VariantTests(TestCase):
    def setUp(self):
        self.enterContext(mock.patch.dict(os.environ, no_proxy="*"))
        self.enterContext(mock.patch.object(WSGIRequestHandler, "log"))
        self.provider = Provider()
        server = make_server("127.0.0.1", 0, self.provider)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        self.addCleanup(server.shutdown)
        self.provider.issuer = f"http://127.0.0.1:{server.server_port}"
        self.enterContext(override_settings(OIDC_ISSUER=self.provider.issuer))

    def set_out(self):
        oidc.discovery_document.cache_clear()
        there = urlsplit(self.client.get(reverse("accounts:oidc")).url)
        self.provider.asked = dict(parse_qsl(there.query))
        return self.provider.asked.get("state", "")

    @contextmanager
    def provider_with(self, **traits):
        with self.subTest(traits), mock.patch.multiple(self.provider, **traits):
            yield

    def signs_in(self):
        self.client.logout()
        self.client.get(reverse("accounts:oidc_callback"), {"code": "c", "state": self.set_out()})
        return get_user(self.client).is_authenticated

    def test_each_conforming_provider_signs_in(self):
        others = [public(CURVE, "ES256"), public(OTHER_RSA), {"kty": "unheard of"}]
        other_curve = public(ec.generate_private_key(ec.SECP384R1()), "ES384")
        for traits in (
            {"algorithm": "PS256"},
            {
                "algorithm": "ES256",
                "key": CURVE,
                "keys": [public(RSA, kid="1"), public(CURVE, "ES256", kid="1")],
            },
            {"algorithm": "ES256", "key": CURVE, "keys": [other_curve, *others], "header": {}},
            {"algorithm": "EdDSA", "key": EDWARDS, "keys": [public(EDWARDS, "EdDSA", kid="1")]},
            {"keys": [public(RSA)]},
            {"keys": [*others, public(RSA, kid="1")]},
            {"keys": [*others, public(RSA), *others], "header": {}},
            {"described": {"userinfo_endpoint": None}},
            {"described": {"token_endpoint_auth_methods_supported": ["client_secret_post"]}},
            {"signed_info": {}},
        ):
            with self.provider_with(**traits):
                self.assertTrue(self.signs_in())
        self.assertEqual(User.objects.get().address, "ada@uni.example")

    def test_the_query_of_the_authorization_endpoint_is_kept(self):
        self.provider.described = {"authorization_endpoint": f"{self.provider.issuer}/in?p=sign%20in"}
        self.assertTrue(self.signs_in())
        self.assertEqual(
            (self.provider.asked["p"], self.provider.asked["response_type"]), ("sign in", "code")
        )

    def test_a_token_that_the_provider_has_not_vouched_for_is_refused(self):
        for traits in (
            {"key": OTHER_RSA},
            {"keys": [public(RSA, kid="2")]},
            {"keys": [public(RSA, use="enc")]},
            {"keys": [public(RSA, alg="PS256")]},
            {"keys": []},
            {"algorithm": "none", "key": None},
            {"algorithm": "HS256", "key": SECRET},
            {"algorithm": "PS256", "described": {"id_token_signing_alg_values_supported": ["RS256"]}},
            {"claims": {"iss": self.provider.issuer[:-1]}},
            {"claims": {"nonce": "another"}},
            {"signed_info": {"iss": "https://other.example"}},
            {"described": {"token_endpoint": None}},
        ):
            with self.provider_with(**traits), self.assertLogs(level="WARNING"):
                self.assertFalse(self.signs_in())

    def test_an_algorithm_that_the_site_names_is_the_only_one(self):
        with override_settings(OIDC_RP_SIGN_ALGO="PS256"):
            with self.assertLogs(level="WARNING"):
                self.assertFalse(self.signs_in())
            self.provider.algorithm = "PS256"
            self.assertTrue(self.signs_in())

    def test_no_callback_signs_anyone_out_and_an_error_uses_up_its_state(self):
        self.client.force_login(user := User.objects.create_user("bob@uni.example"), BACKENDS[0])
        state, error = self.set_out(), {"error": "access_denied"}
        for query in (error, error | {"state": "?"}, error | {"state": state}, {"code": "c", "state": state}):
            self.client.get(reverse("accounts:oidc_callback"), query)
            self.assertEqual(get_user(self.client), user, query)
