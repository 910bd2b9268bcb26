from typing import Any, Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

LONGEST_COMMENT = 2000


class Appointment(models.Model):
    """Makes someone an advisor for all versions of one degree."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="appointments")
    code = models.CharField(max_length=100, db_index=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["user", "code"], name="one_appointment_per_degree")]

    def __str__(self) -> str:
        return f"{self.user} for {self.code}"


class Submission(models.Model):
    """A plan sent to advisors. Its notes and grants are kept when the student takes it back."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting for an advisor")
        APPROVED = "approved", _("Approved")
        RETURNED = "returned", _("Returned")

    plan = models.OneToOneField("plans.SavedPlan", models.CASCADE, related_name="submission")
    code = models.CharField(max_length=100, db_index=True)
    """The code of the degree whose advisors the plan was sent to."""
    is_open = models.BooleanField(default=True)
    """Whether the advisors may see the plan."""
    state = models.CharField(max_length=20, choices=State, default=State.WAITING)
    sent = models.DateTimeField()
    language = models.CharField(max_length=20)
    """The student's language, in which mail about the plan is written."""
    confirmed = models.JSONField(default=list)
    """The assumptions that an advisor has confirmed, by their text."""
    approved_plan = models.CharField(max_length=64, blank=True)
    approved_rules = models.CharField(max_length=64, blank=True)
    """`approved_plan` and `approved_rules` are digests of the plan and the rules that were approved."""

    class Meta:
        ordering = ["sent"]

    def __str__(self) -> str:
        return f"{self.plan} ({self.state})"

    def get_absolute_url(self) -> str:
        return reverse("advising:review", args=[self.plan_id])

    def to_data(self) -> dict[str, Any]:
        """Returns this submission's part of the student's download of all their data."""
        return {
            "state": self.state,
            "visible_to_advisors": self.is_open,
            "confirmed": self.confirmed,
            "granted": list(self.grants.values("kind", "course", "other", "created")),
            "notes": list(self.notes.values("kind", "course", "text", "created")),
        }


class Signed(models.Model):
    """A row with an author. The name is not copied, so that deleting the account removes it everywhere."""

    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="%(class)ss"
    )
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        abstract = True

    @property
    def signature(self) -> str:
        return str(self.author) if self.author else gettext("A former advisor")


class NoteQuerySet(models.QuerySet["Note"]):
    def unanswered(self) -> Self:
        """Returns what students wrote since an advisor last commented, decided or marked it as read."""
        kinds = Note.Kind.COMMENT, Note.Kind.APPROVED, Note.Kind.RETURNED, Note.Kind.READ
        answers = Note.objects.filter(
            submission=models.OuterRef("submission"), pk__gt=models.OuterRef("pk"), kind__in=kinds
        ).exclude(author=models.OuterRef("author"))
        own = self.filter(author=models.F("submission__plan__owner")).exclude(text="")
        return own.exclude(models.Exists(answers))


class Note(Signed):
    """A comment or an action in the conversation between a student and the advisors."""

    class Kind(models.TextChoices):
        SENT = "sent", _("Sent the plan")
        TAKEN_BACK = "taken_back", _("Took the plan back")
        COMMENT = "comment", _("Commented")
        GRANTED = "granted", _("Granted an exception")
        REVOKED = "revoked", _("Revoked an exception")
        APPROVED = "approved", _("Approved the plan")
        RETURNED = "returned", _("Returned the plan")
        READ = "read", _("Read the message")

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="notes")
    kind = models.CharField(max_length=20, choices=Kind)
    course = models.TextField(blank=True)
    text = models.TextField(blank=True)

    objects = NoteQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text or self.kind


class Grant(Signed):
    """An exception that an advisor has granted, as against one that the student has only entered."""

    class Kind(models.TextChoices):
        SUBSTITUTES = "substitutes"
        COUNTED = "counted"
        WAIVED = "waived"
        CLASH = "allowed_clashes"

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="grants")
    kind = models.CharField(max_length=20, choices=Kind)
    course = models.TextField()
    other = models.TextField(blank=True)
    """The substitute course, the area, or the second course of an allowed clash."""
    is_added = models.BooleanField(default=False)
    """Whether an advisor, and not the student, put the exception into the student's details."""

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.kind} {self.course} {self.other}".strip()
