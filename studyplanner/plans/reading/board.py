"""A plan as rows of cards, ready for the page, the print view and the spreadsheet."""

from collections import defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import Self

from django.utils.translation import gettext as _

from studyplanner.curriculum.audit.grades import mean_scale
from studyplanner.curriculum.audit.report import Audit, Violation
from studyplanner.curriculum.checks import missed_deadlines
from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.explain import Link, advice_text, links
from studyplanner.curriculum.explain.schedules import Run
from studyplanner.curriculum.plan import Term
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.sizes import credits_of
from studyplanner.curriculum.student import Attempt
from studyplanner.curriculum.ungraded import UNGRADED
from studyplanner.plans.asking.sections import blamed_courses, is_week_fault
from studyplanner.plans.asking.years import credits_spent
from studyplanner.plans.reading.areas import AreaColour, ProgressBar, area_colours, progress_bars
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.checklist import ChecklistItem, checklist
from studyplanner.plans.reading.earlier import GraduationShift, graduation_shift
from studyplanner.plans.reading.past import PastTerm, by_term
from studyplanner.plans.reading.term_names import violation_text
from studyplanner.plans.reading.week import TermWeek, week_at

RecordTerm = PastTerm[tuple[Attempt, Course, AreaColour]]
MOST_BARS = 12
MOST_IN_A_PAST_TERM = 10
MOST_IN_LARGE_PRINT = 48


@dataclass(frozen=True)
class CourseCard:
    course: Course
    term: int
    anchor: str
    """An element id that stays with the course when it moves. It is hex, as a code can hold anything."""
    slot: str
    """The name of the slot, if the course is a stand-in, and otherwise ""."""
    credits: Decimal
    is_retake: bool
    colour: AreaColour
    pinned: bool
    critical: bool
    twice: bool
    broken: list[Violation]
    missed: list[str]
    selected: bool
    link: Link | None
    """The prerequisite or advice that links this course with the selected course."""

    @property
    def faults(self) -> list[str]:
        """The rules that this course breaks, with its title shortened since the card shows it."""
        course = self.course
        return [each.text.replace(course.title, course.short_name, 1) for each in self.broken]


@dataclass(frozen=True)
class BoardTerm:
    number: int
    study_term: int | None
    """The number of the term of study, or None for an optional term."""
    name: str
    term: Term
    cap: Decimal
    cards: list[CourseCard]
    continuing: list[str]
    elsewhere: list[tuple[str, Decimal]]
    """The title and credits of each transfer credit that is earned in this term."""
    broken: list[Violation]
    unused: list[tuple[int, str]]
    """The number and name of each hidden optional term that follows this term."""
    week: TermWeek | None


@dataclass(frozen=True)
class ProgrammeProgress:
    """One programme of the plan, and how far it is met."""

    programme: Programme
    credits: Decimal
    bars: list[ProgressBar]
    twice: list[str]
    """The titles of the courses that also count toward an earlier programme of the plan."""

    @property
    def groups(self) -> list[tuple[ProgressBar, list[ProgressBar], bool]]:
        """Each top area with its parts, and whether they are folded. A long list folds the met areas."""
        starts = [at for at, bar in enumerate(self.bars) if not bar.is_part]
        is_long = len(self.bars) > MOST_BARS
        return [
            (self.bars[at], self.bars[at + 1 : end], is_long and self.bars[at].progress.met)
            for at, end in pairwise([*starts, len(self.bars)])
        ]


@dataclass(frozen=True)
class PlannedAdvice:
    course: Course
    text: str


