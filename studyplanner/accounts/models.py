from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils.translation import gettext_lazy as _


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=User.normalize_username(username or ""))

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=User.normalize_username(email), **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, is_superuser=True, **fields)


class User(AbstractBaseUser):
    """Someone with an account: a student, unless a role says more."""

    email = models.EmailField(
        _("email address"),
        unique=True,
        error_messages={"unique": _("This address already has an account. Sign in, or reset its password.")},
    )
    name = models.CharField(_("name"), max_length=150, blank=True)
    is_active = models.BooleanField(_("may sign in"), default=True)
    is_staff = models.BooleanField(_("programme admin"), default=False)
    is_superuser = models.BooleanField(_("site admin"), default=False)
    is_demo = models.BooleanField(default=False, editable=False)
    subject = models.CharField(max_length=255, unique=True, null=True, blank=True, editable=False)
    """Who this is to the OpenID Connect provider."""
    joined = models.DateTimeField(auto_now_add=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        ordering = ["email"]

    def __str__(self) -> str:
        return self.name or self.email

    @classmethod
    def normalize_username(cls, username: Any) -> Any:
        return super().normalize_username(username).strip().lower()

    @property
    def is_admin(self) -> bool:
        return self.is_staff or self.is_superuser

    def appoint(self) -> None:
        """Give the role of programme admin. Each programme lists who manages it."""
        self.is_staff = True
        self.save(update_fields=["is_staff"])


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
    """How much of one limit somebody has used. The key is a keyed hash, so it names no address."""

    key = models.CharField(max_length=64, primary_key=True)
    used = models.PositiveIntegerField(default=0)
    renews = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"{self.used} until {self.renews}"
