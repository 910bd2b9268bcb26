"""Asks the OpenID Connect provider who someone is, and checks its answer."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from functools import cache
from typing import Any
from urllib.parse import quote

import jwt
import requests
from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest
from jwt.algorithms import requires_cryptography
from mozilla_django_oidc.auth import OIDCAuthenticationBackend
from mozilla_django_oidc.utils import import_from_settings

from studyplanner.accounts.identities import Identity, account_for
from studyplanner.accounts.models import User

CLOCK_LEEWAY = timedelta(minutes=2)
LONGEST_SUBJECT = 255

_DISCOVERED = {
    "OIDC_OP_AUTHORIZATION_ENDPOINT": "authorization_endpoint",
    "OIDC_OP_TOKEN_ENDPOINT": "token_endpoint",
    "OIDC_OP_USER_ENDPOINT": "userinfo_endpoint",
    "OIDC_OP_JWKS_ENDPOINT": "jwks_uri",
}
_REQUIRED = ("issuer", "authorization_endpoint", "token_endpoint", "jwks_uri")


def setting(name: str, *default: Any) -> Any:
    """Returns a setting for mozilla-django-oidc. Endpoints come from the provider's discovery document."""
    if name in _DISCOVERED:
        return discovery_document(settings.OIDC_ISSUER).get(_DISCOVERED[name])
    return import_from_settings(name, *default)


@cache
def discovery_document(issuer: str) -> dict[str, Any]:
    found = _request_json("GET", f"{issuer.rstrip('/')}/.well-known/openid-configuration")
    if missing := [name for name in _REQUIRED if not found.get(name)]:
        raise SuspiciousOperation(f"The provider's description lacks {', '.join(missing)}.")
    return found


def _request_json(method: str, address: str, **options: Any) -> dict[str, Any]:
    response = requests.request(method, address, timeout=settings.OIDC_TIMEOUT, **options)
    response.raise_for_status()
    if not isinstance(answer := response.json(), dict):
        raise SuspiciousOperation("The provider's answer is no JSON object.")
    return answer


class Backend(ModelBackend):
    """Contacts the provider only during a sign-in, since Django makes a backend for every request."""

    def authenticate(  # type: ignore[override]
        self, request: HttpRequest | None, *, nonce: str, code_verifier: str | None
    ) -> User | None:
        user: User | None = _CodeExchange().authenticate(request, nonce=nonce, code_verifier=code_verifier)
        return user


class _CodeExchange(OIDCAuthenticationBackend):  # type: ignore[misc]
    get_settings = staticmethod(setting)

    @property
    def provider(self) -> dict[str, Any]:
        return discovery_document(settings.OIDC_ISSUER)

    def get_token(self, payload: dict[str, str]) -> dict[str, Any]:
        """Requests the tokens. The library omits the encoding of id and secret in RFC 6749 (2.3.1)."""
        methods = self.provider.get("token_endpoint_auth_methods_supported", ())
        if "client_secret_post" in methods and "client_secret_basic" not in methods:
            return _request_json("POST", self.OIDC_OP_TOKEN_ENDPOINT, data=payload)
        credentials = quote(payload["client_id"], safe=""), quote(payload.pop("client_secret"), safe="")
        return _request_json("POST", self.OIDC_OP_TOKEN_ENDPOINT, data=payload, auth=credentials)

    def verify_token(self, token: str, nonce: str | None = None) -> dict[str, Any]:
        """Verifies an ID token or signed user info (no nonce). The library checks no issuer or audience."""
        header = jwt.get_unverified_header(token)
        if header.get("alg") not in self._algorithms():
            raise SuspiciousOperation("The token is signed with an algorithm that is not expected.")
        for key in self._keys(header):
            with suppress(jwt.InvalidSignatureError, jwt.InvalidKeyError):  # The key is not the signer's.
                claims: dict[str, Any] = jwt.decode(
                    token,
                    key,
                    algorithms=[header["alg"]],
                    issuer=self.provider["issuer"],
                    audience=settings.OIDC_RP_CLIENT_ID,
                    leeway=CLOCK_LEEWAY,
                )
                if nonce is not None and claims.get("nonce") != nonce:
                    raise SuspiciousOperation("The token is for another sign-in.")
                return claims
        raise SuspiciousOperation("No key of the provider has signed the token.")

    def _algorithms(self) -> list[str]:
        """Returns the configured signing algorithm, or else the provider's public-key algorithms."""
        if self.OIDC_RP_SIGN_ALGO:
            return [self.OIDC_RP_SIGN_ALGO]
        offered = self.provider.get("id_token_signing_alg_values_supported", ())
        return ["RS256", *(name for name in offered if name in requires_cryptography)]

    def _keys(self, header: dict[str, Any]) -> Iterator[Any]:
        """Yields the keys that may have signed the token. Neither a token nor a key needs an id."""
        if header["alg"].startswith("HS"):
            yield self.OIDC_RP_CLIENT_SECRET
            return
        wanted = {"use": "sig", "alg": header["alg"], "kid": header.get("kid")}
        for key in _request_json("GET", self.OIDC_OP_JWKS_ENDPOINT).get("keys", ()):
            if all(value is None or key.get(name, value) == value for name, value in wanted.items()):
                with suppress(jwt.PyJWTError):  # The key is of another type.
                    yield jwt.PyJWK(key, header["alg"])

    def get_or_create_user(self, access_token: str, id_token: str, payload: dict[str, Any]) -> User:
        _check_id_token(payload)
        info = self.get_userinfo(access_token, id_token, payload) if self.OIDC_OP_USER_ENDPOINT else payload
        if info.get("sub") != payload["sub"]:
            raise SuspiciousOperation("The token and the user info are about different people.")
        # `email_verified` applies only to the address in the same set of claims.
        source = info if info.get("email") else payload
        email = str(source.get("email") or "")
        verified = any(
            claims.get("email") == email and claims.get("email_verified") in (True, "true")
            for claims in (payload, info)
        )
        name = str(info.get("name") or payload.get("name") or "")
        return account_for(Identity(payload["iss"], payload["sub"], email, verified, name))


def _check_id_token(claims: dict[str, Any]) -> None:
    """Checks what OpenID Connect Core (2 and 3.1.3.7) asks of an ID token but not of signed user info."""
    client, subject = settings.OIDC_RP_CLIENT_ID, claims.get("sub")
    if not (isinstance(subject, str) and 0 < len(subject) <= LONGEST_SUBJECT and subject.isprintable()):
        raise SuspiciousOperation("The token names nobody.")
    if "exp" not in claims or "iat" not in claims:
        raise SuspiciousOperation("The token does not say when it is valid.")
    # A token that others can use too is trusted only where it was issued to this client.
    if claims.get("azp", claims["aud"]) not in (client, [client]):
        raise SuspiciousOperation("The token was issued to another client.")
