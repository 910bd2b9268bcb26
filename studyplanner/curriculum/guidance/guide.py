"""Gathers what is known about which courses, terms and loads suit one request."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cache, cached_property, partial

from studyplanner.curriculum.audit import Audit, Auditor
from studyplanner.curriculum.caching import cached_on_argument
from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.encoding.week import TermTimes, weeks_of
from studyplanner.curriculum.guidance.facts import facts_of
from studyplanner.curriculum.guidance.likelihood import Likelihood
from studyplanner.curriculum.guidance.pace import StudyPace, credits_to_raise_mean
from studyplanner.curriculum.guidance.preferences import CourseWish, preferences, wishes_to_raise_means
from studyplanner.curriculum.guidance.scorer import PlanScorer, choice_cost
from studyplanner.curriculum.guidance.timing import Timing
from studyplanner.curriculum.plan import Plan, Request, Schedule

SERIES = "continues a series"
"""This `Default.kind` marks advice that keeps "Analysis 2" after "Analysis 1" where no rule does."""


@cached_on_argument
def guide_of(request: Request) -> "Guide":
    """Returns the request's guide. It is cached, since judging a large catalogue takes a while."""
    return Guide(request)


class Guide:
    def __init__(self, request: Request, near: Schedule = ()) -> None:
        self.request, self.facts = request, facts_of(request.programme)
        self.likelihood = Likelihood(request, self.facts)
        self._near = frozenset((code, term) for term, codes in enumerate(near, 1) for code in codes)
        self.scorer = cache(self._scorer)
        self._timing_over = cache(partial(Timing, self.facts, request.usage, request.defaults))
        # `survey` and `yardstick` are the released names of `facts` and `scorer`.
        self.survey, self.yardstick = self.facts, self.scorer

    @cached_property
    def _auditor(self) -> Auditor:
        return Auditor(self.request)

    @cached_property
    def _record(self) -> Audit:
        """Returns the audit of a plan that has only the student's courses in progress."""
        terms = max((attempt.terms_left for attempt in self.request.student.running), default=0)
        return self._auditor.audit(((),) * terms)

    @cached_property
    def _weeks(self) -> dict[int, TermTimes]:
        return weeks_of(self.pace.calendar, range(1, self.request.student.max_terms + 1))

    @cached_property
    def pace(self) -> StudyPace:
        for_means = (
            credits_to_raise_mean(lack, gains, self.request.programme)
            for lack, gains in self._auditor.gains()
        )
        return StudyPace(self.request, self.facts, self._record, max(for_means, default=Decimal(0)))

    @cached_property
    def preferences(self) -> list[CourseWish]:
        return [
            *preferences(self.facts, self.likelihood),
            *wishes_to_raise_means(self._auditor, self._record, self.facts.point),
        ]

    def unlikely(self, code: str) -> int:
        return choice_cost(self.request, self.facts, self.likelihood, code)

    def timing(self, horizon: int) -> Timing:
        """Returns the courses' usual terms. A degree with no usual length ends with the plan."""
        own = self.request.student.term_number - 1 + len(self.pace.working_terms(horizon))
        return self._timing_over(self.facts.length or max(1, own))

    def with_series(self) -> Request:
        """Returns the request with added advice to take each part of a series after the one before."""
        return replace(self.request, defaults=(*self.request.defaults, *self._series()))

    def plan_of(self, audit: Audit) -> Plan:
        """Turns an audit of the request `with_series` into a plan, scored without the added advice."""
        added = sum(advice.shortfall for advice in audit.advice if advice.default.kind == SERIES)
        plan = replace(audit, score=replace(audit.score, shortfall=audit.score.shortfall - added)).as_plan()
        return replace(plan, goal="typical") if self.request.goal == "typical" else plan

    def _series(self) -> Iterator[Default]:
        facts, usage = self.facts, self.request.usage
        for code, before in sorted(facts.series.earlier.items()):
            is_placed = facts.programme.by_code[code].usual_term or (code in usage and usage[code].term)
            if not is_placed and before not in facts.needs.get(code, ()):
                yield Default(code, "passed", before, 1, 1, Decimal(1), SERIES)

    def _scorer(self, horizon: int) -> PlanScorer:
        sources = self.request, self.facts, self.likelihood, self.pace, self.timing(horizon)
        return PlanScorer(*sources, self.preferences, horizon, self._near, self._weeks)
