import uuid
from collections.abc import Sequence
from dataclasses import asdict
from functools import cached_property
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from studyplanner.curriculum.formats.student_data import with_passes_stated
from studyplanner.curriculum.plan import EarlierPlan
from studyplanner.jobs.models import Job
from studyplanner.plans.schedule_field import ScheduleField

NAME_LENGTH = 100


class SavedPlanQuerySet(models.QuerySet["SavedPlan"]):
    def ownerless(self) -> Self:
        """Plans that belong to no account and no browser: whoever knows the id may read them."""
        return self.filter(owner=None, visitor="")


class SavedPlan(models.Model):
    """A named plan. Its requests and answers are stored in its variants."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    programme = models.ForeignKey("catalog.Programme", models.CASCADE, related_name="plans")
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="plans")
    visitor = models.CharField(max_length=64, blank=True, db_index=True)
    """The secret in the session of a student without an account."""
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    share_token = models.UUIDField(null=True, unique=True)
    confirmed = models.JSONField(default=list)
    """The assumptions that the student has ticked off, by their text."""
    created = models.DateTimeField(auto_now_add=True)
    updated = models.DateTimeField(auto_now=True, db_index=True)

    objects = SavedPlanQuerySet.as_manager()

    class Meta:
        ordering = ["-updated"]
        verbose_name = _("saved plan")
        verbose_name_plural = _("saved plans")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("plans:detail", args=[self.pk])

    @property
    def steps(self) -> "models.QuerySet[Variant]":
        """The plan's undo history, oldest step first."""
        return self.variants.filter(role=Variant.Role.STEP)

    @cached_property
    def current(self) -> "Variant":
        return self.steps.select_related("job", "base", "explain_job").latest("pk")


class Variant(models.Model):
    """One request with its answer, and the snapshots of the rules, timetables and advice that it used."""

    class Role(models.TextChoices):
        STEP = "step"
        FAILURE = "failure"
        TERM_OFF = "term_off"
        PROGRAMMES = "programmes"
        UPDATE = "update"
        ALTERNATIVE = "alternative"
        TRACK = "track"

    class Closeness(models.TextChoices):
        KEEP = "keep"
        """The search changes as little of the previous board as it can."""
        WEIGH = "weigh"
        """The goal decides the length, and moving few courses is one aim among others."""
        IGNORE = "ignore"

    plan = models.ForeignKey(SavedPlan, models.CASCADE, related_name="variants")
    role = models.CharField(max_length=20, choices=Role, default=Role.STEP)
    """Steps form the undo history. Variants of other roles are shown beside a step."""
    base = models.ForeignKey("self", models.CASCADE, null=True, related_name="derived")
    """For an edited step, the searched or imported step it began from. For other roles, their step."""
    label = models.TextField(blank=True)
    notes = models.JSONField(default=list)
    """Sentences on what an alternative gains and loses, or on what a what-if assumes."""

    snapshot = models.ForeignKey("catalog.Snapshot", models.CASCADE, related_name="+")
    added = models.JSONField(default=list)
    """The snapshot ids of the minors and further majors, in the order in which they were added."""
    held = models.ManyToManyField("catalog.Snapshot", related_name="+")
    """The snapshots of `added` as a relation, which keeps them from being pruned."""
    timetables = models.JSONField(default=list)
    """The ids of the timetables' snapshots, in order of precedence."""
    held_timetables = models.ManyToManyField("timetables.TimetableSnapshot", related_name="+")
    """The snapshots of `timetables` as a relation, which keeps them from being pruned."""
    advice_stamp = models.PositiveIntegerField()
    student = models.JSONField()
    goal = models.CharField(max_length=20)
    near = ScheduleField(null=True)
    """The board before the search, from the student's first term on. The page tells what has moved."""
    closeness = models.CharField(max_length=20, choices=Closeness, default=Closeness.WEIGH)
    """How closely the search keeps to `near`."""
    earlier = models.JSONField(default=dict)
    """What else the search keeps of the previous board, as the fields of an `EarlierPlan`."""

    result = models.JSONField(null=True)
    """The search's answer, or the best plan that it has found so far."""
    edited = ScheduleField(null=True)
    """A schedule made by hand or imported, in place of a result. It may break rules."""
    slots = models.JSONField(default=list)
    """The course and term of each stand-in in `edited` or, for a search, in the previous board."""
    open_choices = models.JSONField(default=list)
    """The specialisations that `edited` leaves undecided."""
    sections = models.JSONField(default=list)
    """The previous board's sections and the student's choices for later terms, as `TermSection`s."""
    critical = models.JSONField(null=True)
    """The course and term of each run that clearly cannot be delayed. Null until that is worked out."""
    reasons = models.JSONField(null=True)
    """The explanations that took a search, for the courses that someone has selected."""
    shortcut = models.JSONField(null=True)
    """An offer to finish earlier by using optional terms, with the keys `text`, `student` and `terms`."""
    risk = models.JSONField(null=True)
    """The costliest fail, as the fields of `outlook.Risk`. Empty if there is none; null until known."""
    fingerprint = models.CharField(max_length=64, blank=True, db_index=True)
    """A digest of the request. It is set once the answer is final and may be reused for equal requests."""

    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    explain_job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    alternatives_job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    class Meta:
        db_table = "plans_version"  # The table keeps its released name.
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.label

    def save(self, *args: Any, **options: Any) -> None:
        is_new = self._state.adding
        super().save(*args, **options)
        if is_new and self.added:
            self.held.set(self.added)
        if is_new and self.timetables:
            self.held_timetables.set(self.timetables)

    def keep(self, near: Sequence[Sequence[str]], earlier: EarlierPlan) -> None:
        """Makes the search change as little of the board `near` as it can."""
        self.near, self.closeness, self.earlier = near, self.Closeness.KEEP, asdict(earlier)

    @property
    def details(self) -> dict[str, Any]:
        """The stored `student`, brought into the form that `student_from_data` reads."""
        details: dict[str, Any] = with_passes_stated(self.student)
        return details

    @property
    def state(self) -> str:
        """The state of the variant's search job. A variant that needed no search is done."""
        return self.job.state if self.job else Job.State.DONE.value


class Inquiry(models.Model):
    """A question about one step that takes a job to answer."""

    class Kind(models.TextChoices):
        TRACKS = "tracks"
        PROSPECTS = "prospects"

    variant = models.ForeignKey(Variant, models.CASCADE, related_name="inquiries")
    kind = models.CharField(max_length=20, choices=Kind)
    area = models.TextField(blank=True)
    """The name of the area whose specialisations are compared."""
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    answer = models.JSONField(null=True)

    class Meta:
        verbose_name_plural = "inquiries"

    def __str__(self) -> str:
        return f"{self.kind} {self.area}".strip()
