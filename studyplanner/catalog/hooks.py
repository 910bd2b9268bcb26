"""What drafts and deletions need from the apps above this one. Modules named `enrolled` register it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from django.db.models import QuerySet
from django.utils.module_loading import autodiscover_modules

from studyplanner.catalog.models import Catalogue, Programme
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.curriculum.student import Student

Function = TypeVar("Function")


class Hook(Generic[Function]):
    def __init__(self) -> None:
        self._functions: list[Function] = []

    def __call__(self, function: Function) -> Function:
        self._functions.append(function)
        return function

    def __iter__(self) -> Iterator[Function]:
        autodiscover_modules("enrolled")
        return iter(self._functions)


@dataclass(frozen=True)
class Enrolled:
    student: Student
    others: tuple[Regulations, ...] = ()
    """Their further programmes."""
    place: int = 0
    """How many of those come first: none, unless the programme is one that they added."""


@dataclass(frozen=True)
class Cohort:
    title: str
    members: Sequence[Enrolled]
    confidential: bool
    """Whether the ten-student floor holds for its figures."""


cohorts: Hook[Callable[[Programme], Cohort]] = Hook()
"""Those who study by a programme's rules now."""
stamps: Hook[Callable[[QuerySet[Programme]], object]] = Hook()
"""Values that change whenever the cohorts or the advice of these programmes do."""
advice: Hook[Callable[[Programme, Request], Request]] = Hook()
"""Add what the programme's past students teach."""
side_effects: Hook[Callable[[Programme, Regulations], Iterable[str]]] = Hook()
"""Warn of what else a programme would lose with these rules."""
successions: Hook[Callable[[Programme, Programme], None]] = Hook()
"""Hand what a version has to the next."""
losses: Hook[Callable[[Programme | Catalogue], dict[str, int]]] = Hook()
"""What a deletion takes along though no foreign key cascades to it: how many, by plural name."""


def advised(programme: Programme | None, request: Request) -> Request:
    if programme:
        for advise in advice:
            request = advise(programme, request)
    return request
