"""The two scores of a sensible plan of one length. Both are whole thousandths, and lower is better."""

import math
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from functools import cache

from studyplanner.curriculum.audit import Audit
from studyplanner.curriculum.guidance.likelihood import OUT_OF_PLACE, Likelihood
from studyplanner.curriculum.guidance.pace import Pace
from studyplanner.curriculum.guidance.preferences import Preference
from studyplanner.curriculum.guidance.survey import Survey
from studyplanner.curriculum.guidance.timing import Timing
from studyplanner.curriculum.plan import Request

SCALE = 1000
# Oddness is in points for each credit, so a course's faults weigh as those of an ordinary course of its size.
ANY_CREDIT = 60
"""More than any gain in likelihood or evenness, so that no course is planned for their sake alone."""
UNEVEN = 12
A_YEAR_OFF = 12
CAPSTONE_EARLY = 20
RETAKE_PUT_OFF = 20
OPTIONAL_TERM = 4
ODD_SIZE = 2
FILLER = 25
"""A tiny course of another subject, taken to hit the total exactly, counts as so many odd sizes."""
MOVE = 6
# Drift is in the units of `timing.FIRMNESS`.
ADVICE = 64
NO_ROOM_TO_RETAKE = 3
LESS_POPULAR = 4


def choice_cost(request: Request, survey: Survey, likelihood: Likelihood, code: str) -> int:
    """What planning the course adds to the oddness in any term."""
    credits = request.student.course_credits.get(code, request.programme.by_code[code].credits)
    size, (points, ground, _, _) = float(credits / survey.unit), likelihood.of(code)
    odd_size = (
        0
        if size == 1 or (size and ground in ("log", "like record", "official"))
        else min(2, round(abs(math.log2(size))))
        if size
        else 2
    )
    odd_size += FILLER * (
        0 < size < 0.5
        and ground in ("entry", "popularity")
        and code not in survey.named
        and not survey.is_own(code)
    )
    # A small course that is out of place is hardly less so for being small.
    return round(
        SCALE * float(survey.unit) * (size * ANY_CREDIT + max(size, 0.5) * points + ODD_SIZE * odd_size)
    )


class Yardstick:
    load_weight, advice_weight = UNEVEN, ADVICE

    def __init__(
        self,
        request: Request,
        survey: Survey,
        likelihood: Likelihood,
        pace: Pace,
        timing: Timing,
        preferences: Sequence[Preference],
        horizon: int,
        near: Collection[tuple[str, int]],
    ) -> None:
        self._request, self._survey, self._likelihood, self._timing = request, survey, likelihood, timing
        self._calendar, self._near, self._kept = pace.calendar, near, {code for code, _ in near}
        self.point = round(SCALE * survey.unit)
        self.positions = pace.positions(horizon, timing.length)
        self._seasons = [pace.calendar.season(term) for term in range(1, horizon + 1)]
        self._working = set(pace.working_terms(horizon))
        self.bands = [
            band and (_scaled(band[0]), _scaled(band[1])) for band in pace.bands(horizon, timing.length)
        ]
        self._preferences = preferences
        self._oddness_of, self._drift_of = cache(self._oddness), cache(self._drift)

    def oddness(self, code: str) -> Sequence[int]:
        """What a run of the course adds, by the term in which it starts."""
        return self._oddness_of(code)

    def drift(self, code: str) -> Sequence[int]:
        return self._drift_of(code)

    def is_out_of_place(self, code: str, term: int) -> bool:
        """Whether an advisor would object to the course, or to its term."""
        costs = self.oddness(code)
        is_odd = code not in self._survey.core and self._likelihood.of(code).points >= OUT_OF_PLACE
        return is_odd or costs[term - 1] - min(costs) >= A_YEAR_OFF * self.point

    def score(self, audit: Audit) -> tuple[int, int]:
        """The oddness and the drift of an audited plan. Terms that it lacks count as empty."""
        runs = [(code, at) for at, term in enumerate(audit.terms) for code in term.courses]
        loads = [*(_scaled(term.credits) for term in audit.terms), *[0] * len(self.bands)]
        uneven = sum(
            max(0, band[0] - load, load - band[1])
            for band, load in zip(self.bands, loads, strict=False)
            if band
        )
        planned = [code for code, _ in runs]
        unmet = sum(preference.cost(planned) for preference in self._preferences)
        shortfall = sum(_scaled(advice.shortfall) for advice in audit.advice)
        return (
            sum(self.oddness(code)[at] for code, at in runs) + UNEVEN * uneven + unmet,
            sum(self.drift(code)[at] for code, at in runs) + ADVICE * shortfall,
        )

    def _oddness(self, code: str) -> Sequence[int]:
        choice = choice_cost(self._request, self._survey, self._likelihood, code)
        if code in self._kept:
            choice = min(choice, _scaled(self._request.programme.by_code[code].credits * ANY_CREDIT))
        terms = range(1, len(self.positions) + 1)
        return tuple(choice + self.point * round(sum(self._faults(code, term))) for term in terms)

    def _faults(self, code: str, term: int) -> Iterable[float]:
        expected, position, year = self._timing.of(code), self.positions[term - 1], self._survey.per_year
        if expected.is_capstone:
            later = self.positions[term:]
            yield CAPSTONE_EARLY * sum(
                t in self._working and p < expected.term + 0.5 for t, p in enumerate(later, term + 1)
            )
        early, late = expected.earliest - position, position - (expected.latest or math.inf)
        yield A_YEAR_OFF * max(0, max(early, late) / year - 0.5)
        if code in self._likelihood.retakes:
            offered = self._request.programme.by_code[code].offered
            chances = (
                t for t in self._working if t < term and (offered is None or self._seasons[t - 1] in offered)
            )
            yield RETAKE_PUT_OFF * sum(1 for _ in chances)
        yield OPTIONAL_TERM * (term not in self._working)
        yield MOVE * (bool(self._near) and (code, term) not in self._near)

    def _drift(self, code: str) -> Sequence[int]:
        expected, usage, share = (
            self._timing.of(code),
            self._request.usage.get(code),
            self._likelihood.of(code).share,
        )
        costs = [expected.firmness * (position - expected.term) ** 2 for position in self.positions]
        if usage and usage.pass_rate is not None:
            risk = NO_ROOM_TO_RETAKE * (1 - usage.pass_rate) * min(self._timing.height(code), 3)
            costs = [cost + risk * position for cost, position in zip(costs, self.positions, strict=True)]
        rarity = -LESS_POPULAR * math.log2(share) if share and code not in self._survey.compulsory else 0
        least = min(costs, default=0)
        return tuple(SCALE * (round(cost - least) + math.ceil(max(0, rarity))) for cost in costs)


def _scaled(amount: Decimal) -> int:
    return int(amount * SCALE)
