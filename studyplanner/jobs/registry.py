"""Collects what each app's `tasks.py` registers: job handlers, access guards and housekeeping."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

from django.http import HttpRequest
from django.utils.module_loading import autodiscover_modules

from studyplanner.jobs.execution import Execution
from studyplanner.jobs.models import Job, Queue

Work = Callable[[Execution], None]
Cleanup = Callable[[], None]
Guard = Callable[[HttpRequest, Job], bool]


@dataclass(frozen=True)
class Handler:
    work: Work
    queue: Queue
    can_wait: bool


_handlers: dict[str, Handler] = {}
_cleanups: list[Cleanup] = []
_guards: list[Guard] = []


def handler(
    kind: str, *, queue: Literal["plans", "mining"], can_wait: bool = False
) -> Callable[[Work], Work]:
    """Registers the function that does jobs of this kind. After a crash it runs again from the start."""

    def register(work: Work) -> Work:
        _handlers[kind] = Handler(work, Queue(queue), can_wait)
        return work

    return register


def housekeeping(cleanup: Cleanup) -> Cleanup:
    """Registers a clean-up that every worker runs at its start and then every ten minutes."""
    _cleanups.append(cleanup)
    return cleanup


def guard(allows: Guard) -> Guard:
    """Registers a condition that whoever watches or cancels a job must meet, besides knowing its id."""
    _guards.append(allows)
    return allows


def find_handler(kind: str) -> Handler:
    import_task_modules()
    return _handlers[kind]


def cleanups() -> list[Cleanup]:
    import_task_modules()
    return _cleanups


def guards() -> list[Guard]:
    import_task_modules()
    return _guards


@cache
def import_task_modules() -> None:
    autodiscover_modules("tasks")
