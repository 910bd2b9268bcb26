"""Keeps the best degree plan so far and what is proved about it. Every plan and proof is reported here."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import takewhile
from typing import cast

from planner_core.clock import Clock
from studyplanner.curriculum.audit import Audit, Auditor
from studyplanner.curriculum.encoding.instance import CHANGES, SCALE, Aim, Instance, Run, scaled
from studyplanner.curriculum.encoding.preparing import CLOSED
from studyplanner.curriculum.guidance import Guide
from studyplanner.curriculum.plan import Criterion, Plan, Request, Schedule, Status
from studyplanner.curriculum.sizes import Sized

Values = tuple[int, ...]
"""A plan's score: its number of terms, and then its value in each objective."""
TYPICAL_OBJECTIVES: tuple[Aim, ...] = ("oddness", "drift")


def possible_plan_lengths(instance: Instance, exactly: int | None) -> list[int]:
    """Returns the numbers of terms that a plan can have. A plan ends with a closed term only if it must."""
    possible = range(instance.least_terms, instance.horizon + 1)
    if exactly is not None:
        return [exactly] if exactly in possible else []
    return [
        terms for terms in possible if terms == instance.least_terms or instance.limits[terms - 1] != CLOSED
    ]


def unrefuted_lengths(instance: Instance, horizons: Iterable[int], refuted: Collection[int]) -> list[int]:
    """Drops the refuted lengths, and without minimums all shorter ones, which empty terms could pad out."""
    lowest = 0 if instance.has_minimums else max(refuted, default=-1) + 1
    return [terms for terms in horizons if terms >= lowest and terms not in refuted]


def criteria_among(aims: Sequence[Aim]) -> list[Criterion]:
    """Returns the objectives that judge a plan by itself, and not by its changes from an earlier plan."""
    return [cast(Criterion, aim) for aim in aims if aim not in CHANGES]


