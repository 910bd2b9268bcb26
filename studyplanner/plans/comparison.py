"""Plans side by side, term by term, with what differs from the first of them."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from studyplanner.curriculum.explain import Change, differences
from studyplanner.curriculum.plan import Schedule
from studyplanner.curriculum.programme import Course
from studyplanner.plans.areas import Tint, tints
from studyplanner.plans.standing import Standing, as_schedule

Kind = Literal["moved", "added", "again", "dropped"]


@dataclass(frozen=True)
class Difference:
    course: Course
    kind: Kind
    before: str
    after: str


@dataclass(frozen=True)
class Entry:
    course: Course
    tint: Tint
    difference: Difference | None = None
    failed: bool = False


@dataclass(frozen=True)
class Cell:
    entries: list[Entry]
    credits: Decimal
    off: bool


@dataclass(frozen=True)
class Column:
    standing: Standing
    cells: list[Cell]
    differences: list[Difference]
    graduation: str
    delay: int
    """How many terms later than the first plan it ends."""


@dataclass(frozen=True)
class Comparison:
    columns: list[Column]
    rows: list[tuple[str, list[Cell | None]]]


def compare(first: Standing, others: Sequence[Standing]) -> Comparison:
    """Others that have no audited plan are left out."""
    columns = [_column(first, each) for each in (first, *others) if each.plan]
    rows = [
        (
            first.calendar.name(index + 1),
            [each.cells[index] if index < len(each.cells) else None for each in columns],
        )
        for index in range(max((len(each.cells) for each in columns), default=0))
    ]
    return Comparison(columns, rows)


def what_moved(standing: Standing) -> list[Difference]:
    """How a search's answer differs from the board that it was to stay near."""
    near = standing.version.near
    return _differences(as_schedule(near), standing) if near and standing.plan else []


def _column(first: Standing, other: Standing) -> Column:
    """A plan that starts later shares the first plan's earlier terms."""
    assert first.audit and other.audit
    courses, name = first.programme.by_code, first.calendar.name
    shared = other.calendar.first - first.calendar.first
    imagined = other.student.record[len(first.student.record) :]
    failed = {attempt.course: attempt.term for attempt in imagined if attempt.status == "failed"}
    colours = tints(first.audit) | tints(other.audit)
    found = _differences(first.schedule[shared:], other, failed)
    arrivals = {(each.course.code, each.after): each for each in found}

    def entry(code: str, term: str) -> Entry:
        return Entry(
            courses[code], colours.get(code, Tint()), arrivals.get((code, term)), failed.get(code) == term
        )

    cells = [
        Cell(
            [entry(code, name(number)) for code in sorted(term.courses)],
            term.credits,
            not (term.courses or term.continuing),
        )
        for number, term in enumerate(first.audit.terms[:shared] + other.audit.terms, 1)
    ]
    return Column(other, cells, found, name(len(cells)), delay=len(cells) - len(first.schedule))


def _differences(before: Schedule, after: Standing, failed: Container[str] = ()) -> list[Difference]:
    return [
        Difference(
            course=after.programme.by_code[change.course],
            kind=_kind(change, failed),
            before=after.calendar.name(change.before) if change.before else "",
            after=after.calendar.name(change.after) if change.after else "",
        )
        for change in differences(before, after.schedule)
    ]


def _kind(change: Change, failed: Container[str]) -> Kind:
    if change.before is None:
        return "again" if change.course in failed else "added"
    return "dropped" if change.after is None else "moved"
