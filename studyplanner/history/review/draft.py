"""Changes the defaults under review, as mining proposes them and admins decide on them."""

from collections.abc import Iterable, Mapping
from typing import Any

from studyplanner.catalog.models import Programme
from studyplanner.curriculum import defaults as curriculum
from studyplanner.history.locking import changing_draft
from studyplanner.history.models import Default

_KEY = ["programme", "course", "register", "delta"]
_FIGURES = ["rho", "target", "kind", "evidence", "lapsed"]


def replace_mined_defaults(programme: Programme, mined: Iterable[Mapping[str, Any]]) -> None:
    """Replaces the mined defaults. Decisions stay, also on a default that was not found this time."""
    with changing_draft(programme):
        earlier = programme.defaults.exclude(kind=Default.Kind.MANUAL)
        # The figures of a lapsed default may rest on a log that was deleted.
        earlier.update(lapsed=True, evidence={})
        manual = {default.key for default in programme.defaults.filter(kind=Default.Kind.MANUAL)}
        found = [Default(programme=programme, **data) for data in mined]
        _upsert([default for default in found if default.key not in manual], _FIGURES)
        earlier.filter(lapsed=True, decision=Default.Decision.OPEN).delete()


def add_by_hand(programme: Programme, defaults: Iterable[curriculum.Default]) -> None:
    """Adds the defaults as accepted. Each replaces any default that gives the same advice."""
    added = [
        Default(
            programme=programme,
            course=default.course,
            register=default.register_name,
            delta=default.delta,
            rho=default.rho,
            target=float(default.target),
            kind=Default.Kind.MANUAL,
            decision=Default.Decision.ACCEPTED,
        )
        for default in defaults
    ]
    with changing_draft(programme):
        _upsert(
            list({default.key: default for default in added}.values()), [*_FIGURES, "decision", "own_rho"]
        )


def _upsert(defaults: list[Default], fields: list[str]) -> None:
    Default.objects.bulk_create(
        defaults, batch_size=500, update_conflicts=True, unique_fields=_KEY, update_fields=fields
    )


def decide(default: Default, action: str, rho: int | None) -> None:
    """Takes a decision or "remove". Accepting sets the admin's own weight, or with None the mined one."""
    with changing_draft(default.programme):
        stored = Default.objects.filter(pk=default.pk)
        if action == "remove":
            stored.delete()
        elif action == Default.Decision.ACCEPTED:
            stored.update(decision=action, own_rho=None if rho == default.rho else rho)
        else:
            stored.update(decision=action)


def accept_open(programme: Programme) -> int:
    with changing_draft(programme):
        return programme.defaults.filter(decision=Default.Decision.OPEN).update(
            decision=Default.Decision.ACCEPTED
        )


def decide_habits(programme: Programme, decision: str, course: str = "") -> int:
    """Decides on all habits of a course. Without one, accepting or rejecting spares decided habits."""
    habits = programme.defaults.filter(kind=Default.Kind.HABIT).exclude(decision=decision)
    if course:
        habits = habits.filter(course=course)
    elif decision != Default.Decision.OPEN:
        habits = habits.filter(decision=Default.Decision.OPEN)
    with changing_draft(programme):
        return habits.update(decision=decision)


def remove_lapsed(programme: Programme) -> int:
    """Deletes accepted defaults that mining has lost. Rejected ones stay, in case it finds them again."""
    with changing_draft(programme):
        return programme.defaults.filter(lapsed=True, decision=Default.Decision.ACCEPTED).delete()[0]
