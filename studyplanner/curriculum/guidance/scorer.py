"""Scores how untypical a plan is. Both scores are in whole thousandths, and lower is better.

*Oddness* counts unlikely courses, uneven loads and courses far out of place. *Drift* counts how far courses
lie from their usual terms. The two words are released, as criteria in `Plan.proved`.
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cache, cached_property

from studyplanner.curriculum.audit import Audit
from studyplanner.curriculum.encoding.instance import (
    CROWDING_LIMITS,
    EXTRA_CREDIT_PENALTY,
    SCALE,
    SpreadGroup,
    scaled,
)
from studyplanner.curriculum.encoding.week import TermTimes
from studyplanner.curriculum.guidance.facts import ProgrammeFacts
from studyplanner.curriculum.guidance.likelihood import Likelihood
from studyplanner.curriculum.guidance.pace import StudyPace
from studyplanner.curriculum.guidance.preferences import CourseWish
from studyplanner.curriculum.guidance.timing import Timing
from studyplanner.curriculum.guidance.weights import WEIGHTS
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Course


def choice_cost(request: Request, facts: ProgrammeFacts, likelihood: Likelihood, code: str) -> int:
    """Returns the cost of choosing the course at all, whichever term it is planned in."""
    credits = request.student.course_credits.get(code, request.programme.by_code[code].credits)
    size, likely = 1 if credits == facts.unit else float(credits / facts.unit), likelihood.of(code)
    # An unlikely course counts as at least half a course, since being small hardly excuses it.
    points = size * WEIGHTS.any_credit + max(size, 0.5) * likely.points
    # An unusual size costs for each halving or doubling, up to 2, unless the course is a known choice.
    if not (size and (likely.is_from_log or likely.ground == "official")):
        points += WEIGHTS.slight * (min(2, round(abs(math.log2(size)))) if size else 2)
    return round(facts.point * points)


class PlanScorer:
    load_weight, advice_weight = WEIGHTS.uneven, WEIGHTS.official

    def __init__(
        self,
        request: Request,
        facts: ProgrammeFacts,
        likelihood: Likelihood,
        pace: StudyPace,
        timing: Timing,
        preferences: Sequence[CourseWish],
        horizon: int,
        near: Collection[tuple[str, int]],
        weeks: Mapping[int, TermTimes],
    ) -> None:
        self._request, self._facts = request, facts
        self._likelihood, self._timing = likelihood, timing
        self._near, self._weeks = near, weeks
        self._kept = {code for code, _ in near}
        self.point = facts.point
        self.overlap_weight = WEIGHTS.doubled * self.point
        self.positions = pace.positions(horizon, timing.length)
        self._seasons = [pace.calendar.season(term) for term in range(1, horizon + 1)]
        self._span = cache(pace.calendar.span)
        self._working = set(pace.working_terms(horizon))
        self._carried = [scaled(pace.carried.get(term, Decimal(0))) for term in range(1, horizon + 1)]
        self.bands: Sequence[tuple[int, int] | None] = [
            band and (scaled(band[0]) - carried, scaled(band[1]) - carried)
            for band, carried in zip(pace.bands(horizon, timing.length), self._carried, strict=True)
        ]
        self._preferences = preferences
        self.oddness, self.drift = cache(self._oddness), cache(self._drift)
        self._term_points = cache(self._timing_points)

    @cached_property
    def spreads(self) -> list[SpreadGroup]:
        facts = self._facts
        groups = [(codes, WEIGHTS.crowding) for codes in facts.wide_areas]
        if groups:
            groups.append((set(facts.own_courses), WEIGHTS.crowding // 8))
        for codes in facts.namesakes:
            guessed = {c for c in sorted(codes) if self._timing.of(c).source not in ("official", "log")}
            groups.append((guessed, WEIGHTS.crowding // 4))
        return [SpreadGroup(codes, SCALE * weight) for codes, weight in groups if len(codes) > 1]

    def is_out_of_place(self, code: str, term: int) -> bool:
        """Whether an advisor would object to the course, or to taking it in this term."""
        costs = self.oddness(code)
        is_odd = code not in self._facts.core and self._likelihood.of(code).points >= WEIGHTS.out_of_place
        return is_odd or costs[term - 1] - min(costs) >= WEIGHTS.year_off * self.point

    def score(self, audit: Audit) -> tuple[int, int]:
        """Returns the oddness and the drift of an audited plan. Terms that it lacks count as empty."""
        runs = [(code, at) for at, term in enumerate(audit.terms) for code in term.courses]
        loads = [scaled(term.credits) - own for term, own in zip(audit.terms, self._carried, strict=False)]
        loads += [0] * len(self.bands)
        uneven = sum(
            max(0, band[0] - load, load - band[1])
            for band, load in zip(self.bands, loads, strict=False)
            if band
        )
        planned = [code for code, _ in runs]
        unmet = sum(preference.cost(planned) for preference in self._preferences)
        unmet += self.overlap_weight * self._overlaps(audit)
        shortfall = sum(scaled(advice.shortfall) for advice in audit.advice)
        courses, fixed = self._request.programme.by_code, self._request.student.course_credits
        sizes = (
            (code, size) for term in audit.terms for code, size in term.sizes.items() if code not in fixed
        )
        added = sum(scaled(size - courses[code].credits) for code, size in sizes)
        crowding = sum(
            spread.weight * max(0, sum(code in spread.codes for code in term.courses) - allowed)
            for spread in self.spreads
            for term in audit.terms
            for allowed in CROWDING_LIMITS
        )
        oddness = sum(self.oddness(code)[at] for code, at in runs) + EXTRA_CREDIT_PENALTY * added
        drift = sum(self.drift(code)[at] for code, at in runs) + crowding
        return oddness + WEIGHTS.uneven * uneven + unmet, drift + WEIGHTS.official * shortfall

    def _overlaps(self, audit: Audit) -> int:
        return sum(
            week.too_many((*term.courses, *term.continuing))
            for at, term in enumerate(audit.terms, 1)
            if (week := self._weeks.get(at)) and not week.binds
        )

    def _oddness(self, code: str) -> Sequence[int]:
        """Returns how unusual it is to plan the course, for each term in which it could start."""
        choice = choice_cost(self._request, self._facts, self._likelihood, code)
        if code in self._kept:
            choice = min(choice, scaled(self._request.programme.by_code[code].credits * WEIGHTS.any_credit))
        expected = self._timing.of(code)
        faults = self._term_points(expected.earliest, expected.latest, expected.term * expected.is_capstone)
        course, likelihood = self._request.programme.by_code[code], self._likelihood
        is_retake = code in likelihood.retakes or (code in likelihood.passed and course.repeat == 1)
        if is_retake or self._weeks or self._near:
            faults = [own + sum(self._penalties(course, at, is_retake)) for at, own in enumerate(faults, 1)]
        return tuple([choice + self.point * round(fault) for fault in faults])

    def _timing_points(self, earliest: float, latest: float | None, capstone_term: float) -> list[float]:
        """Returns each term's penalty for being too early or late. `capstone_term` is 0 for other courses."""
        faults = []
        for term, position in enumerate(self.positions, 1):
            later = sum(
                other > term and self.positions[other - 1] < capstone_term + 0.5 for other in self._working
            )
            years = max(earliest - position, position - (latest or math.inf)) / self._facts.per_year
            points = WEIGHTS.put_off * later + WEIGHTS.year_off * max(0, years - 0.5)
            faults.append(points + WEIGHTS.optional_term * (term not in self._working))
        return faults

    def _penalties(self, course: Course, term: int, is_retake: bool) -> Iterable[float]:
        if is_retake:
            earlier = (self._seasons[other - 1] for other in self._working if other < term)
            yield WEIGHTS.put_off * sum(course.offered is None or own in course.offered for own in earlier)
        if self._weeks:
            weeks = filter(None, map(self._weeks.get, self._span(term, course.duration)))
            yield WEIGHTS.unmet * sum(week.binds and not week.lists(course.code) for week in weeks)
        yield WEIGHTS.move * (bool(self._near) and (course.code, term) not in self._near)

    def _drift(self, code: str) -> Sequence[int]:
        """Returns the cost of the distance from the course's usual term, for each term of the plan."""
        expected = self._timing.of(code)
        usage = self._request.usage.get(code)
        share = self._likelihood.of(code).share
        # A large course takes the place of several, so moving it costs as much as moving them all.
        size = max(1, float(self._request.programme.by_code[code].credits / self._facts.unit))
        costs = [size * expected.firmness * (position - expected.term) ** 2 for position in self.positions]
        if usage and usage.pass_rate is not None:
            risk = WEIGHTS.tiebreak * (1 - usage.pass_rate) * min(self._timing.height(code), 3)
            costs = [cost + risk * position for cost, position in zip(costs, self.positions, strict=True)]
        if expected.firmness <= WEIGHTS.tiebreak and any(code in own for own in self._facts.wide_areas):
            # The first year has the least room, so a wide area's course is charged for later terms.
            year = self._facts.per_year
            costs = [
                c + WEIGHTS.crowding / 2 * (at > year) for c, at in zip(costs, self.positions, strict=True)
            ]
        rarity = -WEIGHTS.tiebreak * math.log2(share) if share and code not in self._facts.compulsory else 0
        least = min(costs, default=0)
        return tuple(SCALE * (round(cost - least) + math.ceil(max(0, rarity))) for cost in costs)
