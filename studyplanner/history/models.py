"""A programme's logs, the defaults under review, and every set of defaults that was ever published."""

import secrets
import uuid
from decimal import Decimal
from typing import Any, Literal, cast

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog.models import Programme
from studyplanner.curriculum import defaults as curriculum
from studyplanner.jobs.models import Job

NAME_LENGTH = 200
MAX_RHO = 1000
ABANDONED_AFTER_HOURS = 2


def new_key() -> str:
    return secrets.token_hex(32)


class History(models.Model):
    """The state of one programme's logs. Writers lock this row, so their changes follow one another."""

    programme = models.OneToOneField(Programme, models.CASCADE, primary_key=True, related_name="history")
    key = models.CharField(max_length=64, default=new_key)
    """The secret for hashing student ids. It is stored so that a new SECRET_KEY changes no pseudonym."""
    choices = models.JSONField(default=dict)
    """The choices with which the last log was read. The next upload starts from them."""
    draft = models.PositiveIntegerField(default=0)
    """A counter that rises with every change to the advice that would be published."""
    job = models.ForeignKey(Job, models.SET_NULL, null=True)
    """The latest job that reads or mines a log of this programme."""

    def __str__(self) -> str:
        return str(self.programme)


class Upload(models.Model):
    """A raw file, kept only until it is imported, discarded or abandoned."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    programme = models.ForeignKey(Programme, models.CASCADE, related_name="uploads")
    name = models.CharField(max_length=NAME_LENGTH)
    content = models.BinaryField()
    choices = models.JSONField(default=dict)
    preview = models.JSONField(null=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    touched = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["touched"]

    def __str__(self) -> str:
        return self.name


class Log(models.Model):
    """The cleaned rows of one file, in one packed value: mining only ever reads them all."""

    programme = models.ForeignKey(Programme, models.CASCADE, related_name="logs")
    name = models.CharField(max_length=NAME_LENGTH)
    digest = models.CharField(max_length=64)
    key_check = models.CharField(max_length=64)
    """A digest of the hashing key, which tells whether a later file's ids are hashed with the same one."""
    rows = models.BinaryField()
    terms = models.JSONField()
    calendar = models.BooleanField()
    report = models.JSONField()
    simulated = models.BooleanField(default=False)
    created = models.DateTimeField(auto_now_add=True)
    first_imported = models.DateTimeField(default=timezone.now)
    """When the file first came into any version of the degree. Copies and repeated imports keep it."""

    class Meta:
        ordering = ["id"]
        verbose_name_plural = _("logs of past students")
        constraints = [models.UniqueConstraint(fields=["programme", "digest"], name="one_log_per_file")]

    def __str__(self) -> str:
        return self.name

    @property
    def holder(self) -> str:
        """Names the log's programme with its code, since copies of a programme often share a name."""
        return f"{self.programme.code} · {self.programme}"


class MiningRun(models.Model):
    """What the latest mining found, apart from the defaults."""

    programme = models.OneToOneField(Programme, models.CASCADE, primary_key=True, related_name="mining_run")
    revision = models.PositiveIntegerField()
    """The revision of the programme that was mined."""
    logs = models.JSONField()
    """The ids of the logs that were mined."""
    findings = models.JSONField()
    simulated = models.BooleanField()
    created = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return str(self.programme)


class Default(models.Model):
    """A default of the draft. Mining renews its figures and leaves the admin's decisions alone."""

    class Kind(models.TextChoices):
        OUTCOME = "outcome", _("From results")
        HABIT = "habit", _("Habit")
        MANUAL = "manual", _("Added by hand")

    class Decision(models.TextChoices):
        OPEN = "open", _("Not reviewed")
        ACCEPTED = "accepted", _("Accepted")
        REJECTED = "rejected", _("Rejected")

    programme = models.ForeignKey(Programme, models.CASCADE, related_name="defaults")
    course = models.CharField(max_length=NAME_LENGTH)
    register = models.CharField(max_length=NAME_LENGTH + 20)
    delta = models.SmallIntegerField()
    rho = models.PositiveIntegerField()
    target = models.FloatField()
    kind = models.CharField(max_length=10, choices=Kind)
    evidence = models.JSONField(default=dict)
    decision = models.CharField(max_length=10, choices=Decision, default=Decision.OPEN)
    own_rho = models.PositiveIntegerField(null=True)
    lapsed = models.BooleanField(default=False)
    """Whether the latest mining did not find this default. It is kept because an admin decided on it."""

    class Meta:
        ordering = ["course", "register", "delta"]
        verbose_name_plural = _("pieces of advice")
        constraints = [
            models.UniqueConstraint(fields=["programme", "course", "register", "delta"], name="one_default")
        ]

    def __str__(self) -> str:
        return f"{self.course} {self.register}"

    @property
    def key(self) -> tuple[str, str, int]:
        return self.course, self.register, self.delta

    @property
    def weight(self) -> int:
        return self.rho if self.own_rho is None else self.own_rho

    def to_default(self) -> curriculum.Default:
        register, _, other = self.register.partition(":")
        delta: Literal[1, -1] = 1 if self.delta > 0 else -1
        name, target = cast(curriculum.Register, register), Decimal(str(self.target))
        return curriculum.Default(
            self.course, name, other or None, delta, self.weight, target, self.kind, self.evidence
        )

    def to_data(self) -> dict[str, Any]:
        """Returns the default as a defaults file holds it."""
        return {
            "course": self.course,
            "register": self.register,
            "delta": self.delta,
            "rho": self.weight,
            "target": int(self.target) if self.target == int(self.target) else self.target,
            "kind": self.kind,
            "evidence": self.evidence,
        }


class Comparison(models.Model):
    """A new student's plan with the published defaults, and with the draft."""

    programme = models.OneToOneField(Programme, models.CASCADE, primary_key=True, related_name="comparison")
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    result = models.JSONField(null=True)

    def __str__(self) -> str:
        return str(self.programme)


class Publication(models.Model):
    """An immutable set of published advice. The highest number is in force, so rolling back adds a copy."""

    programme = models.ForeignKey(Programme, models.CASCADE, related_name="publications")
    number = models.PositiveIntegerField()
    content = models.JSONField()
    """The published defaults file, with the pass rates and the pass-chance model."""
    size = models.PositiveIntegerField()
    restores = models.PositiveIntegerField(null=True)
    """The number of the publication that this one restores, or 0 if all advice was withdrawn."""
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-number"]
        verbose_name_plural = _("published versions of the advice")
        constraints = [models.UniqueConstraint(fields=["programme", "number"], name="one_publication")]

    def __str__(self) -> str:
        return f"{self.programme} #{self.number}"
