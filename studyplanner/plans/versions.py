"""A plan's history: making versions, adding them, and taking them back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.db import transaction
from django.db.models import QuerySet

from studyplanner.catalog.models import Programme
from studyplanner.curriculum.formats import student_to_data
from studyplanner.curriculum.plan import Goal
from studyplanner.curriculum.student import Student
from studyplanner.history.advice import current_stamp
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import cancel
from studyplanner.plans.combining import fitted, rules_of, rules_today, snapshot_ids
from studyplanner.plans.models import Inquiry, SavedPlan, Version

MAX_STEPS = 100


def fresh_version(
    programme: Programme, student: Student, goal: Goal, label: str = "", added: Sequence[Programme] = ()
) -> Version:
    """An unsaved version under today's regulations and advice."""
    return Version(
        snapshot_id=programme.snapshot_id,
        advice_stamp=current_stamp(programme),
        added=snapshot_ids(added),
        student=student_to_data(student, rules_today(programme, added)),
        goal=goal,
        label=label,
    )


def variation(version: Version, label: str, student: Student | None = None) -> Version:
    """An unsaved version under the same regulations and advice as `version`, without an answer."""
    return Version(
        snapshot_id=version.snapshot_id,
        advice_stamp=version.advice_stamp,
        student=version.student if student is None else student_to_data(student, rules_of(version)),
        added=version.added,
        slots=version.slots,
        goal=version.goal,
        label=label,
    )


def with_programmes(version: Version, added: list[str], student: Student) -> Version:
    """Gives the version these added snapshots in place of its own. Raises InputError where they misfit."""
    version.added = added
    rules = rules_of(version)
    version.student = student_to_data(fitted(student, rules), rules)
    if version.near:
        version.near = [[code for code in term if code in rules.by_code] for term in version.near]
    return version


@contextmanager
def changing(saved: SavedPlan) -> Iterator[Version]:
    """Lock the plan by writing its row, and only then read its current step, so that no change is lost."""
    with transaction.atomic():
        saved.save(update_fields=["updated"])
        vars(saved).pop("current", None)
        yield saved.current


@transaction.atomic
def add_step(saved: SavedPlan, version: Version) -> None:
    """Make `version` the current one. A search for an earlier step stops, since nobody waits for it now."""
    saved.save(update_fields=None if saved._state.adding else ["updated"])
    _cancel_jobs(saved.versions.all(), "job", "alternatives_job")
    version.plan = saved
    version.save()
    saved.current = version
    if forgotten := list(saved.steps.order_by("-pk").values_list("pk", flat=True)[MAX_STEPS:]):
        discard(saved.versions.filter(pk__in=forgotten).exclude(derived__role=Version.Role.STEP))


def undo(saved: SavedPlan) -> str | None:
    """Drop the current step and say what it was. The first one stays."""
    with changing(saved) as last:
        if saved.steps.count() == 1:
            return None
        discard(saved.versions.filter(pk=last.pk) | saved.versions.filter(base=last))
    return last.label


def discard(versions: QuerySet[Version]) -> None:
    _cancel_jobs(versions, "job", "explain_job", "alternatives_job")
    versions.delete()


@transaction.atomic
def delete_plans(plans: QuerySet[SavedPlan]) -> None:
    discard(Version.objects.filter(plan__in=plans))
    plans.delete()


def _cancel_jobs(versions: QuerySet[Version], *fields: str) -> None:
    inquiries = Inquiry.objects.filter(version__in=versions).values("job")
    for ids in (inquiries, *(versions.values(field) for field in fields)):
        for job in Job.objects.filter(state__in=Job.ACTIVE, pk__in=ids):
            cancel(job)
