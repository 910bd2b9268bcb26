"""Asks the OpenID Connect provider who someone is, and checks its answer."""

from datetime import timedelta
from functools import cache
from typing import Any

import jwt
import requests
from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest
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


def setting(name: str, *default: Any) -> Any:
    """The library's settings, with the endpoints read from the provider's own description."""
    if name in _DISCOVERED:
        return _describe(settings.OIDC_ISSUER)[_DISCOVERED[name]]
    return import_from_settings(name, *default)


@cache
def _describe(issuer: str) -> Any:
    return _fetch(f"{issuer.rstrip('/')}/.well-known/openid-configuration")


def _fetch(address: str) -> Any:
    response = requests.get(address, timeout=settings.OIDC_TIMEOUT)
    response.raise_for_status()
    return response.json()


class Backend(ModelBackend):
    """Django makes a backend for each request. Only a sign-in through the provider may depend on it."""

    def authenticate(  # type: ignore[override]
        self, request: HttpRequest | None, *, nonce: str, code_verifier: str | None
    ) -> User | None:
        user: User | None = _Exchange().authenticate(request, nonce=nonce, code_verifier=code_verifier)
        return user


class _Exchange(OIDCAuthenticationBackend):  # type: ignore[misc]
    get_settings = staticmethod(setting)

    def retrieve_matching_jwk(self, token: str) -> Any:
        """A provider with a single key need not name it, which the library does not expect."""
        if "kid" in jwt.get_unverified_header(token):
            return super().retrieve_matching_jwk(token)
        return jwt.PyJWKSet.from_dict(_fetch(self.OIDC_OP_JWKS_ENDPOINT)).keys[0]

    def _verify_jws(self, payload: str, key: Any) -> dict[str, Any]:
        """The library allows the clocks no leeway, and does not ask whom a token is from and for."""
        return jwt.decode(
            payload,
            key,
            algorithms=[self.OIDC_RP_SIGN_ALGO],
            issuer=_describe(settings.OIDC_ISSUER)["issuer"],
            audience=settings.OIDC_RP_CLIENT_ID,
            leeway=CLOCK_LEEWAY,
        )

    def get_or_create_user(self, access_token: str, id_token: str, payload: dict[str, Any]) -> User:
        _check_id_token(payload)
        info = self.get_userinfo(access_token, id_token, payload)
        if info.get("sub") != payload["sub"]:
            raise SuspiciousOperation("The token and the user info are about different people.")
        # `email_verified` speaks of the address beside it, and of no other.
        source = info if info.get("email") else payload
        email = str(source.get("email") or "")
        verified = any(
            claims.get("email") == email and claims.get("email_verified") in (True, "true")
            for claims in (payload, info)
        )
        name = str(info.get("name") or payload.get("name") or "")
        return account_for(Identity(payload["iss"], payload["sub"], email, verified, name))


def _check_id_token(claims: dict[str, Any]) -> None:
    """What OpenID Connect Core (2 and 3.1.3.7) asks of an ID token but not of signed user info."""
    client, subject = settings.OIDC_RP_CLIENT_ID, claims.get("sub")
    if not (isinstance(subject, str) and 0 < len(subject) <= LONGEST_SUBJECT and subject.isprintable()):
        raise SuspiciousOperation("The token names nobody.")
    if "exp" not in claims or "iat" not in claims:
        raise SuspiciousOperation("The token does not say when it is valid.")
    # A token that others can use too is trusted only where it was issued to this client.
    if claims.get("azp", claims["aud"]) not in (client, [client]):
        raise SuspiciousOperation("The token was issued to another client.")
