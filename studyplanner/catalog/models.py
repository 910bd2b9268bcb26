"""The models of programmes and catalogues. Only `store`, `catalogues` and `drafts` write them."""

import uuid
from typing import TypeVar

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

Row = TypeVar("Row", bound=models.Model)


class WithRandomId(models.Model):
    """A random id is a safe cache key: it is not given out again after a rollback or a restore."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.pk)


class Conversion(WithRandomId):
    """The fixed result of converting published files. Both fields are keyed by part; see `conversions`."""

    data = models.JSONField()
    doubts = models.JSONField()


class Review(WithRandomId):
    """The answers to a conversion's doubts at one moment. It never changes."""

    conversion = models.ForeignKey(Conversion, on_delete=models.PROTECT, related_name="+")
    answers = models.JSONField()


class Reviewed(models.Model):
    """Rules that may have been converted from published files."""

    review = models.ForeignKey(Review, on_delete=models.PROTECT, null=True, related_name="+")

    class Meta:
        abstract = True


class Catalogue(Reviewed):
    """A university's courses, shared by its programmes."""

    name = models.CharField(max_length=100, unique=True)
    """The name by which a programme's `catalogue` key refers to this catalogue. It never changes."""
    file_name = models.TextField(blank=True)
    """The name of the catalogue's original file, by which programme files may still refer to it."""
    course_count = models.PositiveIntegerField(default=0)
    revision = models.PositiveIntegerField(default=0)
    snapshot = models.OneToOneField("CatalogueSnapshot", on_delete=models.DO_NOTHING, related_name="+")
    admins = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="catalogues", blank=True)
    created = models.DateTimeField(auto_now_add=True)
    updated = models.DateTimeField(auto_now=True)

    course_route = "catalog:catalogue_course"

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("catalog:catalogue", args=[self.pk])

    @property
    def manage_path(self) -> str:
        """The part of the URL, after `manage/`, that names this row on an admin's pages."""
        return f"catalogue/{self.pk}"


class Programme(Reviewed):
    """One version of a degree's regulations. The versions of a degree share its code and its admins."""

    code = models.CharField(max_length=100)
    version = models.CharField(max_length=100, blank=True)
    name = models.TextField()
    description = models.TextField(blank=True)
    standard_terms = models.PositiveIntegerField(null=True)
    total_credits = models.DecimalField(max_digits=15, decimal_places=3, null=True)
    course_count = models.PositiveIntegerField(default=0)
    catalogue = models.ForeignKey(Catalogue, on_delete=models.PROTECT, null=True, related_name="programmes")
    stands_alone = models.BooleanField(default=True)
    """Whether the programme has a calendar. Without one, it can only be added to another programme."""
    current = models.BooleanField(default=True)
    """Whether this is the version for students who name none."""
    revision = models.PositiveIntegerField(default=1)
    # Programme and snapshot point at each other, so they are made and deleted in one transaction.
    snapshot = models.OneToOneField("Snapshot", on_delete=models.DO_NOTHING, related_name="+")
    admins = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="programmes", blank=True)
    created = models.DateTimeField(auto_now_add=True)
    updated = models.DateTimeField(auto_now=True)

    course_route = "catalog:course"

    class Meta:
        verbose_name = _("programme")
        verbose_name_plural = _("programmes")
        ordering = ["name", "code", "-current", "-pk"]
        constraints = [
            models.UniqueConstraint(fields=["code", "version"], name="one_programme_per_code_and_version"),
            models.UniqueConstraint(
                fields=["code"], condition=models.Q(current=True), name="one_current_version_per_code"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.version})" if self.version else self.name

    def get_absolute_url(self) -> str:
        return reverse("catalog:programme", args=[self.pk])

    @property
    def manage_path(self) -> str:
        """The part of the URL, after `manage/`, that names this row on an admin's pages."""
        return str(self.pk)

    def versions(self) -> models.QuerySet["Programme"]:
        """Every version of this degree, this one included."""
        return Programme.objects.filter(code=self.code).order_by("-current", "-pk")


class SnapshotManager(models.Manager[Row]):
    """Defers the `data` field, which can hold megabytes and is read through a cache."""

    def get_queryset(self) -> models.QuerySet[Row]:
        return super().get_queryset().defer("data")


class Document(WithRandomId, Reviewed):
    """A file's data at one moment. Only its review can change, since an answer need not change a rule."""

    data = models.JSONField()
    summary = models.TextField()
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, on_delete=models.SET_NULL, null=True, related_name="+"
    )
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        abstract = True


class CatalogueSnapshot(Document):
    """A catalogue at one revision."""

    catalogue = models.ForeignKey(Catalogue, on_delete=models.CASCADE, related_name="snapshots")
    revision = models.PositiveIntegerField()

    objects = SnapshotManager["CatalogueSnapshot"]()

    class Meta:
        base_manager_name = "objects"
        ordering = ["-revision"]
        constraints = [
            models.UniqueConstraint(fields=["catalogue", "revision"], name="one_catalogue_per_revision")
        ]


