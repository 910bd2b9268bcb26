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
        """When a job that ignores its own limit is given up."""
        return timedelta(hours=1) if self is Queue.MINING else timedelta(minutes=5)


def in_line() -> models.Q:
    """The jobs that a free worker may take now."""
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
    """Runs only while no job without this mark waits in the queue."""
    payload = models.JSONField(default=dict)
    language = models.CharField(max_length=20, blank=True)

    state = models.CharField(max_length=20, choices=State, default=State.QUEUED)
    progress = models.FloatField(null=True)
    message = models.TextField(blank=True)
    error = models.TextField(blank=True)
    saves = models.PositiveIntegerField(default=0)
    """How many partial and final results were stored."""

    tries = models.PositiveSmallIntegerField(default=0)
    worker = models.CharField(max_length=300, blank=True)
    ticket = models.UUIDField(null=True)
    """New for each try. Only its holder may write, which shuts out a worker that was wrongly thought dead."""
    heartbeat = models.DateTimeField(null=True)
    """By the database's clock, because the clocks of several machines differ."""

    created = models.DateTimeField(auto_now_add=True)
    not_before = models.DateTimeField(null=True)
    """The time of the next try, after one that failed for the time being."""
    started = models.DateTimeField(null=True)
    finished = models.DateTimeField(null=True)

    class Meta:
        ordering = ["can_wait", "created"]
        indexes = [models.Index(fields=["state", "queue", "can_wait", "created"], name="job_line")]
        constraints = [
            # Keeps a worker that serves both queues free for students, and bounds its memory.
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
        """Changes whenever there is news for whoever waits."""
        news = f"{self.state} {self.saves} {self.ahead} {self.progress} {self.message}"
        return str(zlib.crc32(news.encode()))

    @cached_property
    def ahead(self) -> int:
        """How many jobs wait before this one."""
        if self.state != self.State.QUEUED:
            return 0
        earlier = models.Q(can_wait=self.can_wait, created__lt=self.created)
        before = earlier | models.Q(can_wait=False) if self.can_wait else earlier
        return Job.objects.filter(before, in_line(), queue=self.queue).count()
