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
from studyplanner.plans.reading.areas import AreaColour, area_colours
from studyplanner.plans.reading.audited import AuditedVariant

DifferenceKind = Literal["moved", "added", "again", "dropped", "resized"]
TitlesByTerm = list[list[tuple[str, str]]]
"""For each term, the title that the student sees and the code behind it."""


@dataclass(frozen=True)
class CourseDifference:
    course: Course
    title: str
    """The course's title, or the slot's title if the course is a stand-in."""
    kind: DifferenceKind
    before: str
    after: str
    """`before` and `after` name the terms `then` and `now`. For a resized course, they are its credits."""
    then: int | None = None
    now: int | None = None
    why: str = ""


@dataclass(frozen=True)
class ComparedCourse:
    name: str
    is_slot: bool
    colour: AreaColour
    difference: CourseDifference | None = None
    failed: bool = False
    size: Decimal | None = None
    """The planned credits of a variable-credit course, and None for any other."""


@dataclass(frozen=True)
class ComparedTerm:
    entries: list[ComparedCourse]
    credits: Decimal
    off: bool


@dataclass(frozen=True)
class ComparedPlan:
    audited: AuditedVariant
    cells: list[ComparedTerm]
    differences: list[CourseDifference]
    graduation: str
    delay: int
    """How many regular terms after the first plan this plan ends."""
    later: bool
    """Whether this plan ends after the first plan, even if only by an optional term."""
    more_credits: Decimal

    @property
    def credit_gap(self) -> Decimal:
        return abs(self.more_credits)

    @property
    def gain(self) -> int:
        return -self.delay


@dataclass(frozen=True)
class PlanComparison:
    columns: list[ComparedPlan]
    rows: list[tuple[str, list[ComparedTerm | None]]]

    @property
    def all_graduate(self) -> bool:
        return all(column.audited.completes_degree for column in self.columns)


def compare(first: AuditedVariant, others: Sequence[AuditedVariant]) -> PlanComparison:
    """Compares plans with `first`. Invalid plans, and optional terms that no plan uses, are left out."""
    columns = [_compare_with_first(first, each) for each in (first, *others) if each.plan]
    terms = first.terms_under([first, *others][-1].programme)
    rows: dict[tuple[int, int], tuple[str, list[ComparedTerm | None]]] = {}
    shown = set()
    for at, column in enumerate(columns):
        dated = first if terms.is_same else column.audited
        for term, cell in enumerate(column.cells, 1):
            # A term that the other plan's calendar lacks gets its own row, after the term before it.
            key = (terms.up_to(term), 0 if term in terms.places else term) if at == 0 else (term, 0)
            rows.setdefault(key, (dated.dates.name(term), [None] * len(columns)))[1][at] = cell
            if not (cell.off and dated.calendar.is_optional(term)):
                shown.add(key)
    return PlanComparison(columns, [rows[key] for key in sorted(shown)])


