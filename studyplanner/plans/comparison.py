"""Plans side by side, term by term, with what differs from the first of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from studyplanner.curriculum.explain import differences
from studyplanner.curriculum.programme import Course
from studyplanner.plans.areas import Tint, tints
from studyplanner.plans.standing import Standing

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


def _column(first: Standing, other: Standing) -> Column:
    """A plan that starts later shares the first plan's earlier terms."""
    assert first.audit and other.audit
    courses, name = first.programme.by_code, other.calendar.name
    shared = other.calendar.first - first.calendar.first
    failed = {
        (a.course, a.term) for a in other.student.record[len(first.student.record) :] if a.status == "failed"
    }
    colours = tints(first.audit) | tints(other.audit)

    found, arrivals = [], {}
    for change in differences(first.schedule[shared:], other.schedule):
        before, after = (name(term) if term else "" for term in (change.before, change.after))
        kind = _kind(before, after, again=any(code == change.course for code, _ in failed))
        found.append(Difference(courses[change.course], kind, before, after))
        if change.after:
            arrivals[change.course, shared + change.after] = found[-1]

    cells = []
    for number, term in enumerate(first.audit.terms[:shared] + other.audit.terms, 1):
        entries = [
            Entry(
                courses[code],
                colours.get(code, Tint()),
                arrivals.get((code, number)),
                failed=(code, first.calendar.name(number)) in failed,
            )
            for code in sorted(term.courses)
        ]
        cells.append(Cell(entries, term.credits, off=not (term.courses or term.continuing)))
    return Column(
        other, cells, found, first.calendar.name(len(cells)), delay=len(cells) - len(first.schedule)
    )


def _kind(before: str, after: str, *, again: bool) -> Kind:
    if not before:
        return "again" if again else "added"
    return "moved" if after else "dropped"
