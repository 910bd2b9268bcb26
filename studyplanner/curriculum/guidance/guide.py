"""All that is known about what suits one request."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cache, cached_property

from studyplanner.curriculum.audit import Audit, Auditor
from studyplanner.curriculum.caching import cached_on_argument
from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.encoding.week import TermTimes, weeks_of
from studyplanner.curriculum.guidance.likelihood import Likelihood
from studyplanner.curriculum.guidance.pace import Pace, least_credits
from studyplanner.curriculum.guidance.preferences import Preference, mending_means, preferences
from studyplanner.curriculum.guidance.survey import survey_of
from studyplanner.curriculum.guidance.timing import Timing
from studyplanner.curriculum.guidance.yardstick import Yardstick, choice_cost
from studyplanner.curriculum.plan import Plan, Request, Schedule

SERIES = "continues a series"
"""The kind of the defaults that keep "Analysis 2" after "Analysis 1" where no rule does."""


@cached_on_argument
def guide_of(request: Request) -> "Guide":
    """Returns the request's guide. It is cached, since judging a large catalogue takes a while."""
    return Guide(request)


class Guide:
    def __init__(self, request: Request, near: Schedule = ()) -> None:
        self.request, self.survey = request, survey_of(request.programme)
        self.likelihood = Likelihood(request, self.survey)
        self._near = frozenset((code, term) for term, codes in enumerate(near, 1) for code in codes)
        self.yardstick, self._timing_over = cache(self._yardstick), cache(self._timing)

    @cached_property
    def _auditor(self) -> Auditor:
        return Auditor(self.request)

    @cached_property
    def _record(self) -> Audit:
        """Of a plan that has only the courses in progress."""
        terms = max((attempt.terms_left for attempt in self.request.student.running), default=0)
        return self._auditor.audit(((),) * terms)

    @cached_property
    def _weeks(self) -> dict[int, TermTimes]:
        return weeks_of(self.pace.calendar, range(1, self.request.student.max_terms + 1))

    @cached_property
    def pace(self) -> Pace:
        for_means = (
            least_credits(lack, gains, self.request.programme) for lack, gains in self._auditor.gains()
        )
        return Pace(self.request, self.survey, self._record, max(for_means, default=Decimal(0)))

    @cached_property
    def preferences(self) -> list[Preference]:
        return [
            *preferences(self.survey, self.likelihood),
            *mending_means(self._auditor, self._record, self.survey.point),
        ]

    def unlikely(self, code: str) -> int:
        return choice_cost(self.request, self.survey, self.likelihood, code)

    def timing(self, horizon: int) -> Timing:
        """Where the degree has no usual length, it is taken to end with the plan."""
        own = self.request.student.term_number - 1 + len(self.pace.working_terms(horizon))
        return self._timing_over(self.survey.length or max(1, own))

    def with_series(self) -> Request:
        """The request, with a default for each course that continues another."""
        return replace(self.request, defaults=(*self.request.defaults, *self._series()))

    def plan_of(self, audit: Audit) -> Plan:
        """The plan of an audit that was made `with_series`, scored on the request's own defaults."""
        added = sum(advice.shortfall for advice in audit.advice if advice.default.kind == SERIES)
        plan = replace(audit, score=replace(audit.score, shortfall=audit.score.shortfall - added)).as_plan()
        return replace(plan, goal="typical") if self.request.goal == "typical" else plan

    def _series(self) -> Iterator[Default]:
        survey, usage = self.survey, self.request.usage
        for code, before in sorted(survey.series.earlier.items()):
            is_placed = survey.programme.by_code[code].usual_term or (code in usage and usage[code].term)
            if not is_placed and before not in survey.needs.get(code, ()):
                yield Default(code, "passed", before, 1, 1, Decimal(1), SERIES)

    def _timing(self, length: int) -> Timing:
        return Timing(self.survey, self.request.usage, self.request.defaults, length)

    def _yardstick(self, horizon: int) -> Yardstick:
        sources = self.request, self.survey, self.likelihood, self.pace, self.timing(horizon)
        return Yardstick(*sources, self.preferences, horizon, self._near, self._weeks)