def _compare_with_first(first: AuditedVariant, other: AuditedVariant) -> ComparedPlan:
    """Compares one plan with the first. If it starts later, it shows the first plan's earlier terms."""
    assert first.audit and other.audit
    terms = first.terms_under(other.programme)
    dated = first if terms.is_same else other
    shared = other.dates.first - dated.dates.first
    imagined = Counter(other.student.record) - Counter(first.student.record)
    failed = {other.title(each.course): each.term for each in imagined if each.status == "failed"}
    courses = {**first.programme.by_code, **other.programme.by_code}
    colours = area_colours(first) | area_colours(other)
    before = _titles_by_term(first, courses)
    found = differences_shown(
        terms.relaid(before)[shared:], _titles_by_term(other, courses), other, courses, failed
    )
    displaced = {
        title: at for at, held in enumerate(before, 1) if at not in terms.places for title, _ in held
    }
    found = [
        replace(each, kind="moved", before=first.dates.name(displaced[each.title]))
        if each.kind == "added" and each.title in displaced
        else each
        for each in found
    ]
    arrivals: dict[tuple[str, str], list[CourseDifference]] = {}
    for each in found:
        arrivals.setdefault((each.title, other.dates.name(each.now) if each.now else ""), []).append(each)

    def entry(source: AuditedVariant, code: str, term: int) -> ComparedCourse:
        title, when = source.title(code, term), source.dates.name(term)
        is_slot = (code, term) in source.open
        arrived = arrivals.get((title, when))
        return ComparedCourse(
            title if is_slot else source.programme.by_code[code].name,
            is_slot,
            colours.get(code, AreaColour()),
            arrived.pop() if arrived else None,
            failed.get(title) == when,
            source.credits(source.sized(code, term)) if courses[code].credits_up_to else None,
        )

    def cells_of(source: AuditedVariant, count: int | None = None) -> list[ComparedTerm]:
        assert source.audit
        return [
            ComparedTerm(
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
        cells += [ComparedTerm([], Decimal(0), off=True)] * (shared - len(cells)) + cells_of(other)
    return ComparedPlan(
        other,
        cells,
        found,
        dated.dates.name(len(cells)),
        delay=dated.regular_terms(length, len(cells)) - dated.regular_terms(len(cells), length),
        later=len(cells) > length,
        more_credits=sum((cell.credits for cell in cells), Decimal(0)) - first.audit.score.credits,
    )


def _titles_by_term(audited: AuditedVariant, courses: Mapping[str, Course]) -> TitlesByTerm:
    """Returns the board's titles by term. They come from `courses`, since a course may have been renamed."""

    def sized(code: str) -> str:
        """Sizes a variable course even at its minimum, or the other plan's size would be assumed."""
        return Sized(code, audited.credits(code)) if courses[code].credits_up_to else code

    return [
        [
            (audited.title(code, term) if (code, term) in audited.open else courses[code].title, sized(code))
            for code in codes
        ]
        for term, codes in enumerate(audited.schedule, 1)
    ]


def differences_shown(
    before: TitlesByTerm,
    now: TitlesByTerm,
    after: AuditedVariant,
    courses: Mapping[str, Course],
    failed: Container[str] = (),
) -> list[CourseDifference]:
    """Lists the differences by title, so that another stand-in behind the same slot is no difference."""
    codes = dict(chain(*before, *now))
    arrived = {(title, term): code for term, shown in enumerate(now, 1) for title, code in shown}
    # A term can hold several slots of one title, of which only some move.
    counts = ([Counter(title for title, _code in term) for term in shown] for shown in (before, now))
    terms = list(zip_longest(*counts, fillvalue=Counter[str]()))
    left = tuple(tuple((old - new).elements()) for old, new in terms)
    joined = tuple(tuple((new - old).elements()) for old, new in terms)
    moves = [
        CourseDifference(
            course=courses[arrived.get((change.course, change.after or 0), codes[change.course])],
            title=change.course,
            kind=_difference_kind(change, failed),
            before=after.dates.name(change.before) if change.before else "",
            after=after.dates.name(change.after) if change.after else "",
            then=change.before,
            now=change.after,
        )
        for change in differences(left, joined)
    ]
    return moves + list(_credit_differences(before, now, after))


def _credit_differences(
    before: TitlesByTerm, now: TitlesByTerm, after: AuditedVariant
) -> Iterator[CourseDifference]:
    """Yields the courses that keep their term but change credits. A slot's credits are in its title."""
    for term, (old, new) in enumerate(zip(before, now, strict=False), 1):
        earlier = {code: code for _title, code in old}
        for title, code in (each for each in new if each in old):
            was, size = (credits_text(after.credits(each)) for each in (earlier[code], code))
            if was != size:
                yield CourseDifference(after.programme.by_code[code], title, "resized", was, size, term, term)


def _difference_kind(change: Change, failed: Container[str]) -> DifferenceKind:
    if change.before is None:
        return "again" if change.course in failed else "added"
    return "dropped" if change.after is None else "moved"
