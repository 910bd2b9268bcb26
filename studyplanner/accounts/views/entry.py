"""The pages for signing up, signing in and resetting a password."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import PasswordResetForm
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse_lazy
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.generic import FormView

from studyplanner.accounts import addresses, limits
from studyplanner.accounts.forms import NewPasswordForm, SignInForm, SignUpForm
from studyplanner.accounts.mailed_links import ResetForm
from studyplanner.accounts.models import User
from studyplanner.accounts.tokens import revoke_tokens
from studyplanner.accounts.views.confirming import offer_link

PASSWORD_BACKEND = "django.contrib.auth.backends.ModelBackend"


class SignIn(auth_views.LoginView):
    template_name = "accounts/login.html"
    form_class = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(sign_up=settings.SIGN_UP, oidc=bool(settings.OIDC_ISSUER), **kwargs)


@method_decorator(never_cache, name="dispatch")
class SignUp(auth_views.RedirectURLMixin, FormView):  # type: ignore[type-arg]
    template_name = "accounts/signup.html"
    form_class = SignUpForm
    next_page = settings.LOGIN_REDIRECT_URL

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not settings.SIGN_UP:
            return auth_views.redirect_to_login(self.get_success_url())
        return super().dispatch(request, *args, **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        limits.spend_sign_up(request)
        return super().post(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            next=self.get_redirect_url(), oidc=bool(settings.OIDC_ISSUER), **kwargs
        )

    def form_valid(self, form: SignUpForm) -> HttpResponse:
        try:
            user = form.save()
        except IntegrityError:  # A double click sent the form twice.
            form.validate_unique()
            return self.form_invalid(form)
        login(self.request, user, PASSWORD_BACKEND)
        messages.success(self.request, _("Your account is ready."))
        offer_link(self.request, user)
        return super().form_valid(form)


class AskForReset(auth_views.PasswordResetView):
    template_name = "accounts/reset.html"
    form_class = ResetForm
    success_url = reverse_lazy("accounts:reset_sent")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(no_mail=settings.EMAIL_URL.startswith("dummy"), **kwargs)

    def form_valid(self, form: PasswordResetForm) -> HttpResponse:
        limits.spend_reset(self.request, User.normalize_username(form.cleaned_data["email"]))
        return super().form_valid(form)


class ResetSent(auth_views.PasswordResetDoneView):
    template_name = "accounts/reset_sent.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(printed=settings.EMAIL_URL.startswith("console"), **kwargs)


class Reset(auth_views.PasswordResetConfirmView):
    template_name = "accounts/new_password.html"
    form_class = NewPasswordForm
    post_reset_login = True
    post_reset_login_backend = PASSWORD_BACKEND
    success_url = settings.LOGIN_REDIRECT_URL

    def form_valid(self, form: NewPasswordForm) -> HttpResponse:
        if addresses.has_mail_server():
            addresses.confirm(form.user, form.user.address)
        messages.success(self.request, _("Your password is changed, and you are signed in."))
        messages.warning(self.request, revoke_tokens(form.user))
        return super().form_valid(form)
