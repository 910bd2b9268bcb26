from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils.translation import gettext_lazy as _

LONGEST_ADDRESS = 254


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=User.normalize_username(username or ""))

    def giving(self, address: str) -> "models.QuerySet[User]":
        """Returns the accounts that show this address, as their own or as an unverified claim."""
        address = User.normalize_username(address)
        return self.filter(models.Q(email=address) | models.Q(email=None, claimed_email=address))

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=User.normalize_username(email), **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        """Creates a site admin. The address counts as confirmed, since the site's operator typed it."""
        return self.create_user(email, password, is_superuser=True, **{"email_confirmed": True, **fields})


class User(AbstractBaseUser):
    """A person with an account. One without an admin role is a student."""

    email = models.EmailField(  # noqa: DJ001
        _("email address"),
        unique=True,
        null=True,
        error_messages={"unique": _("This address already has an account. Sign in, or reset its password.")},
    )
    """The account's own address, which no other can have. A university account may lack one."""
    email_confirmed = models.BooleanField(default=False, editable=False)
    claimed_email = models.EmailField(blank=True, editable=False)
    """The provider's unverified address, shown if `email` is empty. It grants and reserves nothing."""
    name = models.CharField(_("name"), max_length=150, blank=True)
    is_active = models.BooleanField(_("may sign in"), default=True)
    is_staff = models.BooleanField(_("programme admin"), default=False)
    is_appointed = models.BooleanField(default=False, editable=False)
    """Whether the role of programme admin came with an appointment, and so ends with the last one."""
    is_superuser = models.BooleanField(_("site admin"), default=False)
    is_demo = models.BooleanField(default=False, editable=False)
    issuer = models.TextField(blank=True, editable=False)
    subject = models.CharField(max_length=255, null=True, blank=True, editable=False)  # noqa: DJ001
    """The person's identifier at the OpenID Connect provider that `issuer` names."""
    joined = models.DateTimeField(auto_now_add=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        ordering = ["email"]
        constraints = [models.UniqueConstraint(fields=["subject", "issuer"], name="one_account_per_subject")]

    def __str__(self) -> str:
        return self.name or self.address

    @classmethod
    def normalize_username(cls, username: Any) -> Any:
        return super().normalize_username(username).strip().lower()

    @property
    def address(self) -> str:
        """The address to show for this account, confirmed or not."""
        return self.email or self.claimed_email

    @property
    def is_admin(self) -> bool:
        return self.is_staff or self.is_superuser

    def get_username(self) -> str:
        return self.address

    def appoint(self) -> None:
        """Gives the role of programme admin, if it is missing. Each programme lists its own admins."""
        self.refresh_from_db(from_queryset=User.objects.select_for_update())
        if not self.is_staff:
            self.is_staff = self.is_appointed = True
            self.save(update_fields=["is_staff", "is_appointed"])


class ApiToken(models.Model):
    """Lets a campus system act as one admin. The secret itself is never stored."""

    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="tokens")
    name = models.CharField(_("what it is for"), max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created = models.DateTimeField(auto_now_add=True)
    last_used = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["created"]

    def __str__(self) -> str:
        return self.name


class Allowance(models.Model):
    """How much of a rate limit someone has used. The key is a keyed hash, so it reveals no address."""

    key = models.CharField(max_length=64, primary_key=True)
    used = models.PositiveIntegerField(default=0)
    renews = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"{self.used} until {self.renews}"
