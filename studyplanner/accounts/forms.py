from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.contrib.auth import password_validation
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from studyplanner.accounts import limits
from studyplanner.accounts.addresses import has_mail_server
from studyplanner.accounts.models import ApiToken, User

PASSWORD_HELP = _("At least 8 characters, not only digits, and not a common password.")
CONFIRM_FIRST = _("This address is unconfirmed. Ask its owner to confirm it on their profile first.")
UNCONFIRMED = _(
    "This address is unconfirmed: anyone could have made an account with it. "
    "Ask its owner whether the account is theirs."
)


class SignInForm(auth_forms.AuthenticationForm):
    username = forms.CharField(widget=forms.EmailInput(attrs={"autofocus": True, "autocomplete": "username"}))
    error_messages = {
        **auth_forms.AuthenticationForm.error_messages,
        "invalid_login": _("That address and password do not match an account."),
    }

    def clean(self) -> dict[str, Any]:
        assert self.request is not None
        email = User.normalize_username(self.cleaned_data.get("username", ""))
        limits.spend_sign_in(self.request, email)
        cleaned = super().clean()
        limits.refund_sign_in(self.request, email)
        return cleaned


class SignUpForm(forms.ModelForm):  # type: ignore[type-arg]
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        help_text=PASSWORD_HELP,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
    )

    class Meta:
        model = User
        fields = ["email"]
        widgets = {"email": forms.EmailInput(attrs={"autofocus": True, "autocomplete": "username"})}

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        password_validation.validate_password(password, User(email=self.cleaned_data.get("email", "")))
        return password

    def save(self, commit: bool = True) -> User:
        self.instance.set_password(self.cleaned_data["password"])
        user: User = super().save(commit)
        return user


class NewPasswordForm(auth_forms.SetPasswordForm):  # type: ignore[type-arg]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].help_text = PASSWORD_HELP
        self.fields["new_password2"].help_text = ""


class ChangePasswordForm(NewPasswordForm, auth_forms.PasswordChangeForm):
    keep_tokens = forms.BooleanField(label=_("Keep my API tokens working"), required=False)

    def __init__(self, *args: Any, request: HttpRequest, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.request = request
        if names := ", ".join(token.name for token in self.user.tokens.all()):
            text = _("Otherwise these are revoked, and whatever uses them stops working: %(names)s.")
            self.fields["keep_tokens"].help_text = text % {"names": names}
        else:
            del self.fields["keep_tokens"]

    def clean_old_password(self) -> str:
        """Counts a wrong password as a failed sign-in, since this form could be used to guess it."""
        limits.spend_sign_in(self.request, self.user.address)
        password = super().clean_old_password()
        limits.refund_sign_in(self.request, self.user.address)
        return password


class ProfileForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = User
        fields = ["name"]
        widgets = {"name": forms.TextInput(attrs={"autocomplete": "name"})}


class TokenForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = ApiToken
        fields = ["name"]

    def clean_name(self) -> str:
        """Refuses a name in use, so that tokens can be told apart and a double click makes only one."""
        name: str = self.cleaned_data["name"]
        if self.instance.user.tokens.filter(name=name).exists():
            raise forms.ValidationError(
                _("You already have a token of this name. If you have not copied it, revoke it first.")
            )
        return name


class RoleForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = User
        fields = ["is_active", "is_staff", "is_superuser"]
        help_texts = {
            "is_staff": _("Manages the programmes that list them as an admin, and may make API tokens."),
            "is_superuser": _("Manages every programme and every account."),
        }

    def clean(self) -> None:
        super().clean()
        gains = any(
            self.cleaned_data[role] and not self.initial[role] for role in ("is_staff", "is_superuser")
        )
        if gains and not self.instance.email_confirmed and has_mail_server():
            raise forms.ValidationError(CONFIRM_FIRST)

    @property
    def warning(self) -> object:
        """The warning that a site admin sees before giving a role to an unconfirmed address."""
        if self.instance.email_confirmed or self.errors:
            return ""
        return CONFIRM_FIRST if has_mail_server() else UNCONFIRMED


class AppointForm(forms.Form):
    """Finds the account that is to get a role. The cleaned value of `email` is the `User`."""

    email = forms.EmailField(label=_("Email address"), help_text=_("They need an account on this site."))
    only_confirmed = forms.BooleanField(
        label=_("Only if the address is confirmed"),
        help_text=_(
            "This site sends no mail, so few addresses are confirmed. Untick this if you know the owner."
        ),
        required=False,
        initial=True,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if has_mail_server():
            del self.fields["only_confirmed"]

    def clean_email(self) -> User:
        accounts = User.objects.giving(self.cleaned_data["email"])
        found = accounts.filter(email_confirmed=True) or accounts.filter(is_active=True) or accounts
        if not found:
            raise forms.ValidationError(_("No account has this address. Ask them to sign up first."))
        if len(found) > 1:
            raise forms.ValidationError(
                _("Several accounts give this address, and none has confirmed it. Lock the wrong ones first.")
            )
        return found[0]

    def clean(self) -> None:
        account = self.cleaned_data.get("email")
        if account is None or account.email_confirmed:
            return
        if has_mail_server():
            self.add_error("email", CONFIRM_FIRST)
        elif self.cleaned_data["only_confirmed"]:
            self.add_error("email", UNCONFIRMED)
