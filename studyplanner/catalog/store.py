"""Reads and writes programmes. Each change is one transaction and leaves one new snapshot."""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, wraps
from typing import ParamSpec, TypeVar
from uuid import UUID, uuid4

from django.db import IntegrityError, transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog import hooks
from studyplanner.catalog.access import check_may_import
from studyplanner.catalog.documents import on_catalogue, regulations_from
from studyplanner.catalog.models import Catalogue, CatalogueSnapshot, Course, Programme, Snapshot
from studyplanner.curriculum import programme as curriculum
from studyplanner.curriculum.formats import catalogue_from_data, programme_to_data, read_programme
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.files import quoted, refusal
from studyplanner.searching import searchable

Arguments = ParamSpec("Arguments")
Saved = TypeVar("Saved")


class StaleRevisionError(Exception):
    """The programme or catalogue changed after the revision that a change was based on."""


@dataclass(frozen=True)
class SavedProgramme:
    programme: Programme
    created: bool
    changed: bool
    warnings: Sequence[str] = ()
    """What a new version does to the students of the one before it."""


def find_programme(code: str, version: str | None = None) -> Programme:
    """Returns the named version of a degree, or else its current one. Raises `Programme.DoesNotExist`."""
    return Programme.objects.get(Q(current=True) if version is None else Q(version=version), code=code)


def version_or_current(code: str, version: str | None) -> Programme | None:
    versions = Programme.objects.filter(code=code)
    return versions.filter(version=version).first() or versions.filter(current=True).first()


def find_catalogue(name: str) -> curriculum.Catalogue | None:
    stored = Catalogue.objects.filter(name=name).first()
    return catalogue_at(stored.snapshot_id) if stored else None


def addable_to(programme: Programme) -> QuerySet[Programme]:
    """Returns the other current programmes on the same catalogue, which a student can add to this one."""
    if programme.catalogue_id is None:
        return Programme.objects.none()
    return Programme.objects.filter(~Q(code=programme.code), catalogue=programme.catalogue_id, current=True)


def stamp(programme: Programme | Catalogue | None) -> str:
    """Returns the id of the snapshot in force, or "" for None, by which writers detect stale changes."""
    return str(programme.snapshot_id) if programme else ""


def regulations(programme: Programme) -> Regulations:
    return regulations_at(programme.snapshot_id)


@lru_cache(maxsize=256)
def regulations_at(snapshot_id: UUID) -> Regulations:
    data, courses = Snapshot.objects.values_list("data", "catalogue_snapshot").get(pk=snapshot_id)
    return regulations_from(data, catalogue_at(courses) if courses else None)


@lru_cache(maxsize=16)
def catalogue_at(snapshot_id: UUID) -> curriculum.Catalogue:
    """Reads a catalogue's snapshot. All its programmes get the same object, and so share its memory."""
    data, name = CatalogueSnapshot.objects.values_list("data", "catalogue__name").get(pk=snapshot_id)
    return catalogue_from_data(data, name)[0]


def import_programme(content: bytes, name: str, user: User | None) -> SavedProgramme:
    """Stores a programme file. Raises `InputError` or `PermissionDenied`, and then changes nothing."""
    return save_programme(read_programme(content, name)[0], user, _("Imported %(file)s") % {"file": name})


