"""Hooks through which drafts and deletions reach higher apps. Modules named `enrolled` register them."""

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
    """The student's other programmes, such as a minor."""
    place: int = 0
    """The programme's position among the student's programmes: 0, unless the student added it to a degree."""


@dataclass(frozen=True)
class Cohort:
    title: str
    members: Sequence[Enrolled]
    confidential: bool
    """Whether figures about fewer than ten of these students must be hidden."""


cohorts: Hook[Callable[[Programme], Cohort]] = Hook()
"""Gives a group of students who study under a programme's rules at present."""
stamps: Hook[Callable[[QuerySet[Programme]], object]] = Hook()
"""Gives a value that changes whenever the students or the advice of these programmes do."""
advice: Hook[Callable[[Programme, Request], Request]] = Hook()
"""Adds the advice from the programme's past students to a planning request."""
side_effects: Hook[Callable[[Programme, Regulations], Iterable[str]]] = Hook()
"""Gives warnings about what else a programme would lose under new rules, such as timetables."""
successions: Hook[Callable[[Programme, Programme], None]] = Hook()
"""Copies what a version has, such as its student history, to the next version."""
losses: Hook[Callable[[Programme | Catalogue], dict[str, int]]] = Hook()
"""Counts, by plural name, what a deletion also removes though no foreign key cascades to it."""
deletion_warnings: Hook[Callable[[Programme], Iterable[str]]] = Hook()
"""Gives warnings about what deleting a version does to things that stay."""
replacement_warnings: Hook[Callable[[Programme], Iterable[str]]] = Hook()
"""Gives warnings about what happens when this version, the current one, gives way to another."""


def new_version_warnings(code: str) -> list[str]:
    """Returns the warnings against giving a programme another current version."""
    current = Programme.objects.filter(code=code, current=True).first()
    return [text for warn in replacement_warnings for text in warn(current)] if current else []


def with_published_advice(programme: Programme | None, request: Request) -> Request:
    if programme:
        for advise in advice:
            request = advise(programme, request)
    return request
