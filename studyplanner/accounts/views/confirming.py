"""Confirming an address by mail.

The link works only for whoever is signed in to the account. Otherwise the owner of an address, or their mail
scanner, could confirm an account that someone else made with it.
"""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from studyplanner.accounts import addresses, limits
from studyplanner.accounts.mailed_links import send_link
from studyplanner.accounts.models import User
from studyplanner.accounts.roles import signed_in
from studyplanner.jobs.execution import JobError


def offer_link(request: HttpRequest, user: User) -> None:
    """Mails the confirmation link if the address needs one and mail works, and tells the user."""
    if user.email_confirmed or not addresses.has_mail_server():
        return
    try:
        limits.spend_confirmation(request, user.address)
        is_sent = send_link("confirm", user, request.build_absolute_uri("/").rstrip("/"))
    except limits.LimitError as error:
        messages.warning(request, _("%s Ask again on your profile in an hour.") % error)
    except JobError:
        messages.warning(
            request, _("The mail to confirm your address could not be sent. Ask again on your profile later.")
        )
    else:
        text = (
            _("A link to confirm your address is on its way to %s.")
            if is_sent
            else _("The link to confirm your address could not be sent to %s yet. The site will try again.")
        )
        messages.info(request, text % user.address)


@login_required
@require_POST
def send(request: HttpRequest) -> HttpResponse:
    offer_link(request, signed_in(request))
    return redirect("accounts:profile")


@login_required
@never_cache
def confirm(request: HttpRequest, token: str) -> HttpResponse:
    user = signed_in(request)
    valid = addresses.links.check_token(user, token)
    if not (valid and request.method == "POST"):
        return render(request, "accounts/confirm.html", {"valid": valid})
    if addresses.confirm(user, user.address):
        messages.success(request, _("Your address is confirmed."))
    else:
        messages.error(
            request, _("Another account signs in with this address. Reset its password to use or delete it.")
        )
    return redirect("accounts:profile")
