"""The pages for a user's own name, password and API tokens."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from studyplanner.accounts import addresses
from studyplanner.accounts.forms import ChangePasswordForm, ProfileForm, TokenForm
from studyplanner.accounts.models import ApiToken, User
from studyplanner.accounts.roles import admin_required, signed_in
from studyplanner.accounts.tokens import issue_token, revoke_tokens


@login_required
@never_cache
def profile(request: HttpRequest) -> HttpResponse:
    form = ProfileForm(request.POST or None, instance=signed_in(request))
    if form.is_valid():
        form.instance.save(update_fields=["name"])
        messages.success(request, _("Your name is saved."))
        return redirect("accounts:profile")
    return render(request, "accounts/profile.html", {"form": form, "mail": addresses.has_mail_server()})


class ChangePassword(auth_views.PasswordChangeView):
    template_name = "accounts/change_password.html"
    form_class = ChangePasswordForm
    success_url = reverse_lazy("accounts:profile")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"request": self.request}

    def form_valid(self, form: ChangePasswordForm) -> HttpResponse:
        messages.success(self.request, _("Your password is changed. Other devices are signed out."))
        if form.cleaned_data.get("keep_tokens"):
            messages.info(self.request, _("Your API tokens still work."))
        else:
            messages.warning(self.request, revoke_tokens(form.user))
        return super().form_valid(form)


@admin_required
@never_cache
def tokens(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form, secret = TokenForm(request.POST or None, instance=ApiToken(user=user)), None
    if form.is_bound:
        with transaction.atomic():
            User.objects.select_for_update().get(pk=user.pk)  # The lock serialises a double click.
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
