"""A stored variant read back and audited. Pages and exports learn only here whether a plan is valid."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import count
from typing import Self

from django.utils.translation import gettext as _

from studyplanner.curriculum.audit import Audit, Auditor, Week
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.explain import Reason, reason_for, reasons_from_data
from studyplanner.curriculum.explain.area_names import area_names
from studyplanner.curriculum.explain.schedules import Run, runs
from studyplanner.curriculum.explain.unlisted import unlisted_text
from studyplanner.curriculum.explain.what_else.slot_names import purpose_name
from studyplanner.curriculum.fitting import TermMap
from studyplanner.curriculum.formats import plan_from_data, student_from_data
from studyplanner.curriculum.guidance.slot_purposes import Purpose, purposes_of
from studyplanner.curriculum.plan import Assumption, Criterion, Plan, Request, Schedule, Term
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.sizes import size_of, sizes_of, with_sizes
from studyplanner.curriculum.student import Attempt, Student
from studyplanner.history.published.advice import PublishedAdvice, advice_at, current_stamp
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.asking.requests import audit_of, cached, request_of
from studyplanner.plans.asking.rules import added_programmes, rules_of
from studyplanner.plans.asking.sections import ArrangedWeek, TermSection, WeekArranger, attended_from
from studyplanner.plans.asking.weeks import arrange_weeks, guessed_weeks, sections_to_audit
from studyplanner.plans.models import SavedPlan, Variant
from studyplanner.plans.reading.rule_changes import RuleChange, rule_change
from studyplanner.plans.reading.specialisations import open_specialisations
from studyplanner.plans.reading.week_changes import same_times
from studyplanner.timetables.store import timetable_ids_in_force

MOST_COURSES = 500
"""The most courses on one board. It is far beyond any degree, and bounds the work of a page."""


@dataclass(frozen=True)
class AuditedVariant:
    saved: SavedPlan
    variant: Variant
    gradeless: bool = False
    """Whether this is the copy for a shared link, in which no rule on grades is checked."""
    took_newer_times: bool = False
    """Whether `variant` is a copy with newer meeting times than the stored variant."""

    @classmethod
    def current(cls, saved: SavedPlan) -> Self:
        return cls(saved, saved.current)

    @cached_property
    def programme(self) -> Programme:
        return rules_of(self.variant)

    @cached_property
    def student(self) -> Student:
        return student_from_data(self.variant.details, self.programme)

    @cached_property
    def advice(self) -> PublishedAdvice:
        return advice_at(self.saved.programme, self.variant.advice_stamp, self.variant.snapshot_id)

    @cached_property
    def request(self) -> Request:
        return request_of(self.variant, self.advice)

    @cached_property
    def dates(self) -> Dates:
        return Dates.of(self.programme, self.student)

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.programme, self.student)

    @cached_property
    def found(self) -> Plan | None:
        """The search's answer, which may say that no plan exists. None if there is no answer."""
        result = self.variant.result
        return None if result is None else plan_from_data(result, self.programme)

    @cached_property
    def schedule(self) -> Schedule:
        """The board's courses by term. Codes carry their credits, also those that the student fixed."""
        edited, courses = self.variant.edited, self.programme.by_code
        stored = edited if edited is not None else self.found.schedule if self.found else ()
        fixed = {c: size for c, size in self.student.course_credits.items() if size != courses[c].credits}
        return tuple(with_sizes(codes, fixed | sizes_of(codes)) for codes in stored)

    @cached_property
    def audit(self) -> Audit | None:
        """The audit of the board, or None if there is no board to show."""
        if self.variant.edited is not None:
            return audit_of(self.variant, self.advice, self.schedule, sections=sections_to_audit(self.weeks))
        if self.found and self.found.score:
            return audit_of(
                self.variant, self.advice, self.schedule, self.found.areas, sections_to_audit(self.weeks)
            )
        return None

    @cached_property
    def weeks(self) -> dict[int, ArrangedWeek]:
        """The arranged week of each term that has its own timetable."""
        if not self.variant.timetables:
            return {}
        attended, is_by_hand = attended_from(self.variant.sections), self.variant.edited is not None
        return cached(arrange_weeks, self.variant, self.advice, self.schedule, attended, is_by_hand)

    @cached_property
    def guesses(self) -> dict[int, Week]:
        """The week of each term that has only an earlier year's timetable, without its slots."""
        if not self.variant.timetables:
            return {}
        return cached(guessed_weeks, self.variant, self.advice, self.without_slots)

    def arranger(self, board: Schedule, term: int) -> WeekArranger:
        """Returns an arranger for a term of any board, which is free to drop the student's own sections."""
        return WeekArranger(self._free_auditor, board, term)

    @cached_property
    def _free_auditor(self) -> Auditor:
        return Auditor(replace(self.request, student=replace(self.student, sections=())))

    @cached_property
    def auditor(self) -> Auditor:
        return Auditor(self.request)

    @property
    def terms_with_weeks(self) -> list[int]:
        """The terms with a week to show: even one emptied by busy hours, but no guess without sections."""
        terms = enumerate(self.audit.terms if self.audit else (), 1)
        known = {*self.weeks, *(term for term, guess in self.guesses.items() if guess.sections)}
        return [
            number
            for number, term in terms
            if number in known and (term.courses or term.continuing or self.calendar.is_open(number))
        ]

    @property
    def attended(self) -> list[TermSection]:
        """The sections that the next step starts from. Those of stand-ins are left out."""
        if self.audit is None:
            return list(attended_from(self.variant.sections))
        own = self.student.sections
        return [
            TermSection(
                self.dates.position(term), name, name in each.chosen and not (term == 1 and name in own)
            )
            for term, each in self.weeks.items()
            for name in each.names
            if (name.course, term) not in self.open
        ]

    @cached_property
    def plan(self) -> Plan | None:
        """The plan, if the audit has passed it. None for a draft, which is a board that breaks rules."""
        if not (self.audit and self.audit.valid):
            return None
        if self.found:
            return self.laid_out
        searched = self._proofs.found if self._proofs else None
        proved: tuple[Criterion, ...] = ("terms",) if searched and "terms" in searched.proved else ()
        return replace(self.laid_out, proved=proved)

    @cached_property
    def laid_out(self) -> Plan:
        """The board as a `Plan` with its slots, even if it is a draft. Its `status` is meaningless."""
        assert self.audit is not None
        plan = self.found or replace(self.audit.as_plan(), open_choices=tuple(self.variant.open_choices))
        return replace(
            plan,
            terms=tuple(self._as_shown(*each) for each in enumerate(plan.terms, 1)),
            assumptions=self.audit.assumptions if self.weeks else plan.assumptions,
            open_choices=open_specialisations(plan.open_choices, self.programme, self.audit),
        )

    @cached_property
    def open(self) -> frozenset[Run]:
        """The runs that are stand-ins for slots."""
        kept = frozenset((code, term) for code, term in self.variant.slots if self.holds(code, term))
        if self.found is None:
            return kept
        # A slot moved by hand is pinned, so the search reports it as decided. It stays a slot.
        pinned = kept.intersection(self.student.pinned.items())
        if self.found.goal is None and self.variant.closeness == Variant.Closeness.KEEP:
            return kept  # A search marks its slots only when it ends.
        return pinned.union(runs(tuple(term.open for term in self.found.terms)))

    @cached_property
    def without_slots(self) -> Schedule:
        """The board without its stand-ins."""
        terms = enumerate(self.schedule, 1)
        return tuple(tuple(code for code in codes if (code, term) not in self.open) for term, codes in terms)

    @cached_property
    def area_names(self) -> dict[str, str]:
        return area_names(self.programme)

    @cached_property
    def purposes(self) -> dict[str, Purpose]:
        """The area or course that needs each slot, by the code of its stand-in."""
        return purposes_of(self.programme, self.laid_out) if self.open else {}

    @cached_property
    def slots(self) -> dict[Run, str]:
        """The name of each slot, by the run of its stand-in."""
        return {run: purpose_name(self.programme, run[0], self.purposes[run[0]]) for run in sorted(self.open)}

    @cached_property
    def open_choices(self) -> list[Area]:
        """The specialisations still to be chosen. Filling all of their slots by hand also decides one."""
        names = self.laid_out.open_choices if self.audit else ()
        with_slots = {each.choice.name for each in self.purposes.values() if each.choice}
        asked = {name for name in names if self.found or name in with_slots}
        return [area for area in self.programme.areas() if area.name in asked]

    @property
    def has_newer_times(self) -> bool:
        """Whether meeting times have changed since the variant was stored, voiding proofs and offers."""
        return self.took_newer_times or bool(self._change and self._change.of_times)

    @property
    def shortest(self) -> bool:
        """Whether the plan is proved shortest, under rules and meeting times that still hold."""
        is_proved = self.plan is not None and "terms" in self.plan.proved
        return is_proved and not (self.rule_change or self.has_newer_times)

    @property
    def out_of_reach(self) -> list[Assumption]:
        """The required averages that no grades can reach. A plan with one leads to no degree."""
        return [each for each in self.audit.assumptions if each.out_of_reach] if self.audit else []

    @cached_property
    def unlisted(self) -> str:
        return unlisted_text(self.programme, self.student, self.plan) if self.plan else ""

    @property
    def may_offer_sooner(self) -> bool:
        """Whether an earlier end may be offered: the times are today's, and no credits are unlisted."""
        return not (self.has_newer_times or self.unlisted)

    @property
    def graduates(self) -> bool:
        return self.plan is not None and not self.out_of_reach

    @property
    def completes_degree(self) -> bool:
        """Whether the plan may promise graduation: it also has all of the degree's `full_credits`."""
        return self.graduates and not self.unlisted

    @property
    def rule_change(self) -> RuleChange | None:
        return self._change if self._change and self._change.matters else None

    @cached_property
    def refreshed(self) -> "AuditedVariant":
        """A copy with today's timetables, if they leave its weeks unchanged. The next step stores them."""
        if self._change is None or self._change.matters:
            return self
        variant = copy(self.variant)
        variant.timetables = timetable_ids_in_force(self.saved.programme, added_programmes(variant))
        variant.sections = self.attended
        return replace(self, variant=variant, took_newer_times=self._change.of_times)

    @cached_property
    def _change(self) -> RuleChange | None:
        return rule_change(
            self.saved.programme,
            self.variant,
            self.student,
            self.audit,
            self.slots,
            self.weeks,
            gradeless=self.gradeless,
        )

    def terms_under(self, rules: Programme) -> TermMap:
        return TermMap(self.programme.seasons, rules.seasons, self.student.start)

    @property
    def broken_rules(self) -> list[str]:
        """The texts of the broken rules: first under the variant's own rules, then under today's."""
        own = [violation.text for violation in self.audit.violations] if self.audit else []
        return own + (self.rule_change.broken if self.rule_change else [])

    @property
    def is_searching(self) -> bool:
        return self.variant.job is not None and self.variant.job.active

    @property
    def is_valid(self) -> bool:
        return self.plan is not None and not self.broken_rules

    @property
    def is_outdated(self) -> bool:
        has_new_advice = self.variant.advice_stamp != current_stamp(self.saved.programme)
        return has_new_advice or self.rule_change is not None

    @property
    def first_term(self) -> str:
        return self.dates.name(1)

    @cached_property
    def running(self) -> list[Attempt]:
        return [each for each in self.student.record if each.status == "in_progress"]

    @property
    def last_term(self) -> int | None:
        """The term of graduation: below 1 if only running courses are left, None if nothing is left."""
        if self.schedule:
            return len(self.schedule)
        if not (self.running and self.plan):
            return None
        last_regular = next(term for term in count(0, -1) if not self.calendar.is_optional(term))
        positions = filter(None, (self.dates.position_of(each.term) for each in self.running))
        return max([last_regular, *map(self.dates.term, positions)])

    @property
    def graduation(self) -> str:
        return "" if self.last_term is None else self.dates.name(self.last_term)

    def regular_terms(self, after: int, up_to: int) -> int:
        """Counts the regular terms after term `after`, up to and including `up_to`."""
        return sum(not self.calendar.is_optional(term) for term in range(after + 1, up_to + 1))

    @property
    def next_term(self) -> int:
        """The first regular term after the plan's end."""
        return self.calendar.span(len(self.schedule), 2)[-1]

    @cached_property
    def origin(self) -> "AuditedVariant | None":
        """The searched or imported step from which this step was made by hand."""
        base = self.variant.base
        return AuditedVariant(self.saved, base) if base and self.variant.edited is not None else None

    def earlier_steps(self, most: int | None = None) -> Iterator["AuditedVariant"]:
        """Yields the steps before this one, the latest first. An unsaved variant has none."""
        steps = self.saved.steps.filter(pk__lt=self.variant.pk or 0).defer("reasons").order_by("-pk")
        return (AuditedVariant(self.saved, step) for step in steps[:most])

    @cached_property
    def stored_reasons(self) -> dict[Run, Reason]:
        stored = [] if self.has_newer_times else self.variant.reasons or []
        return {(each.course, each.term): each for each in reasons_from_data(stored)}

    @cached_property
    def critical(self) -> set[Run]:
        """The runs that are proved impossible to delay without delaying graduation."""
        if self.has_newer_times:
            return set()
        known = self._proofs.critical if self._proofs else set[Run]()
        plain = ((code, term) for code, term in self.variant.critical or ())
        return known.union(plain, (run for run, reason in self.stored_reasons.items() if reason.critical))

    def is_unexplained(self, code: str, term: int) -> bool:
        """Whether a search could tell more about the course than is known, and none has tried."""
        job = self.variant.explain_job
        was_asked = job is not None and job.payload.get("run") == [code, term]
        is_settled = self.plan is not None and self.holds(code, term) and not self.is_searching
        return is_settled and not (was_asked or self.has_newer_times or (code, term) in self.stored_reasons)

    def reason(self, code: str, term: int) -> Reason:
        """Explains a run. A stored reason lends only its findings, as its language may differ."""
        reason = reason_for(self.request, self.laid_out, code, term)
        if term == 1 and any(name.course == code for name in self.student.sections):
            # Replacements ignore the course's chosen sections, which a swap would drop.
            free = replace(self.request, student=self.student.letting_go(code))
            reason = replace(reason, replacements=reason_for(free, self.laid_out, code, term).replacements)
        if stored := self.stored_reasons.get((code, term)):
            return replace(reason, reachable_terms=stored.reachable_terms, critical=stored.critical)
        return reason

    def title(self, code: str, term: int | None = None) -> str:
        """Returns the course's title or, if it is a stand-in in `term`, such as "Electives, 6 credits"."""
        if term and (slot := self.slots.get((code, term))):
            credits = credits_text(self.credits(self.sized(code, term)))
            return _("%(slot)s, %(credits)s") % {"slot": slot, "credits": credits}
        return self.programme.by_code[code].title

    def credits(self, code: str) -> Decimal:
        """Returns the credits at which a code from a schedule is planned."""
        if (size := size_of(code)) is not None:
            return size
        return self.student.course_credits.get(code, self.programme.by_code[code].credits)

    def sized(self, code: str, term: int) -> str:
        """Returns the code as the schedule has it in that term, carrying its planned credits."""
        codes = self.schedule[term - 1] if self.holds(code, term) else (code,)
        return codes[codes.index(code)]

    def holds(self, code: str, term: int) -> bool:
        return 1 <= term <= len(self.schedule) and code in self.schedule[term - 1]

    def _as_shown(self, number: int, term: Term) -> Term:
        slots = tuple(code for code in term.courses if (code, number) in self.open)
        return replace(term, open=slots, sections=self.weeks[number].names if number in self.weeks else None)

    @cached_property
    def _proofs(self) -> "AuditedVariant | None":
        """The origin, if its proofs still hold: the length is the same, and only wishes were added."""
        origin = self.origin
        if origin is None or len(origin.schedule) != len(self.schedule):
            return None
        if not same_times(origin.calendar, self.calendar, range(1, len(self.schedule) + 1)):
            return None
        before, now, lists = origin.student, self.student, ("wanted", "busy", "sections")
        only_more_wishes = (
            before.pinned.items() <= now.pinned.items()
            and all(set(getattr(before, key)) <= set(getattr(now, key)) for key in lists)
            and replace(now, pinned=before.pinned, **{key: getattr(before, key) for key in lists}) == before
        )
        return origin if only_more_wishes else None