class BestPlan:
    def __init__(
        self,
        request: Request,
        instance: Instance,
        aims: Sequence[Aim],
        clock: Clock,
        on_plan: Callable[[Plan], object] | None = None,
        guide: Guide | None = None,
        horizons: Sequence[int] | None = None,
    ) -> None:
        """With a `guide`, the more typical of two equally good plans is kept.

        Given `horizons`, a shorter plan counts as one of the next of them, with empty terms at its end.
        """
        self._instance, self._clock, self._on_plan = instance, clock, on_plan
        self._auditor = Auditor(request)
        self._terms = request.student.terms
        self._plan = Plan("unknown")
        self._floors: dict[Values, int] = {}
        self._typical_costs = (0, 0)
        self.guide, self.aims = guide, tuple(aims)
        self.runs: frozenset[Run] = frozenset()
        self.values: Values = ()
        self._allowed = tuple(possible_plan_lengths(instance, self._terms) if horizons is None else horizons)
        self.horizons = list(self._allowed)
        """The numbers of terms that have not been proved to allow no plan."""
        self.plain_floors: dict[Criterion, int] = {}
        """Lower bounds that hold without `near` and `unlike`, each for plans that meet the earlier bounds."""

    @property
    def found(self) -> bool:
        return bool(self.values)

    @property
    def terms(self) -> int:
        """The best plan's own number of terms, which may be below its horizon."""
        return len(self._plan.terms)

    @property
    def settled(self) -> bool:
        return not self.horizons or self._proved() > len(self.aims)

    def offer(self, runs: Collection[Run]) -> bool:
        """Audits the runs, keeps them if they are the best plan so far, and returns if they are valid."""
        if self.found and runs == self.runs:
            return True
        audit = self._auditor.audit(self._schedule(runs))
        is_too_alike = any(len(other.intersection(runs)) > most for other, most in self._instance.unlike)
        if not audit.valid or is_too_alike:
            return False
        if (horizon := self._horizon_for(audit.score.terms)) is None:
            return True
        typical_costs = self.guide.scorer(horizon).score(audit) if self.guide else (0, 0)
        values = (horizon, *(self._value(aim, runs, audit, typical_costs) for aim in self.aims))
        if not self.found or (values, typical_costs) < (self.values, self._typical_costs):
            is_news = values != self.values
            self.runs, self.values, self._typical_costs = frozenset(runs), values, typical_costs
            self._plan = self.guide.plan_of(audit) if self.guide else audit.as_plan()
            if self._on_plan is not None and is_news:
                self._on_plan(replace(self.answer(), status="feasible"))
        return True

    def _value(self, aim: Aim, runs: Collection[Run], audit: Audit, typical_costs: tuple[int, int]) -> int:
        if aim in CHANGES:
            spare = () if aim == "distance" else self._instance.spare
            dropped = sum(max(0, count - sum(number in ids for number, _ in runs)) for ids, count in spare)
            return dropped + sum(self._instance.change(aim, run) for run in runs)
        if aim in TYPICAL_OBJECTIVES:
            return typical_costs[TYPICAL_OBJECTIVES.index(aim)]
        return scaled(getattr(audit.score, aim))

    def _horizon_for(self, terms: int) -> int | None:
        horizon = next((horizon for horizon in self._allowed if horizon >= terms), None)
        empty = self._instance.limits[terms:horizon]
        return None if any(limits.min_credits or limits.min_courses for limits in empty) else horizon

    def value(self, aim: Aim) -> int:
        return self.values[1 + self.aims.index(aim)]

    def floor(self, stage: int) -> int:
        """Returns a stage's lower bound among plans as good in the earlier ones. Stage 0 is the terms."""
        return self._floors.get(self.values[:stage], 0) if stage else self.horizons[0]

    def prove(self, earlier: Values, floor: int) -> None:
        """Records a lower bound on the next objective, for plans with these values in the earlier ones."""
        self._floors[earlier] = max(floor, self._floors.get(earlier, 0))

    def is_proved(self, stage: int) -> bool:
        return self.values[stage] <= self.floor(stage)

    def answer(self) -> Plan:
        status: Status = self._plan.status if self.horizons else "impossible"
        proved = self._criteria_proved()
        if self.aims and len(proved) == len(self._criteria()):
            status = "optimal"
        return replace(self._plan, status=status, proved=proved, seconds=self._clock.elapsed)

    def _proved(self) -> int:
        return len(list(takewhile(self.is_proved, range(len(self.values)))))

    def _criteria(self) -> list[Criterion]:
        return ["pace" if self.aims == TYPICAL_OBJECTIVES else "terms", *criteria_among(self.aims)]

    def _criteria_proved(self) -> tuple[Criterion, ...]:
        if not self.found:
            return ()
        if "moves" not in self.aims and not self._instance.unlike and not self._instance.near:
            return tuple(self._criteria()[: self._proved()])
        if self.aims == TYPICAL_OBJECTIVES:
            return ("pace",) if self.is_proved(0) and not self._instance.unlike else ()
        values = dict(zip(("terms", *self.aims), self.values, strict=True))
        floors = self.plain_floors if self._instance.unlike else {**self.plain_floors, "terms": self.floor(0)}
        return tuple(takewhile(lambda name: values[name] <= floors.get(name, 0), self._criteria()))

    def _schedule(self, runs: Collection[Run]) -> Schedule:
        options = self._instance.options
        last = max((self._instance.end(options[number], start) for number, start in runs), default=0)
        terms: list[list[str]] = [[] for _ in range(max(last, self._terms or 0, self._instance.least_terms))]
        for number, start in sorted(runs, key=lambda run: (options[run[0]].earns, run)):
            option = options[number]
            size = Decimal(option.credits) / SCALE
            terms[start - 1].append(Sized(option.code, size) if option.added else option.code)
        return tuple(map(tuple, terms))
