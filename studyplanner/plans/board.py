"""A plan as rows of cards, ready for the page, the print view and the spreadsheet."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from studyplanner.curriculum.audit.report import Audit, Violation
from studyplanner.curriculum.explain import Link, advice_text, links
from studyplanner.curriculum.explain.changes import Run
from studyplanner.curriculum.plan import Term
from studyplanner.curriculum.programme import Course
from studyplanner.plans.areas import Bar, Tint, bars, tints
from studyplanner.plans.standing import Standing


@dataclass(frozen=True)
class Card:
    course: Course
    term: int
    anchor: str
    """An element id that stays with the course when it moves. A code may hold any character."""
    credits: Decimal
    tint: Tint
    pinned: bool
    critical: bool
    free_choice: bool
    broken: list[Violation]
    missed: list[str]
    selected: bool
    link: Link | None
    """Its link with the selected course."""

    @property
    def faults(self) -> list[str]:
        """The broken rules, without repeating the name that the card already shows."""
        course = self.course
        return [each.text.replace(course.title, course.short_name, 1) for each in self.broken]


@dataclass(frozen=True)
class Row:
    number: int
    name: str
    term: Term
    cap: Decimal
    cards: list[Card]
    continuing: list[Course]
    broken: list[Violation]


@dataclass(frozen=True)
class PlannedAdvice:
    course: Course
    text: str


class Board:
    def __init__(self, standing: Standing, audit: Audit, selected: Run | None = None) -> None:
        self.standing, self.audit, self._selected = standing, audit, selected
        self._courses = standing.programme.by_code
        self._tints = tints(audit)
        self._broken: dict[tuple[str | None, int | None], list[Violation]] = defaultdict(list)
        for violation in audit.violations:
            self._broken[self._home(violation)].append(violation)

    @cached_property
    def rows(self) -> list[Row]:
        student = self.standing.student
        usual_cap = (
            self.standing.programme.max_credits if student.max_credits is None else student.max_credits
        )
        return [
            Row(
                number=number,
                name=self.standing.calendar.name(number),
                term=term,
                cap=student.term_credits.get(number, usual_cap),
                cards=sorted((self._card(code, number) for code in term.courses), key=_card_order),
                continuing=[self._courses[code] for code in term.continuing],
                broken=self._broken[None, number],
            )
            for number, term in enumerate(self.audit.terms, 1)
        ]

    @property
    def cards(self) -> list[Card]:
        return [card for row in self.rows for card in row.cards]

    @property
    def fullest(self) -> int:
        """The most cards in a term, which decides how wide a card can be."""
        return max((len(row.cards) + len(row.continuing) for row in self.rows), default=0)

    @property
    def next_term(self) -> str:
        """The term that a course can be moved to beyond the end."""
        return self.standing.calendar.name(len(self.rows) + 1)

    @property
    def broken(self) -> list[Violation]:
        """Those that belong to no card and no term."""
        return self._broken[None, None]

    @cached_property
    def bars(self) -> list[Bar]:
        return bars(self.audit)

    @cached_property
    def record(self) -> list[tuple[Course, str]]:
        """The student's attempts, without their grades: an advisor's link shows them too."""
        return [(self._courses[attempt.course], attempt.status) for attempt in self.standing.student.record]

    @cached_property
    def advice_met(self) -> list[PlannedAdvice]:
        return self._advice(met=True)

    @cached_property
    def advice_missed(self) -> list[PlannedAdvice]:
        return self._advice(met=False)

    def _advice(self, *, met: bool) -> list[PlannedAdvice]:
        return [
            PlannedAdvice(
                self._courses[each.default.course], advice_text(self.standing.programme, each.default)
            )
            for each in sorted(self.audit.advice, key=lambda each: -each.default.rho)
            if each.met == met
        ]

    def _card(self, code: str, term: int) -> Card:
        standing = self.standing
        reason = standing.stored_reasons.get((code, term))
        earlier_runs = sum(code in codes for codes in standing.schedule[: term - 1])
        return Card(
            course=self._courses[code],
            term=term,
            anchor=f"course-{code.encode().hex()}-{earlier_runs}",
            credits=standing.credits(code),
            tint=self._tints.get(code, Tint()),
            pinned=standing.student.pinned.get(code) == term,
            critical=(code, term) in standing.critical,
            free_choice=bool(reason and reason.free_choice),
            broken=self._broken[code, term],
            missed=[
                advice_text(standing.programme, each.default)
                for each in self.audit.advice
                if each.term == term and each.default.course == code and not each.met
            ],
            selected=(code, term) == self._selected,
            link=self._links.get(code),
        )

    @cached_property
    def _links(self) -> dict[str, Link]:
        """By the course at the other end. A rule outranks advice on the same pair."""
        if self._selected is None:
            return {}
        code = self._selected[0]
        found = [
            each
            for each in links(self.standing.request, self.standing.schedule)
            if code in (each.source, each.target)
        ]
        found.sort(key=lambda each: each.kind != "advice")
        return {each.source if each.target == code else each.target: each for each in found}

    def _home(self, violation: Violation) -> tuple[str | None, int | None]:
        """The card that shows a violation, else its term, else the plan as a whole."""
        code, term, schedule = violation.course, violation.term, self.standing.schedule
        starts = [number for number, codes in enumerate(schedule, 1) if code in codes]
        if starts:
            return code, term if term in starts else starts[-1]
        return None, term if term and term <= len(schedule) else None


def _card_order(card: Card) -> tuple[bool, int, str, str]:
    return not card.tint.hue, card.tint.hue, card.tint.area, card.course.title