class Snapshot(Document):
    """The regulations at one revision, so that a plan that points to it stays as it was."""

    programme = models.ForeignKey(Programme, on_delete=models.CASCADE, related_name="snapshots")
    revision = models.PositiveIntegerField()
    catalogue_snapshot = models.ForeignKey(
        CatalogueSnapshot, on_delete=models.PROTECT, null=True, related_name="+"
    )
    """The revision of the catalogue that holds the courses which `data` leaves out."""

    objects = SnapshotManager["Snapshot"]()

    class Meta:
        base_manager_name = "objects"
        ordering = ["-revision"]
        constraints = [
            models.UniqueConstraint(fields=["programme", "revision"], name="one_snapshot_per_revision")
        ]


class Course(models.Model):
    """A course of the latest revision, with what it is searched and sorted by.

    A programme on a catalogue has rows only for the courses that it adds or overrides.
    """

    programme = models.ForeignKey(Programme, on_delete=models.CASCADE, null=True, related_name="courses")
    catalogue = models.ForeignKey(Catalogue, on_delete=models.CASCADE, null=True, related_name="courses")
    code = models.TextField()
    label = models.TextField()
    name = models.TextField()
    credits = models.DecimalField(max_digits=15, decimal_places=3)
    usual_term = models.PositiveIntegerField(null=True)
    search_text = models.TextField()
    """The course's title, code and description, without case or accents."""

    class Meta:
        verbose_name = _("course")
        verbose_name_plural = _("courses")
        constraints = [
            models.UniqueConstraint(fields=["programme", "code"], name="one_course_per_code"),
            models.UniqueConstraint(fields=["catalogue", "code"], name="one_catalogue_course_per_code"),
        ]

    def __str__(self) -> str:
        return f"{self.label} {self.name}"


class Draft(models.Model):
    """Unpublished changes to a programme or a catalogue, or a new one that is not published yet."""

    programme = models.OneToOneField(Programme, on_delete=models.CASCADE, null=True, related_name="draft")
    catalogue = models.OneToOneField(Catalogue, on_delete=models.CASCADE, null=True, related_name="draft")
    predecessor = models.ForeignKey(Programme, on_delete=models.CASCADE, null=True, related_name="successors")
    """The version that a new one follows, and whose admins work on it."""
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL, on_delete=models.SET_NULL, null=True, related_name="+"
    )
    """The admin who works on a new catalogue, or on a new programme without a predecessor."""
    name = models.TextField()
    is_new_catalogue = models.BooleanField(default=False)
    job = models.ForeignKey("jobs.Job", on_delete=models.SET_NULL, null=True, related_name="+")
    checked = models.CharField(max_length=64, blank=True)
    """The `DraftEditor.state` that `job` and `effects` were worked out for."""
    effects = models.JSONField(null=True)

    class Meta:
        ordering = ["name"]
        verbose_name_plural = _("drafts")

    def __str__(self) -> str:
        return self.name

    @property
    def manage_path(self) -> str:
        owner = self.programme or self.catalogue
        return owner.manage_path if owner else f"new/{self.pk}"


class Edit(Document):
    """The whole content of a draft after one change."""

    draft = models.ForeignKey(Draft, on_delete=models.CASCADE, related_name="edits")
    number = models.PositiveIntegerField()
    base = models.UUIDField(null=True)
    """The snapshot that was in force when the edit was saved; for a new version, its predecessor's."""
    catalogue_snapshot = models.ForeignKey(
        CatalogueSnapshot, on_delete=models.PROTECT, null=True, related_name="+"
    )
    programmes = models.JSONField(default=list)
    """The data of the programmes that were uploaded with a catalogue."""
    programme_bases = models.JSONField(default=list)
    """For each entry of `programmes`, the id of the snapshot that was in force, or ""."""
    origins = models.JSONField(default=dict)
    """The snapshots in force when the draft began or first held each programme, by `edits.origin_key`."""
    starts_over = models.BooleanField(default=False)
    """Whether the edit replaces all earlier edits, as an uploaded file or a restored revision does."""

    objects = SnapshotManager["Edit"]()

    class Meta:
        base_manager_name = "objects"
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["draft", "number"], name="one_edit_per_number")]

    def __str__(self) -> str:
        return self.summary


class PendingFile(WithRandomId):
    """A file that waits between its preview and its import."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.CASCADE, related_name="+")
    name = models.TextField()
    content = models.BinaryField()
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name


class Upload(PendingFile):
    """Uploaded rules. If several files were sent, `content` is empty and they are `UploadFile` rows."""

    programme = models.ForeignKey(Programme, on_delete=models.CASCADE, null=True, related_name="+")
    catalogue = models.ForeignKey(Catalogue, on_delete=models.CASCADE, null=True, related_name="+")
    """The programme or catalogue that the file is meant to update, if the admin came from one."""
    job = models.ForeignKey("jobs.Job", on_delete=models.SET_NULL, null=True, related_name="+")
    options = models.JSONField(null=True)
    """The options for converting published files. It is None for files in our own formats."""
    converted = models.JSONField(null=True)

    def sent(self) -> dict[str, bytes]:
        several = {file.name: bytes(file.content) for file in self.files.order_by("pk")}
        return several or {self.name: bytes(self.content)}


class UploadFile(models.Model):
    """One of several files that were sent at once."""

    upload = models.ForeignKey(Upload, on_delete=models.CASCADE, related_name="files")
    name = models.TextField()
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name
