"""Limits on uploaded files, and rate limits, counted in the database so that they hold across processes.

A whole lecture hall can share one address. So a limit on an address is wide, and the narrow ones are on an
account or a session.
"""

import ipaddress
import math
from datetime import timedelta
from typing import NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from studyplanner.accounts.models import Allowance


class Limit(NamedTuple):
    """Allows at `most` so many requests within so many `minutes`."""

    most: int
    minutes: int


_SIGN_INS = {
    "account and address": Limit(10, minutes=10),
    "account": Limit(100, minutes=60),
    "address": Limit(500, minutes=10),
}


class LimitError(Exception):
    """A rate limit is used up. The middleware answers with status 429 and this reason."""

    def __init__(self, reason: str, seconds: int) -> None:
        super().__init__(reason)
        self.seconds = seconds


def spend_plan_request(request: HttpRequest) -> None:
    limits = {"person": Limit(60, minutes=1), "address": Limit(settings.PLANS_PER_MINUTE, minutes=1)}
    _spend_allowances(
        _limits_by_key(request, "plans", limits), _("Too many plans were asked for in a short time.")
    )


def spend_upload(request: HttpRequest) -> None:
    limits = {"person": Limit(60, minutes=1), "address": Limit(600, minutes=1)}
    _spend_allowances(
        _limits_by_key(request, "uploads", limits), _("Too many files were sent in a short time.")
    )


def spend_sign_up(request: HttpRequest) -> None:
    limits = {"address": Limit(1000, minutes=60)}
    _spend_allowances(
        _limits_by_key(request, "sign-ups", limits), _("Too many accounts were made from your network.")
    )


def spend_reset(request: HttpRequest, email: str) -> None:
    limits = {"account": Limit(5, minutes=60), "address": Limit(200, minutes=60)}
    _spend_allowances(
        _limits_by_key(request, "resets", limits, email), _("Too many password resets were asked for.")
    )


def spend_confirmation(request: HttpRequest, email: str) -> None:
    limits = {"account": Limit(5, minutes=60), "address": Limit(1000, minutes=60)}
    _spend_allowances(
        _limits_by_key(request, "confirmations", limits, email),
        _("Too many confirmation mails were asked for."),
    )


def spend_sign_in(request: HttpRequest, email: str) -> None:
    """Counts an attempt before the password is checked, so that simultaneous guesses all count."""
    reason = _("There were too many failed attempts to sign in.")
    _spend_allowances(_limits_by_key(request, "sign-ins", _SIGN_INS, email), reason)


def refund_sign_in(request: HttpRequest, email: str) -> None:
    for key in _limits_by_key(request, "sign-ins", _SIGN_INS, email):
        Allowance.objects.filter(key=key, used__gt=0).update(used=F("used") - 1)


def check_file_size(most: int, file: UploadedFile) -> None:
    if (file.size or 0) > most:
        raise ValidationError(_("The file is larger than the limit of %d MB.") % (most // 2**20))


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


def _limits_by_key(
    request: HttpRequest, action: str, limits: dict[str, Limit], email: str = ""
) -> dict[str, Limit]:
    """Maps the key of each `Allowance` that the request counts against to its limit.

    `limits` is keyed by what is counted: the `address`, the `account` with this email, both together, or the
    `person`, which is the user or the session. A visitor without a session counts only by address.
    """
    address = client_address(request)
    who = {"account": email, "address": address, "account and address": f"{email} {address}"}
    if "person" in limits and (person := request.user.pk or request.session.session_key):
        who["person"] = str(person)
    return {
        _allowance_key(f"{action} by {per}", who[per]): limit for per, limit in limits.items() if per in who
    }


def _allowance_key(name: str, who: str) -> str:
    return salted_hmac(name, who.encode(errors="replace"), algorithm="sha256").hexdigest()


@transaction.atomic
def _spend_allowances(limits: dict[str, Limit], reason: str) -> None:
    """Counts a request against all limits or none, so that a refused one uses up no shared allowance."""
    now = timezone.now()
    for key, limit in limits.items():
        allowance = Allowance.objects.select_for_update().get_or_create(key=key, defaults={"renews": now})[0]
        if allowance.renews <= now:
            allowance.used, allowance.renews = 0, now + timedelta(minutes=limit.minutes)
        if allowance.used >= limit.most:
            raise LimitError(reason, math.ceil((allowance.renews - now).total_seconds()))
        allowance.used += 1
        allowance.save()
