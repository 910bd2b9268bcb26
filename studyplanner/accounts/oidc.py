"""Turns what the OpenID Connect provider says about someone into their account."""

from functools import cache
from typing import Any

import jwt
import requests
from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import SuspiciousOperation
from django.db import transaction
from django.http import HttpRequest
from django.utils.translation import gettext as _
from mozilla_django_oidc.auth import OIDCAuthenticationBackend
from mozilla_django_oidc.utils import import_from_settings

from studyplanner.accounts.models import User

_DISCOVERED = {
    "OIDC_OP_AUTHORIZATION_ENDPOINT": "authorization_endpoint",
    "OIDC_OP_TOKEN_ENDPOINT": "token_endpoint",
    "OIDC_OP_USER_ENDPOINT": "userinfo_endpoint",
    "OIDC_OP_JWKS_ENDPOINT": "jwks_uri",
}


class RefusedError(Exception):
    """The provider knows this person, but they cannot have an account. The message is for them."""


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

    def get_or_create_user(self, access_token: str, id_token: str, payload: dict[str, Any]) -> User:
        # The library checks signature, expiry and nonce, but not whom the token is from and for.
        audience = payload.get("aud")
        if payload.get("iss") != _describe(settings.OIDC_ISSUER)["issuer"]:
            raise SuspiciousOperation("The token is from another issuer.")
        if settings.OIDC_RP_CLIENT_ID not in (audience if isinstance(audience, list) else [audience]):
            raise SuspiciousOperation("The token is for another client.")
        claims = self.get_userinfo(access_token, id_token, payload)
        if not payload.get("sub") or claims.get("sub") != payload["sub"]:
            raise SuspiciousOperation("The token and the user info are about different people.")
        return account_for(payload | claims)


@transaction.atomic
def account_for(claims: dict[str, Any]) -> User:
    """The subject identifies a person. Their address can change, and can later be given to someone else."""
    email = User.normalize_username(str(claims.get("email") or ""))
    verified = claims.get("email_verified") in (True, "true")
    holder = User.objects.filter(email=email).first()
    user = User.objects.filter(subject=claims["sub"]).first()
    if user is None:
        if not email:
            raise RefusedError(_("Your university did not pass on an email address, which an account needs."))
        if holder and (holder.subject or not verified):
            raise RefusedError(_("Another account has your email address. Sign in with its password."))
        user = holder or User.objects.create_user(email)
        # Anyone can sign up with another person's address. This ends their password, sessions and tokens.
        user.set_unusable_password()
        user.tokens.all().delete()
        user.subject = claims["sub"]
    elif email and not holder:
        user.email = email
    user.name = user.name or str(claims.get("name") or "")[:150]
    user.save()
    return user
