"""Rate limits, counted in the database so that they hold across processes.

A whole lecture hall can share one address. So a limit on an address is wide, and the narrow ones are on an
account or a session.
"""

import ipaddress
import math
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from studyplanner.accounts.models import Allowance

MINUTE = timedelta(minutes=1)


@dataclass(frozen=True)
class Limit:
    name: str
    most: int
    period: timedelta

    def key(self, who: str) -> str:
        return salted_hmac(self.name, who.encode(errors="replace"), algorithm="sha256").hexdigest()


PLANS_BY_PERSON = Limit("plans by person", 60, MINUTE)
UPLOADS_BY_PERSON = Limit("uploads by person", 60, MINUTE)
UPLOADS_BY_ADDRESS = Limit("uploads by address", 600, MINUTE)
SIGN_INS_BY_ACCOUNT_AND_ADDRESS = Limit("sign-ins by account and address", 10, 10 * MINUTE)
SIGN_INS_BY_ACCOUNT = Limit("sign-ins by account", 100, 60 * MINUTE)
SIGN_INS_BY_ADDRESS = Limit("sign-ins by address", 500, 10 * MINUTE)
SIGN_UPS_BY_ADDRESS = Limit("sign-ups by address", 1000, 60 * MINUTE)
RESETS_BY_ACCOUNT = Limit("resets by account", 5, 60 * MINUTE)
RESETS_BY_ADDRESS = Limit("resets by address", 200, 60 * MINUTE)
CONFIRMATIONS_BY_ACCOUNT = Limit("confirmations by account", 5, 60 * MINUTE)
CONFIRMATIONS_BY_ADDRESS = Limit("confirmations by address", 1000, 60 * MINUTE)

Charge = tuple[Limit, str]


class LimitError(Exception):
    """A rate limit is used up. The middleware answers with status 429 and this reason."""

    def __init__(self, reason: str, seconds: int) -> None:
        super().__init__(reason)
        self.seconds = seconds


def spend_plan_request(request: HttpRequest) -> None:
    by_address = Limit("plans by address", settings.PLANS_PER_MINUTE, MINUTE)
    charges = [*_charges_by_person(request, PLANS_BY_PERSON), (by_address, client_address(request))]
    _spend(charges, _("Too many plans were asked for in a short time."))


def spend_upload(request: HttpRequest) -> None:
    charges = [*_charges_by_person(request, UPLOADS_BY_PERSON), (UPLOADS_BY_ADDRESS, client_address(request))]
    _spend(charges, _("Too many files were sent in a short time."))


def spend_sign_up(request: HttpRequest) -> None:
    _spend(
        [(SIGN_UPS_BY_ADDRESS, client_address(request))], _("Too many accounts were made from your network.")
    )


def spend_reset(request: HttpRequest, email: str) -> None:
    charges = [(RESETS_BY_ACCOUNT, email), (RESETS_BY_ADDRESS, client_address(request))]
    _spend(charges, _("Too many password resets were asked for."))


def spend_confirmation(request: HttpRequest, email: str) -> None:
    charges = [(CONFIRMATIONS_BY_ACCOUNT, email), (CONFIRMATIONS_BY_ADDRESS, client_address(request))]
    _spend(charges, _("Too many confirmation mails were asked for."))


def spend_sign_in(request: HttpRequest, email: str) -> None:
    """Counts an attempt before the password is checked, so that simultaneous guesses all count."""
    _spend(_sign_in_charges(request, email), _("There were too many failed attempts to sign in."))


def refund_sign_in(request: HttpRequest, email: str) -> None:
    for limit, who in _sign_in_charges(request, email):
        Allowance.objects.filter(key=limit.key(who), used__gt=0).update(used=F("used") - 1)


def client_address(request: HttpRequest) -> str:
    """Returns the IP address that the outermost trusted proxy saw. An IPv6 /64 counts as one address."""
    forwarded = [hop.strip() for hop in request.headers.get("X-Forwarded-For", "").split(",") if hop.strip()]
    hops = [*forwarded, request.META.get("REMOTE_ADDR", "")]
    text: str = hops[max(0, len(hops) - 1 - settings.TRUSTED_PROXIES)]
    try:
        address = ipaddress.IPv6Address(text)
    except ValueError:
        return text
    return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))


def _charges_by_person(request: HttpRequest, limit: Limit) -> list[Charge]:
    who = request.user.pk or request.session.session_key
    return [(limit, str(who))] if who else []


def _sign_in_charges(request: HttpRequest, email: str) -> list[Charge]:
    address = client_address(request)
    return [
        (SIGN_INS_BY_ACCOUNT_AND_ADDRESS, f"{email} {address}"),
        (SIGN_INS_BY_ACCOUNT, email),
        (SIGN_INS_BY_ADDRESS, address),
    ]


@transaction.atomic
def _spend(charges: list[Charge], reason: str) -> None:
    """Counts a request against all limits or none, so that a refused one uses up no shared allowance."""
    now = timezone.now()
    for limit, who in charges:
        allowance, _new = Allowance.objects.select_for_update().get_or_create(
            key=limit.key(who), defaults={"renews": now}
        )
        if allowance.renews <= now:
            allowance.used, allowance.renews = 0, now + limit.period
        if allowance.used >= limit.most:
            raise LimitError(reason, math.ceil((allowance.renews - now).total_seconds()))
        allowance.used += 1
        allowance.save()
