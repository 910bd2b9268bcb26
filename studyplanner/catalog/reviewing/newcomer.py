"""Whether a new student can finish under some regulations, and in how many terms."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from studyplanner.catalog.browsing.outline import seasons_of
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import join_words, number, seasons_text
from studyplanner.curriculum.explain import plan_degree
from studyplanner.curriculum.explain.unlisted import unlisted_credits
from studyplanner.curriculum.formats import combine, student_from_data
from studyplanner.curriculum.limits import MAX_AMOUNT
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.search import find_any
from studyplanner.diagnostics import InputError

SEARCH_SECONDS = 4.0
"""The admin waits for the answer, so a search that needs longer is reported as undecided."""
LONGEST_REASON = 600
MOST_UNDECIDED = 3
"""After searches with this many degrees end undecided, a minor is reported as undecided."""
Cancelled = Callable[[], bool] | None


@dataclass(frozen=True)
class Feasibility:
    """A message on whether a new student can finish the degree. `tone` is the style of the notice."""

    tone: str
    text: str
    reasons: tuple[str, ...] = ()


def plan_for_new_student(
    rules: Programme, *, fewest_terms: bool = True, cancelled: Cancelled = None
) -> tuple[Request, Plan]:
    """Plans for a new student. Optional seasons are used only if nothing works without them."""
    request = Request(rules, student_from_data({}, rules))
    plan = find_any(request, time_limit=SEARCH_SECONDS, cancelled=cancelled, fewest_terms=fewest_terms)
    if plan.status == "impossible" and rules.optional_seasons:
        student = replace(request.student, extra_seasons=tuple(rules.optional_seasons))
        request = replace(request, student=student)
        plan = find_any(request, time_limit=SEARCH_SECONDS, cancelled=cancelled, fewest_terms=fewest_terms)
    return request, plan


class MinorCheck:
    """Tries programmes without a calendar together with the degrees that they can be added to."""

    def __init__(self, degrees: Iterable[Programme], cancelled: Cancelled = None) -> None:
        self._given, self.cancelled = degrees, cancelled

    @cached_property
    def degrees(self) -> list[Programme]:
        """The last version of each degree, or none if all are impossible, which is no fault of a minor."""
        degrees = list({each.code: each for each in self._given}.values())
        return degrees if any(self._plan(each).status != "impossible" for each in degrees) else []

    def outlook(self, minor: Programme) -> Feasibility:
        """Tells whether the minor can be finished. `error` means it is impossible with every degree."""
        undecided = 0
        for rules in self._together(minor) if self.degrees else [_with_any_calendar(minor)]:
            if (plan := self._plan(rules)).score:
                text = _("A new student can finish it together with %(degree)s.") % {"degree": rules.name}
                return Feasibility("success", text if rules.added else _("A new student can finish it."))
            undecided += plan.status != "impossible"
            if undecided == MOST_UNDECIDED:
                break
        if undecided:
            return Feasibility("info", _("A quick search could not tell whether it can be finished."))
        names = join_words([each.name for each in self.degrees], "or", limit=3)
        text = _("It is impossible: no new student can finish it together with %(degrees)s.") % {
            "degrees": names
        }
        return Feasibility("error", text if names else _("It is impossible: no new student can finish it."))

    def _together(self, minor: Programme) -> Iterator[Programme]:
        for degree in self.degrees:
            with suppress(InputError):
                yield combine(degree, [minor])

    def _plan(self, rules: Programme) -> Plan:
        return plan_for_new_student(rules, fewest_terms=False, cancelled=self.cancelled)[1]


def _with_any_calendar(minor: Programme) -> Programme:
    return replace(minor, seasons=seasons_of(minor) or ("term",), max_credits=Decimal(MAX_AMOUNT))


def outlook_of(rules: Programme) -> Feasibility:
    if not rules.seasons:
        return Feasibility("info", _("It has no calendar, so students can only add it to another programme."))
    return outlook_from(*plan_for_new_student(rules))


def outlook_from(
    request: Request, plan: Plan, cancelled: Cancelled = None, *, why: bool = True
) -> Feasibility:
    rules = request.programme
    if plan.status == "impossible":
        conflict = (
            plan_degree(request, time_limit=SEARCH_SECONDS, cancelled=cancelled).conflict if why else ()
        )
        text = _("The degree is impossible: no new student can finish it within %(terms)d terms.")
        reasons = tuple(_shorten_reason(line.text) for line in conflict)
        return Feasibility(
            "error", text % {"terms": _count_regular_terms(request, request.student.max_terms)}, reasons
        )
    if plan.status == "unknown":
        return Feasibility("info", _("A quick search could not tell whether the degree can be finished."))
    terms = _count_regular_terms(request, len(plan.terms))
    if request.student.extra_seasons:
        text = _("A new student can finish only by using an optional season (%(seasons)s).")
        return Feasibility("warning", text % {"seasons": seasons_text(request.student.extra_seasons, "or")})
    if "terms" in plan.proved and rules.standard_terms and terms > rules.standard_terms:
        text = _("A new student needs at least %(terms)d terms, more than the standard %(standard)d.")
        return Feasibility("warning", text % {"terms": terms, "standard": rules.standard_terms})
    if plan.score and rules.full_credits and unlisted_credits(rules, request.student, plan):
        text = _("A new student gets a plan, but only for %(planned)s of the degree's %(full)s credits.")
        values = {"planned": number(plan.score.credits), "full": number(rules.full_credits)}
        return Feasibility("info", text % values)
    text = ngettext(
        "A new student can finish in %(terms)d term.", "A new student can finish in %(terms)d terms.", terms
    )
    return Feasibility("success", text % {"terms": terms})


def _shorten_reason(reason: str) -> str:
    """Cuts a long reason in the middle, where it lists courses, so that the conditions at its end stay."""
    if len(reason) <= LONGEST_REASON:
        return reason
    half = LONGEST_REASON // 2
    return f"{reason[:half].rsplit(' ', 1)[0]} … {reason[-half:].split(' ', 1)[-1]}"


def _count_regular_terms(request: Request, length: int) -> int:
    calendar = Calendar(request.programme, request.student)
    return sum(not calendar.is_optional(term) for term in range(1, length + 1))
