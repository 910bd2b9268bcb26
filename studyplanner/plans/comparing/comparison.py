"""Plans side by side, term by term, with what differs from the first of them."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain, zip_longest
from typing import Literal

from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.explain import Change, differences
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.sizes import Sized
from studyplanner.plans.reading.areas import Tint, tints
from studyplanner.plans.reading.audited import AuditedVariant

Kind = Literal["moved", "added", "again", "dropped", "resized"]
Shown = list[list[tuple[str, str]]]
"""For each term, the title that the student sees and the code behind it."""


@dataclass(frozen=True)
class Difference:
    course: Course
    title: str
    """The slot's, if the course only stands in."""
    kind: Kind
    before: str
    after: str
    """The names of the terms `then` and `now`. For a course that only has another size, the sizes."""
    then: int | None = None
    now: int | None = None
    why: str = ""


@dataclass(frozen=True)
class Entry:
    name: str
    is_slot: bool
    tint: Tint
    difference: Difference | None = None
    failed: bool = False
    size: Decimal | None = None
    """Of a course of variable size."""


@dataclass(frozen=True)
class Cell:
    entries: list[Entry]
    credits: Decimal
    off: bool


@dataclass(frozen=True)
class Column:
    audited: AuditedVariant
    cells: list[Cell]
    differences: list[Difference]
    graduation: str
    delay: int
    """How many regular terms later than the first plan it ends."""
    later: bool
    """It may end later by an optional term alone."""
    more_credits: Decimal

    @property
    def credit_gap(self) -> Decimal:
        return abs(self.more_credits)

    @property
    def gain(self) -> int:
        return -self.delay


@dataclass(frozen=True)
class Comparison:
    columns: list[Column]
    rows: list[tuple[str, list[Cell | None]]]

    @property
    def all_graduate(self) -> bool:
        return all(column.audited.graduates for column in self.columns)


def compare(first: AuditedVariant, others: Sequence[AuditedVariant]) -> Comparison:
    """Others that have no audited plan are left out, and so are optional terms that no plan uses."""
    columns = [_column(first, each) for each in (first, *others) if each.plan]
    terms = first.terms_under([first, *others][-1].programme)
    rows: dict[tuple[int, int], tuple[str, list[Cell | None]]] = {}
    shown = set()
    for at, column in enumerate(columns):
        dated = first if terms.is_same else column.audited
        for term, cell in enumerate(column.cells, 1):
            # A term that the other's calendar lacks gets a row of its own, after the one before it.
            key = (terms.up_to(term), 0 if term in terms.places else term) if at == 0 else (term, 0)
            rows.setdefault(key, (dated.dates.name(term), [None] * len(columns)))[1][at] = cell
            if not (cell.off and dated.calendar.is_optional(term)):
                shown.add(key)
    return Comparison(columns, [rows[key] for key in sorted(shown)])


