"""A degree's roster and all that is derived from it and the logs. All of it is deleted with the roster."""

import uuid
from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from studyplanner.advising.exceptions import RuleException
from studyplanner.catalog.models import Programme
from studyplanner.history.models import NAME_LENGTH, Log
from studyplanner.history.results import LoggedResult
from studyplanner.jobs.models import Job


class Roster(models.Model):
    """The list of a degree's students, for all its versions. Whoever changes them locks this row."""

    code = models.CharField(max_length=100, unique=True)
    name = models.CharField(max_length=NAME_LENGTH)
    """The name of the uploaded file."""
    uploaded = models.DateTimeField()
    warnings = models.JSONField(default=list)
    added = models.JSONField(default=list)
    """The codes of all programmes that the roster's students have added to the degree."""
    is_simulated = models.BooleanField(default=False)

    linked_logs = models.JSONField(null=True)
    """The ids of the logs that the students' results were taken from. Null until they are taken."""
    terms = models.JSONField(default=list)
    """The linked logs' terms, earliest first. It is empty if they are students' own semester numbers."""
    dated = models.DateTimeField(null=True)
    """When the newest linked log was imported, or null if there is none."""
    unlisted = models.PositiveIntegerField(default=0)
    """The number of students in the linked logs who are not on the roster."""
    doubled_passes = models.JSONField(null=True)
    """The `count` of passes that two logs put in different terms, and the `first` few. Null if none."""

    stamp = models.CharField(max_length=64, blank=True)
    """A digest of all that the latest audit rests on, to tell when another is due."""
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    def __str__(self) -> str:
        return self.code

    @property
    def degree_name(self) -> str:
        return Programme.objects.filter(code=self.code).earliest("-current").name

    @property
    def last_term(self) -> str:
        return str(self.terms[-1]) if self.terms else ""

    @property
    def is_updating(self) -> bool:
        return self.job is not None and self.job.active


class RosterUpload(models.Model):
    """A raw file, kept only until it is imported, discarded or abandoned."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    programme = models.ForeignKey(Programme, models.CASCADE, related_name="roster_uploads")
    name = models.CharField(max_length=NAME_LENGTH)
    content = models.BinaryField()
    preview = models.JSONField(null=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["created"]
        verbose_name_plural = _("rosters that are not imported yet")

    def __str__(self) -> str:
        return self.name


class LogGrades(models.Model):
    """The grades of a log that was imported while its degree had a roster. Mining stores none."""

    log = models.OneToOneField(Log, models.CASCADE, primary_key=True, related_name="+")
    roster = models.ForeignKey(Roster, models.CASCADE, related_name="grades")
    grades = models.JSONField()
    """A list with one grade, as text, for each row of the log."""

    class Meta:
        verbose_name_plural = _("sets of grades for official records")

    def __str__(self) -> str:
        return str(self.log)


class RosterEntry(models.Model):
    """One student: their row of the roster, their results in the logs, and the audit of those."""

    class State(models.TextChoices):
        PENDING = "pending", _("Not audited yet")
        UNREADABLE = "unreadable", _("Cannot be audited")
        FINISHED = "finished", _("Finished")
        NEXT_TERM = "next_term", _("Can finish next term")
        STUDYING = "studying", _("Needs more terms")
        UNDECIDED = "undecided", _("Finish not determined")
        STUCK = "stuck", _("Cannot finish")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    roster = models.ForeignKey(Roster, models.CASCADE, related_name="entries")
    student_id = models.CharField(max_length=NAME_LENGTH)
    email = models.EmailField(db_index=True)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    version = models.CharField(max_length=100, blank=True)
    """The version of the regulations that applies to the student. It is empty for the current one."""
    added = models.JSONField(default=list)
    """The codes of the student's minors and further majors."""
    advisor = models.EmailField(blank=True)
    search_text = models.TextField()
    """The student's name, address and id without case and accents, for searching and sorting."""
    created = models.DateTimeField(auto_now_add=True)

    results = models.JSONField(default=list)
    """The student's rows of the logs, each as a `LoggedResult`."""
    kept_exceptions = models.JSONField(default=list)
    """The exceptions granted on deleted plans or under a former address, each as a `RuleException`."""

    inputs = models.CharField(max_length=64, blank=True)
    """A digest of all that the student's facts and audit rest on, to tell when they are out of date."""
    audit_key = models.CharField(max_length=64, blank=True)
    """A digest that students share if the rules cannot tell them apart, so that they share one audit."""
    claimed = models.DateTimeField(null=True)
    """When a worker last began to audit the student."""
    state = models.CharField(max_length=20, choices=State, default=State.PENDING)
    standing = models.JSONField(null=True)
    """The results of the student's audit and search, as a `StudentStanding`."""
    facts = models.JSONField(default=dict)
    """The facts about the student that need neither audit nor search, as `StudentFacts`."""
    urgency = models.IntegerField(default=0)
    is_late = models.BooleanField(default=False)
    has_failed = models.BooleanField(default=False)
    is_absent = models.BooleanField(default=False)
    left_plan = models.UUIDField(null=True)
    """The id of the approved plan that the student has not followed."""

    class Meta:
        ordering = ["-urgency", "search_text"]
        indexes = [
            models.Index(fields=["roster", "-urgency", "search_text"], name="caseload_order"),
            models.Index(fields=["roster", "state", "claimed"], name="entries_to_audit"),
            models.Index(fields=["roster", "audit_key"], name="like_records"),
        ]
        verbose_name_plural = "roster entries"

    def __str__(self) -> str:
        return self.name or self.email

    def get_absolute_url(self) -> str:
        return reverse("records:student", args=[self.pk])

    @cached_property
    def logged(self) -> list[LoggedResult]:
        return [LoggedResult(*row) for row in self.results]

    @property
    def kept(self) -> list[RuleException]:
        return [RuleException(*row) for row in self.kept_exceptions]


class Look(models.Model):
    """One time that a member of staff saw a named record."""

    class Kind(models.TextChoices):
        RECORD = "record", _("Opened your record")
        PLAN = "plan", _("Saw your record beside a plan that you sent")
        LIST = "list", _("Saw your summary in a list of students")
        DOWNLOAD = "download", _("Downloaded the summaries of all students")

    roster = models.ForeignKey(Roster, models.CASCADE, related_name="looks")
    entry = models.ForeignKey(RosterEntry, models.CASCADE, null=True, related_name="looks")
    """The student who was seen. It is null for a download, which holds everyone then on the roster."""
    viewer = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind)
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.kind} {self.created}"
