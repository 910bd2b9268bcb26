import uuid
import zlib
from datetime import timedelta
from functools import cached_property

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class Queue(models.TextChoices):
    PLANS = "plans", _("Plans")
    MINING = "mining", _("Mining")

    @property
    def time_limit(self) -> timedelta:
        """Returns the time after which a job that ignores its own limit is given up."""
        return timedelta(hours=1) if self is Queue.MINING else timedelta(minutes=5)


def ready_to_run() -> models.Q:
    """Returns the filter for the jobs that a free worker may take now."""
    return models.Q(state=Job.State.QUEUED) & ~models.Q(not_before__gt=timezone.now())


class Job(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", pgettext_lazy("job", "Failed")
        CANCELLED = "cancelled", _("Cancelled")

    ACTIVE = (State.QUEUED, State.RUNNING)

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    kind = models.CharField(max_length=100)
    queue = models.CharField(max_length=20, choices=Queue)
    can_wait = models.BooleanField(default=False)
    """Whether the job has low priority: it runs only while no urgent job waits in its queue."""
    payload = models.JSONField(default=dict)
    language = models.CharField(max_length=20, blank=True)

    state = models.CharField(max_length=20, choices=State, default=State.QUEUED)
    progress = models.FloatField(null=True)
    message = models.TextField(blank=True)
    error = models.TextField(blank=True)
    saves = models.PositiveIntegerField(default=0)
    """The number of partial and final results that the job has stored."""

    tries = models.PositiveSmallIntegerField(default=0)
    worker = models.CharField(max_length=300, blank=True)
    ticket = models.UUIDField(null=True)
    """The id of the current try. Only that try may write, which shuts out a worker wrongly thought dead."""
    heartbeat = models.DateTimeField(null=True)
    """When the worker last renewed its lease, by the database's clock, since machines' clocks differ."""

    created = models.DateTimeField(auto_now_add=True)
    not_before = models.DateTimeField(null=True)
    """The earliest time of the next try, after a temporary failure."""
    started = models.DateTimeField(null=True)
    finished = models.DateTimeField(null=True)

    class Meta:
        ordering = ["can_wait", "created"]
        indexes = [models.Index(fields=["state", "queue", "can_wait", "created"], name="job_line")]
        constraints = [
            # One mining job at a time keeps a worker free for students' plans, and bounds its memory.
            models.UniqueConstraint(
                fields=["worker"],
                condition=models.Q(state="running", queue="mining"),
                name="one_mining_job_per_worker",
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind} ({self.state})"

    @property
    def active(self) -> bool:
        return self.state in self.ACTIVE

    @property
    def stamp(self) -> str:
        """Returns a digest that changes whenever the job's status has something new to show."""
        news = f"{self.state} {self.saves} {self.ahead} {self.progress} {self.message}"
        return str(zlib.crc32(news.encode()))

    @cached_property
    def ahead(self) -> int:
        """Returns how many jobs wait before this one."""
        if self.state != self.State.QUEUED:
            return 0
        earlier = models.Q(can_wait=self.can_wait, created__lt=self.created)
        before = earlier | models.Q(can_wait=False) if self.can_wait else earlier
        return Job.objects.filter(before, ready_to_run(), queue=self.queue).count()
