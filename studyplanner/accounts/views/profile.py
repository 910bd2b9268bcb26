"""A user's own account."""

from django.contrib import messages
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_required
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from studyplanner.accounts import addresses, limits
from studyplanner.accounts.forms import ChangePasswordForm, ProfileForm, TokenForm
from studyplanner.accounts.roles import admin_required, signed_in
from studyplanner.accounts.tokens import issue_token


@login_required
@never_cache
def profile(request: HttpRequest) -> HttpResponse:
    form = ProfileForm(request.POST or None, instance=signed_in(request))
    if form.is_valid():
        form.instance.save(update_fields=["name"])
        messages.success(request, _("Your name is saved."))
        return redirect("accounts:profile")
    return render(request, "accounts/profile.html", {"form": form, "mail": addresses.has_mail_server()})


class ChangePassword(SuccessMessageMixin, auth_views.PasswordChangeView):  # type: ignore[type-arg]
    template_name = "accounts/change_password.html"
    form_class = ChangePasswordForm
    success_url = reverse_lazy("accounts:profile")
    success_message = gettext_lazy("Your password is changed. Other devices are signed out.")

    def post(self, request: HttpRequest, *args: str, **kwargs: object) -> HttpResponse:
        # The form asks for the old password, so it could be used to guess it.
        limits.spend_sign_in(request, signed_in(request).address)
        return super().post(request, *args, **kwargs)


@admin_required
@never_cache
def tokens(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form, secret = TokenForm(request.POST or None), None
    if form.is_valid():
        form, secret = TokenForm(), issue_token(user, form.cleaned_data["name"])
    return render(
        request, "accounts/tokens.html", {"form": form, "secret": secret, "tokens": user.tokens.all()}
    )


@admin_required
@require_POST
def revoke_token(request: HttpRequest, token_id: int) -> HttpResponse:
    get_object_or_404(signed_in(request).tokens, pk=token_id).delete()
    messages.success(request, _("The token no longer works."))
    return redirect("accounts:tokens")