def atomic_with_retry(save: Callable[Arguments, Saved]) -> Callable[Arguments, Saved]:
    """Saves in a transaction, and once more if someone added the same row, which could not be locked yet."""

    @wraps(save)
    def retrying(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Saved:
        with suppress(IntegrityError), transaction.atomic():
            return save(*args, **kwargs)
        return transaction.atomic(save)(*args, **kwargs)

    return retrying


@atomic_with_retry
def save_programme(
    rules: Regulations, user: User | None = None, summary: str = "", *, based_on: str | None = None
) -> SavedProgramme:
    """Adds or updates the programme with this code and version. No user means the site itself.

    `based_on` is the `stamp` that the caller last saw: any other raises `StaleRevisionError`.
    Rules on a catalogue are moved to its latest revision, and raise `InputError` if they do not fit that.
    """
    catalogue = lock_catalogue(rules.catalogue.name) if rules.catalogue else None
    if catalogue:
        rules = on_catalogue(rules, catalogue_at(catalogue.snapshot_id))
    versions = lock_versions(rules.code)
    if user is not None:
        check_may_import(user, rules.code)
    programme = next((each for each in versions if each.version == rules.version), None)
    if based_on is not None and based_on != stamp(programme):
        raise StaleRevisionError
    if programme is None:
        warnings = hooks.new_version_warnings(rules.code) if versions else []
        programme = Programme(code=rules.code, version=rules.version, revision=0)
        programme.versions().update(current=False)
        write_revision(programme, rules, catalogue, user, summary)
        if versions:
            programme.admins.set(versions[0].admins.all())
        elif user and not user.is_superuser:
            programme.admins.add(user)
        return SavedProgramme(programme, created=True, changed=True, warnings=warnings)
    changed = regulations(programme) != rules
    if changed:
        write_revision(programme, rules, catalogue, user, summary)
    return SavedProgramme(programme, created=False, changed=changed)


def lock_versions(code: str) -> list[Programme]:
    return list(Programme.objects.select_for_update().filter(code=code).order_by("pk"))


def lock_catalogue(name: str) -> Catalogue:
    """Locks the catalogue's row. Every writer locks it before its programmes, which prevents deadlocks."""
    if catalogue := Catalogue.objects.select_for_update().filter(name=name).first():
        return catalogue
    raise refusal("", _("there is no stored catalogue %s") % quoted(name), "catalogue")


def write_revision(
    programme: Programme, rules: Regulations, catalogue: Catalogue | None, user: User | None, summary: str
) -> None:
    """Writes a new revision of the programme. The caller must hold the locks and have checked the rights."""
    programme.revision += 1
    programme.snapshot_id = uuid4()
    programme.name = rules.name
    programme.description = rules.description
    programme.standard_terms = rules.standard_terms
    programme.total_credits = rules.total_credits
    programme.course_count = len(rules.courses)
    programme.catalogue = catalogue
    programme.stands_alone = bool(rules.seasons)
    programme.save()
    data = programme_to_data(rules)
    programme.snapshots.create(
        pk=programme.snapshot_id,
        revision=programme.revision,
        catalogue_snapshot_id=catalogue.snapshot_id if catalogue else None,
        data=data,
        review_id=programme.review_id,
        summary=summary,
        author=user,
    )
    index_courses(programme, (rules.by_code[entry["code"]] for entry in data["courses"]))


def index_courses(owner: Programme | Catalogue, courses: Iterable[curriculum.Course]) -> None:
    owner.courses.all().delete()
    Course.objects.bulk_create(
        Course(
            programme=owner if isinstance(owner, Programme) else None,
            catalogue=owner if isinstance(owner, Catalogue) else None,
            code=course.code,
            label=course.short_name,
            name=course.name,
            credits=course.credits,
            usual_term=course.usual_term,
            search_text=searchable(f"{course.title} {course.code} {course.description}"),
        )
        for course in courses
    )


@transaction.atomic
def make_current(programme: Programme) -> None:
    """Makes this the version for students who name none."""
    if programme in lock_versions(programme.code):
        programme.versions().update(current=False)
        programme.versions().filter(pk=programme.pk).update(current=True)


@transaction.atomic
def add_admin(owner: Programme | Catalogue, user: User) -> None:
    for each in _with_versions(owner):
        each.admins.add(user)
    user.appoint()


@transaction.atomic
def remove_admin(owner: Programme | Catalogue, user: User) -> None:
    for each in _with_versions(owner):
        each.admins.remove(user)
    end_appointed_roles([user.pk])
    user.refresh_from_db()


def _with_versions(owner: Programme | Catalogue) -> Collection[Programme | Catalogue]:
    return [owner] if isinstance(owner, Catalogue) else lock_versions(owner.code)


@transaction.atomic
def end_appointed_roles(user_ids: Collection[int]) -> None:
    """Ends the admin role of users who had it only through an appointment and manage nothing any more."""
    appointed = User.objects.select_for_update().filter(pk__in=user_ids, is_appointed=True)
    idle = User.objects.filter(pk__in=[user.pk for user in appointed], programmes=None, catalogues=None)
    idle.update(is_staff=False, is_appointed=False)


@transaction.atomic
def delete_programme(programme: Programme) -> None:
    """Deletes one version with all that rests on it. The newest one left takes over as current."""
    lock_versions(programme.code)
    programme.delete()
    if heir := programme.versions().first():
        make_current(heir)