def _column(first: AuditedVariant, other: AuditedVariant) -> Column:
    """A plan that starts later shares the first plan's earlier terms."""
    assert first.audit and other.audit
    terms = first.terms_under(other.programme)
    dated = first if terms.is_same else other
    shared = other.dates.first - dated.dates.first
    imagined = Counter(other.student.record) - Counter(first.student.record)
    failed = {other.title(each.course): each.term for each in imagined if each.status == "failed"}
    courses = {**first.programme.by_code, **other.programme.by_code}
    colours = tints(first) | tints(other)
    before = _shown(first, courses)
    found = differences_shown(terms.relaid(before)[shared:], _shown(other, courses), other, courses, failed)
    displaced = {
        title: at for at, held in enumerate(before, 1) if at not in terms.places for title, _ in held
    }
    found = [
        replace(each, kind="moved", before=first.dates.name(displaced[each.title]))
        if each.kind == "added" and each.title in displaced
        else each
        for each in found
    ]
    arrivals: dict[tuple[str, str], list[Difference]] = {}
    for each in found:
        arrivals.setdefault((each.title, other.dates.name(each.now) if each.now else ""), []).append(each)

    def entry(source: AuditedVariant, code: str, term: int) -> Entry:
        title, when = source.title(code, term), source.dates.name(term)
        is_slot = (code, term) in source.open
        arrived = arrivals.get((title, when))
        return Entry(
            title if is_slot else source.programme.by_code[code].name,
            is_slot,
            colours.get(code, Tint()),
            arrived.pop() if arrived else None,
            failed.get(title) == when,
            source.credits(source.sized(code, term)) if courses[code].credits_up_to else None,
        )

    def cells_of(source: AuditedVariant, count: int | None = None) -> list[Cell]:
        assert source.audit
        return [
            Cell(
                sorted(
                    (entry(source, code, number) for code in sorted(term.courses)), key=lambda e: e.is_slot
                ),
                term.credits,
                not (term.courses or term.continuing),
            )
            for number, term in enumerate(source.audit.terms[:count], 1)
        ]

    cells, length = cells_of(first, shared), terms.up_to(len(first.schedule))
    if other.schedule:
        cells += [Cell([], Decimal(0), off=True)] * (shared - len(cells)) + cells_of(other)
    return Column(
        other,
        cells,
        found,
        dated.dates.name(len(cells)),
        delay=dated.regular_terms(length, len(cells)) - dated.regular_terms(len(cells), length),
        later=len(cells) > length,
        more_credits=sum((cell.credits for cell in cells), Decimal(0)) - first.audit.score.credits,
    )


def _shown(audited: AuditedVariant, courses: Mapping[str, Course]) -> Shown:
    """With the titles of `courses`, since one may have been renamed."""

    def sized(code: str) -> str:
        """Even at the lower end, or the size that the other plan has fixed would be taken for it."""
        return Sized(code, audited.credits(code)) if courses[code].credits_up_to else code

    return [
        [
            (audited.title(code, term) if (code, term) in audited.open else courses[code].title, sized(code))
            for code in codes
        ]
        for term, codes in enumerate(audited.schedule, 1)
    ]


def differences_shown(
    before: Shown,
    now: Shown,
    after: AuditedVariant,
    courses: Mapping[str, Course],
    failed: Container[str] = (),
) -> list[Difference]:
    """By title, so that another stand-in behind a slot is no difference."""
    codes = dict(chain(*before, *now))
    arrived = {(title, term): code for term, shown in enumerate(now, 1) for title, code in shown}
    # A term can hold several slots of one title, of which only some move.
    counts = ([Counter(title for title, _code in term) for term in shown] for shown in (before, now))
    terms = list(zip_longest(*counts, fillvalue=Counter[str]()))
    left = tuple(tuple((old - new).elements()) for old, new in terms)
    joined = tuple(tuple((new - old).elements()) for old, new in terms)
    moves = [
        Difference(
            course=courses[arrived.get((change.course, change.after or 0), codes[change.course])],
            title=change.course,
            kind=_kind(change, failed),
            before=after.dates.name(change.before) if change.before else "",
            after=after.dates.name(change.after) if change.after else "",
            then=change.before,
            now=change.after,
        )
        for change in differences(left, joined)
    ]
    return moves + list(_resized(before, now, after))


def _resized(before: Shown, now: Shown, after: AuditedVariant) -> Iterator[Difference]:
    """Of the courses that keep their terms. A slot has its size in its title."""
    for term, (old, new) in enumerate(zip(before, now, strict=False), 1):
        earlier = {code: code for _title, code in old}
        for title, code in (each for each in new if each in old):
            was, size = (credits_text(after.credits(each)) for each in (earlier[code], code))
            if was != size:
                yield Difference(after.programme.by_code[code], title, "resized", was, size, term, term)


def _kind(change: Change, failed: Container[str]) -> Kind:
    if change.before is None:
        return "again" if change.course in failed else "added"
    return "dropped" if change.after is None else "moved"