class PlanBoard:
    def __init__(self, audited: AuditedVariant, audit: Audit, selected: Run | None = None) -> None:
        self.audited, self.audit, self._selected = audited, audit, selected
        self._courses = audited.programme.by_code
        self._colours = area_colours(audited)
        self._twice = {code for codes in audit.counted_twice.values() for code in codes}
        self._broken: dict[tuple[str | None, int | None], list[Violation]] = defaultdict(list)
        self.violations = [
            replace(each, text=violation_text(each, audited.dates, audited.student))
            for each in audit.violations
        ]
        for violation in self.violations:
            self._broken[self._place_of(violation)].append(violation)

    @classmethod
    def on_paper(cls, audited: AuditedVariant, audit: Audit) -> Self:
        """Returns the board for print and the spreadsheet, on which no broken rule reveals a grade."""

        def without_grade(broken: Violation) -> Violation:
            if not (broken.about_grades and broken.course):
                return broken
            text = _("%(course)s has a prerequisite that is not met.")
            return replace(broken, text=text % {"course": audited.title(broken.course)})

        return cls(audited, replace(audit, violations=tuple(map(without_grade, audit.violations))))

    @cached_property
    def rows(self) -> list[BoardTerm]:
        """The board's terms, without the optional terms that nobody has asked for."""
        audited, calendar = self.audited, self.audited.calendar
        rows: list[BoardTerm] = []
        for number, term in enumerate(self.audit.terms, 1):
            name, is_optional = audited.dates.name(number), calendar.is_optional(number)
            elsewhere = [(title, credits) for title, credits, at in self.transfers if at == number]
            is_used = calendar.is_open(number) or term.courses or elsewhere or self._broken[None, number]
            if is_optional and not is_used:
                if rows:
                    rows[-1].unused.append((number, name))
                continue
            row = BoardTerm(
                number=number,
                study_term=None if is_optional else calendar.study_term(number),
                name=name,
                term=term,
                cap=calendar.cap(number),
                cards=sorted((self._card(code, number) for code in term.courses), key=_card_order),
                continuing=[self.title(code) for code in term.continuing],
                broken=self._broken[None, number],
                elsewhere=elsewhere,
                unused=[],
                week=week_at(audited, number),
            )
            rows.append(row)
        return rows

    @property
    def lost_choices(self) -> list[str]:
        """Sentences on the chosen sections that the last search or timetable has ruled out."""
        weeks = (row.week for row in self.rows if row.week)
        return [f"{week.name}: {text}" for week in weeks for text in week.moves(only_chosen=True)]

    @property
    def length(self) -> int:
        """The plan's length in terms. An optional term counts only if it has courses."""
        return sum(bool(row.study_term or row.cards) for row in self.rows)

    @property
    def cards(self) -> list[CourseCard]:
        return [card for row in self.rows for card in row.cards]

    @property
    def running_credits(self) -> Decimal:
        return sum((credits_of(self.audited.programme, each) for each in self.audited.running), Decimal(0))

    @property
    def credits_to_go(self) -> Decimal:
        return self.audit.score.credits + self.running_credits

    @cached_property
    def shift(self) -> GraduationShift | None:
        return graduation_shift(self.audited)

    @property
    def needs_small_print(self) -> bool:
        return len(self.cards) + len(self.audited.student.record) > MOST_IN_LARGE_PRINT

    @property
    def fullest(self) -> int:
        """The largest number of cards in one term, which decides how wide a card can be."""
        return max((len(row.cards) + len(row.continuing) for row in self.rows), default=0)

    @property
    def broken(self) -> list[Violation]:
        """The violations that belong to no card and no term."""
        return self._broken[None, None]

    @cached_property
    def bars(self) -> list[ProgressBar]:
        return progress_bars(self.audited, {area.name for area in self.audited.open_choices})

    @cached_property
    def members(self) -> list[ProgrammeProgress]:
        audit = self.audit
        return [
            ProgrammeProgress(
                member,
                audit.added_credits.get(member.code, audit.total_credits),
                [bar for bar in self.bars if bar.member is member],
                [self.title(code) for code in audit.counted_twice.get(member.code, ())],
            )
            for member in self.audited.programme.members
        ]

    @cached_property
    def checklist(self) -> list[ChecklistItem]:
        return checklist(self.audited)

    @property
    def to_confirm(self) -> list[ChecklistItem]:
        return [item for item in self.checklist if not item.is_ahead]

    @property
    def unconfirmed(self) -> int:
        return sum(not item.confirmed for item in self.to_confirm)

    @property
    def grades_ahead(self) -> list[ChecklistItem]:
        return [item for item in self.checklist if item.is_ahead]

    @property
    def printed_checklist(self) -> list[ChecklistItem]:
        return [item for item in self.checklist if not item.about_grades]

    @property
    def rests_on_grades(self) -> bool:
        return any(item.about_grades for item in self.checklist)

    @property
    def short_areas(self) -> set[str]:
        """The names of the areas whose required average is not reached yet."""
        return {mean.area for mean in self.audit.means if mean.short}

    @property
    def results_outside_averages(self) -> list[str]:
        """The results that count in no average, because the scale gives their grades no value."""
        return [
            f"{self._courses[each.course].short_name} ({each.grade})"
            for each in self.audited.student.record
            if each.grade
            and each.grade not in UNGRADED
            and each.status != "in_progress"
            and mean_scale(self.audited.programme, each.grade) is None
        ]

    @cached_property
    def not_counted(self) -> list[tuple[str, str, str]]:
        """Each passed course that an area does not count, with the area and the unmet condition."""
        return [(code, bar.progress.name, why) for bar in self.bars for code, why in bar.progress.not_counted]

    @property
    def dropped_limits(self) -> list[str]:
        planned = {card.course.code for card in self.cards if not card.slot}
        found = missed_deadlines(self.audited.programme, self.audited.student)
        return [each.text for each in found if not each.course or each.course in planned]

    @property
    def year_warning(self) -> str:
        """Warns if record and plan together exceed the yearly cap, which binds only planned terms."""
        student, dates = self.audited.student, self.audited.dates
        if student.max_year_credits is None:
            return ""
        spent = credits_spent(self.audited.programme, student)
        whole = spent + sum(term.credits for term in self.audit.terms[: dates.terms_left_in_year])
        if not spent or whole <= max(spent, student.max_year_credits):
            return ""
        text = _(
            "With the %(spent)s in your record, this academic year has %(whole)s. Your limit of %(cap)s "
            "counts only planned terms, so give the rest of this year a limit of its own under “My details”."
        )
        figures = {"spent": spent, "whole": whole, "cap": student.max_year_credits}
        return text % {name: credits_text(figure) for name, figure in figures.items()}

    @cached_property
    def transfers(self) -> list[tuple[str, Decimal, int | None]]:
        """The title and credits of each transfer credit, and its term if it is still to be earned."""
        audited = self.audited
        return [
            (audited.title(each.course) if each.course else each.name, each.credits, each.term)
            for each in audited.student.transfer
        ]

    @property
    def earned_elsewhere(self) -> list[tuple[str, Decimal]]:
        return [(title, credits) for title, credits, term in self.transfers if term is None]

    def title(self, code: str) -> str:
        """Returns the course's title, or its slot's title if it is a stand-in."""
        term = next((term for other, term in self.audited.slots if other == code), None)
        return self.audited.title(code, term)

    @cached_property
    def past(self) -> list[RecordTerm]:
        """The record by term. Running attempts without a term come last."""
        audited = self.audited
        attempts = [
            (a, self._courses[a.course], self._colours.get(a.course, AreaColour()))
            for a in audited.student.record
        ]
        running = [each for each in attempts if each[0].status == "in_progress" and not each[0].term]
        terms = by_term(
            (each for each in attempts if each not in running), lambda each: each[0].term, audited.dates
        )
        return [*terms, PastTerm(_("Taking it now"), running)] if running else terms

    @property
    def running_terms(self) -> list[RecordTerm]:
        return [term for term in self.past if any(a.status == "in_progress" for a, *_rest in term.items)]

    @property
    def folded_past(self) -> list[RecordTerm]:
        """The terms folded away so that the plan is seen first: all but the last or the running ones."""
        running = map(self.past.index, self.running_terms)
        is_short = bool(self.past) and len(self.past[-1].items) <= MOST_IN_A_PAST_TERM
        return self.past[: min(running, default=len(self.past) - is_short)]

    @property
    def recent_past(self) -> list[RecordTerm]:
        return self.past[len(self.folded_past) :]

    @cached_property
    def advice_met(self) -> list[PlannedAdvice]:
        return self._advice(met=True)

    @cached_property
    def advice_missed(self) -> list[PlannedAdvice]:
        return self._advice(met=False)

    def _advice(self, *, met: bool) -> list[PlannedAdvice]:
        return [
            PlannedAdvice(
                self._courses[each.default.course], advice_text(self.audited.programme, each.default)
            )
            for each in sorted(self.audit.advice, key=lambda each: -each.default.rho)
            if each.met == met and (each.default.course, each.term) not in self.audited.open
        ]

    def _card(self, code: str, term: int) -> CourseCard:
        audited = self.audited
        slot = audited.slots.get((code, term), "")
        earlier_runs = sum(code in codes for codes in audited.schedule[: term - 1])
        return CourseCard(
            course=self._courses[code],
            term=term,
            anchor=f"course-{code.encode().hex()}-{earlier_runs}",
            slot=slot,
            credits=audited.credits(audited.sized(code, term)),
            is_retake=(code, term) in self.audit.retakes,
            colour=self._colours.get(code, AreaColour()),
            pinned=audited.student.pinned.get(code) == term,
            critical=(code, term) in audited.critical and not slot,
            twice=code in self._twice,
            broken=self._broken[code, term],
            missed=[
                advice_text(audited.programme, each.default)
                for each in self.audit.advice
                if each.term == term and each.default.course == code and not each.met and not slot
            ],
            selected=(code, term) == self._selected,
            link=self._links.get(code),
        )

    @cached_property
    def _links(self) -> dict[str, Link]:
        """The selected course's links, by the other course. A rule outranks advice on the same pair."""
        if self._selected is None:
            return {}
        code = self._selected[0]
        found = [
            each
            for each in links(self.audited.request, self.audited.schedule)
            if code in (each.source, each.target)
        ]
        found.sort(key=lambda each: each.kind != "advice")
        return {each.source if each.target == code else each.target: each for each in found}

    def _place_of(self, violation: Violation) -> tuple[str | None, int | None]:
        """Returns where a violation is shown: (course, term), (None, term) or (None, None) for the plan."""
        code, term, schedule = violation.course, violation.term, self.audited.schedule
        if term and is_week_fault(violation):  # A course that only continues in the term has no card there.
            held = (each for each in blamed_courses(violation) if self.audited.holds(each, term))
            return next(held, None), term
        starts = [number for number, codes in enumerate(schedule, 1) if code in codes]
        if starts:
            return code, term if term in starts else starts[-1]
        return None, term if term and term <= len(schedule) else None


def _card_order(card: CourseCard) -> tuple[bool, bool, int, str, str]:
    return bool(card.slot), not card.colour.hue, card.colour.hue, card.colour.area, card.course.title
