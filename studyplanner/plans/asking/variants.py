"""A plan's history: making variants, adding them, and taking them back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from studyplanner.catalog.models import Programme
from studyplanner.curriculum.fitting import without_unknown_entries
from studyplanner.curriculum.formats import student_to_data
from studyplanner.curriculum.plan import Goal
from studyplanner.curriculum.student import Student
from studyplanner.history.published.advice import current_stamp
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import cancel
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.asking.rules import added_programmes, rules_of, rules_today, snapshot_ids
from studyplanner.plans.models import Inquiry, SavedPlan, Variant
from studyplanner.timetables.store import timetable_ids_in_force

MAX_STEPS = 100
INHERITED_FIELDS = ("snapshot_id", "advice_stamp", "added", "timetables", "slots", "sections", "goal")


def fresh_variant(
    programme: Programme, student: Student, goal: Goal, label: str = "", added: Sequence[Programme] = ()
) -> Variant:
    """An unsaved variant under today's regulations, timetables and advice."""
    rules, timetables = rules_today(programme, added), timetable_ids_in_force(programme, added)
    if timetables and student.year is None:
        student = Dates.of(rules, student).starting(student)
    return Variant(
        snapshot_id=programme.snapshot_id,
        advice_stamp=current_stamp(programme),
        added=snapshot_ids(added),
        timetables=timetables,
        student=student_to_data(student, rules),
        goal=goal,
        label=label,
    )


def derived_variant(variant: Variant, label: str, student: Student | None = None, **fields: Any) -> Variant:
    """Returns an unsaved variant with the request of `variant` and the given `fields`, without its answer."""
    details = variant.student if student is None else student_to_data(student, rules_of(variant))
    inherited = {name: getattr(variant, name) for name in INHERITED_FIELDS}
    return Variant(label=label, student=details, **inherited | fields)


def with_programmes(variant: Variant, added: list[str], student: Student) -> Variant:
    """Sets the variant's added programmes to the snapshots `added`. Raises InputError if they conflict."""
    degree = variant.snapshot.programme
    is_current = variant.pk is None and variant.timetables == timetable_ids_in_force(
        degree, added_programmes(variant)
    )
    variant.added = added
    if is_current:  # An added programme may have timetables of its own.
        variant.timetables = timetable_ids_in_force(degree, added_programmes(variant))
    rules = rules_of(variant)
    variant.student = student_to_data(without_unknown_entries(student, rules), rules)
    if variant.near:
        variant.near = [[code for code in term if code in rules.by_code] for term in variant.near]
    return variant


@contextmanager
def locked_step(saved: SavedPlan) -> Iterator[Variant]:
    """Locks the plan by writing its row, and only then reads its current step, so no change is lost."""
    with transaction.atomic():
        saved.save(update_fields=["updated"])
        vars(saved).pop("current", None)
        yield saved.current


@transaction.atomic
def add_step(saved: SavedPlan, variant: Variant) -> None:
    """Makes `variant` the current step, and cancels the searches for earlier steps."""
    saved.save(update_fields=None if saved._state.adding else ["updated"])
    _cancel_jobs(saved.variants.all(), "job", "alternatives_job")
    variant.plan = saved
    variant.save()
    saved.current = variant
    if forgotten := list(saved.steps.order_by("-pk").values_list("pk", flat=True)[MAX_STEPS:]):
        discard(saved.variants.filter(pk__in=forgotten).exclude(derived__role=Variant.Role.STEP))


def undo(saved: SavedPlan) -> str | None:
    """Deletes the current step and returns its label. The first step is never deleted."""
    with locked_step(saved) as last:
        if saved.steps.count() == 1:
            return None
        discard(saved.variants.filter(pk=last.pk) | saved.variants.filter(base=last))
    del saved.current
    return last.label


def discard(variants: QuerySet[Variant]) -> None:
    _cancel_jobs(variants, "job", "explain_job", "alternatives_job")
    variants.delete()


def locked_plans(plans: QuerySet[SavedPlan]) -> list[SavedPlan]:
    """Locks several plans, always in one order, so that two callers cannot wait for each other."""
    rows = SavedPlan.objects.filter(pk__in=plans.values("pk"))
    return list(rows.select_for_update(no_key=True).order_by("pk"))


@transaction.atomic
def delete_plans(plans: QuerySet[SavedPlan]) -> None:
    locked_plans(plans)  # A change that is under way, such as a revoked exception, ends first.
    discard(Variant.objects.filter(plan__in=plans))
    plans.delete()


def _cancel_jobs(variants: QuerySet[Variant], *fields: str) -> None:
    inquiries = Inquiry.objects.filter(variant__in=variants).values("job")
    for ids in (inquiries, *(variants.values(field) for field in fields)):
        for job in Job.objects.filter(state__in=Job.ACTIVE, pk__in=ids):
            cancel(job)
