"""The database models of timetables. Only `saving` and `owners` write snapshots."""

from django.db import models

from studyplanner.catalog.models import Catalogue, Document, PendingFile, SnapshotManager


class TimetableManager(SnapshotManager["TimetableSnapshot"]):
    def get_queryset(self) -> models.QuerySet["TimetableSnapshot"]:
        return super().get_queryset().defer("content")


class TimetableSnapshot(Document):
    """One term's timetable, with its file's name as `summary`. Its `data` never changes.

    It outlives its owner. One that is not in force is pruned unless a foreign key points to it.
    """

    review = None  # Timetables are not converted, so they have no review.
    catalogue = models.ForeignKey(Catalogue, on_delete=models.SET_NULL, null=True, related_name="+")
    degree = models.CharField(max_length=100, blank=True, db_index=True)
    """The owning programme's code, since the students of all its versions attend the same lectures."""
    season = models.TextField()
    """The season's name in lower case."""
    year = models.PositiveIntegerField()
    in_force = models.BooleanField(default=True)
    simulated = models.BooleanField(default=False)
    course_count = models.PositiveIntegerField()
    section_count = models.PositiveIntegerField()
    content = models.BinaryField(default=b"")
    """The uploaded file, which may hold other terms and unknown courses too."""

    objects = TimetableManager()

    class Meta:
        base_manager_name = "objects"
        constraints = [
            models.UniqueConstraint(
                fields=["catalogue", "season", "year"],
                condition=models.Q(in_force=True, degree=""),
                name="one_timetable_per_catalogue_and_term",
            ),
            models.UniqueConstraint(
                fields=["degree", "season", "year"],
                condition=models.Q(in_force=True, catalogue=None),
                name="one_timetable_per_degree_and_term",
            ),
        ]


class TimetableUpload(PendingFile):
    desk_id = models.CharField(max_length=40)
    """The `manage_path` of the programme or catalogue that the file is for."""


class TimetableCheck(models.Model):
    """The result of checking timetables against official and saved plans."""

    key = models.CharField(max_length=64, primary_key=True)
    """A hash of everything that the findings depend on, except the saved plans."""
    data = models.JSONField()
    """The timetables, which need not be stored yet."""
    job = models.ForeignKey("jobs.Job", on_delete=models.SET_NULL, null=True, related_name="+")
    findings = models.JSONField(null=True)
    created = models.DateTimeField(auto_now_add=True)

    objects = SnapshotManager["TimetableCheck"]()

    def __str__(self) -> str:
        return self.key
